// Statistics that are functions of sums over the observations. A model says what the terms are:
//
//   static constexpr columns;  static const Formula<Model> formulas[];
//   Model(Columns data, std::size_t terms);        chooses frames for the first `terms` terms
//   void write_terms(std::size_t i, double* out);  writes the terms of observation i
//
// Terms are centred on the whole sample. That can cost a peculiar resample its accuracy (say, one
// that misses the only outlier); such a resample is recomputed as a sample in its own right.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/scale.hpp"
#include "numeric/sort.hpp"
#include "runtime/parallel.hpp"
#include "statistics/estimator.hpp"

namespace bootjack {

struct Sums {
    double count;
    double term[kMaxTerms];
};

template <class Model>
struct Formula {
    const char* name;
    std::size_t parameters;
    std::size_t terms;  // 1, 2, 4 or kMaxTerms
    double (Model::*value)(const Sums& sums, const double* parameters) const;
    // Whether rounding in the sums is large beside the value.
    bool (Model::*is_swamped)(const Sums& sums) const;
    // For a statistic that moves with the data, an origin that is the same for all leave-one-out
    // samples, and the value less that origin. Null for the others.
    double (Model::*origin)() const = nullptr;
    double (Model::*offset)(const Sums& sums) const = nullptr;
};

inline Frame frame_at_median(const double* values, std::size_t size) {
    Buffer<double> copy(size);
    for_each_index(size, [&](std::size_t i) { copy[i] = values[i]; });
    return Frame(select(copy.data(), size, size / 2), unit_of(values, size));
}

// The sum of squares below which powers may have underflowed, as they do beside a huge outlier.
// Zero if no value is that close to the centre without being on it.
inline double underflow_limit(const double* values, std::size_t size, const Frame& frame) {
    const bool has_tiny = std::any_of(values, values + size, [&](double value) {
        return std::abs(frame.local(value)) < 0x1p-200 && value != frame.centre();
    });
    return has_tiny ? 0x1p-400 : 0;
}

// The mean square about the mean, from sums about the centre.
inline double central_square(double sum, double sum_of_squares, double count) {
    return std::max(0.0, (sum_of_squares - sum * sum / count) / count);
}

inline bool square_is_swamped(double sum, double sum_of_squares, double count, double underflow) {
    return sum_of_squares < underflow ||
           central_square(sum, sum_of_squares, count) * count < 0x1p-10 * sum_of_squares;
}

template <class Model>
class SummedEstimator final : public Estimator {
   public:
    SummedEstimator(const std::vector<Measure>& measures, Columns data)
        : measures_(measures),
          formulas_(formulas_for(measures)),
          width_(widest(formulas_)),
          data_(data),
          model_(data, width_),
          table_(data.size * width_),
          pooled_{table_.data(), width_} {
        total_.count = static_cast<double>(data.size);
        double lost[kMaxTerms] = {};
        for (std::size_t i = 0; i < data.size; ++i) {
            checkpoint_now_and_then(i);
            double* terms = &table_[i * width_];
            model_.write_terms(i, terms);
            for (std::size_t k = 0; k < width_; ++k) {
                // Knuth's two-sum keeps what each addition rounds away.
                const double before = total_.term[k], after = before + terms[k];
                const double added = after - before;
                lost[k] += (before - (after - added)) + (terms[k] - added);
                total_.term[k] = after;
                magnitude_[k] += std::abs(terms[k]);
            }
        }
        for (std::size_t k = 0; k < width_; ++k) total_.term[k] += lost[k];
    }

    double estimate(std::size_t measure) const override { return value(measure, total_); }

    void leave_one_out(std::size_t measure, LeaveOneOut& out) const override {
        const auto offset = formulas_[measure]->offset;
        const auto relative = [&](const Sums& sums) {
            return offset ? (model_.*offset)(sums) : value(measure, sums);
        };
        out.origin = offset ? (model_.*formulas_[measure]->origin)() : 0;
        out.estimate = relative(total_);
        out.values.resize(data_.size);
        for (std::size_t i = 0; i < data_.size; ++i) {
            checkpoint_now_and_then(i);
            Sums rest{total_.count - 1, {}};
            bool dominates = false;
            for (std::size_t k = 0; k < width_; ++k) {
                const double term = table_[i * width_ + k];
                rest.term[k] = total_.term[k] - term;
                dominates |= std::abs(term) > (1 - 0x1p-10) * magnitude_[k];
            }
            // At most one observation can dominate each sum, so the cost stays linear.
            out.values[i] = dominates ? recompute_without(measure, i) - out.origin : relative(rest);
        }
    }

    std::unique_ptr<Replicator> replicator() const override {
        return std::make_unique<SummingReplicator>(*this);
    }

    TermTable* term_table() override { return &pooled_; }

    static constexpr Family family() {
        return {Model::columns,
                [](const Measure& measure) {
                    return find_entry(Model::formulas, measure) ? std::optional(Scheme::counts)
                                                                : std::nullopt;
                },
                [](const std::vector<Measure>& measures, Columns data,
                   Scheme) -> std::unique_ptr<Estimator> {
                    return std::make_unique<SummedEstimator>(measures, data);
                }};
    }

   private:
    using Formulas = std::vector<const Formula<Model>*>;

    // One copy for each formula, so that the compiler can inline it across the lanes.
    template <std::size_t number>
    void finish(std::size_t measure, const SumRow* all, const CountRow* counts,
                LaneValues& out) const {
        const Formula<Model>& formula = Model::formulas[number];
        const Model model = model_;
        const double *const parameters = measures_[measure].parameters.data(), count = total_.count;
        const auto sums_of = [&](std::size_t lane) {
            Sums sums{count, {}};
            for (std::size_t k = 0; k < formula.terms; ++k) sums.term[k] = all[k].lane[lane];
            return sums;
        };
        LaneValues values;
        double swamped = 0;  // of the values' type, so that the loop vectorizes
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            values[lane] = (model.*formula.value)(sums_of(lane), parameters);
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            swamped = (model.*formula.is_swamped)(sums_of(lane)) ? 1 : swamped;
        out = values;
        for (std::size_t lane = 0; swamped > 0 && lane < kLanes; ++lane) {
            if ((model.*formula.is_swamped)(sums_of(lane)))
                out[lane] = recompute_lane(measure, counts, lane);
        }
    }

    template <std::size_t... numbers>
    static constexpr auto finishers(std::index_sequence<numbers...>) {
        return std::array{&SummedEstimator::finish<numbers>...};
    }

    class SummingReplicator final : public Replicator {
       public:
        explicit SummingReplicator(const SummedEstimator& owner) : owner_(owner) {}

        void replicate(const Block& block, LaneValues* out) override {
            LaneSums own;
            const SumRow* all = own.term;
            if (owner_.pooled_.sums) {
                all = owner_.pooled_.sums + block.first / kLanes * owner_.width_;
            } else {
                std::fill_n(own.term, owner_.width_, SumRow{});
                in_stretches(owner_.data_.size, [&](std::size_t begin, std::size_t end) {
                    kernels().weigh_terms(&owner_.table_[begin * owner_.width_], owner_.width_,
                                          block.counts + begin, end - begin, own);
                });
            }
            static constexpr auto kFinishers =
                finishers(std::make_index_sequence<std::extent_v<decltype(Model::formulas)>>());
            for (std::size_t m = 0; m < owner_.formulas_.size(); ++m)
                (owner_.*
                 kFinishers[static_cast<std::size_t>(owner_.formulas_[m] - Model::formulas)])(
                    m, all, block.counts, out[m]);
        }

       private:
        const SummedEstimator& owner_;
    };

    static Formulas formulas_for(const std::vector<Measure>& measures) {
        Formulas formulas;
        for (const auto& measure : measures)
            formulas.push_back(find_entry(Model::formulas, measure));
        return formulas;
    }

    static std::size_t widest(const Formulas& formulas) {
        std::size_t width = 1;
        for (const auto* formula : formulas) width = std::max(width, formula->terms);
        return width;
    }

    double value(std::size_t measure, const Sums& sums) const {
        return (model_.*formulas_[measure]->value)(sums, measures_[measure].parameters.data());
    }

    template <class Copies>
    double recompute(std::size_t measure, Copies copies_of) const {
        std::vector<double> x, y;
        for (std::size_t i = 0; i < data_.size; ++i) {
            x.insert(x.end(), copies_of(i), data_.x[i]);
            if (data_.y) y.insert(y.end(), copies_of(i), data_.y[i]);
        }
        const Columns rows{x.data(), data_.y ? y.data() : nullptr, x.size()};
        return SummedEstimator({measures_[measure]}, rows).estimate(0);
    }

    double recompute_without(std::size_t measure, std::size_t left_out) const {
        return recompute(measure, [=](std::size_t i) -> std::size_t { return i != left_out; });
    }

    double recompute_lane(std::size_t measure, const CountRow* counts, std::size_t lane) const {
        return recompute(measure,
                         [=](std::size_t i) -> std::size_t { return counts[i].lane[lane]; });
    }

    std::vector<Measure> measures_;
    Formulas formulas_;
    std::size_t width_;
    Columns data_;
    Model model_;
    Buffer<double> table_;
    TermTable pooled_;
    Sums total_{};
    double magnitude_[kMaxTerms] = {};
};

}  // namespace bootjack
