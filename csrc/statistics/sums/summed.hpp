// Statistics that are functions of sums over the observations. A model says what the terms are:
//
//   static const Formula<Model> formulas[];         defined as constexpr
//   Model(Columns data, std::size_t terms);        chooses frames for the first `terms` terms
//   void write_terms(std::size_t i, double* out);  writes the terms of observation i
//   void turn_to(Columns data);                    keeps its frames for other observations
//
// Terms are centred on the whole sample. That can cost a peculiar resample its accuracy (say, one
// that misses the only outlier); such a resample is recomputed as a sample in its own right.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/median.hpp"
#include "numeric/scale.hpp"
#include "numeric/sort.hpp"
#include "runtime/parallel.hpp"
#include "statistics/copied_rows.hpp"
#include "statistics/registry.hpp"
#include "statistics/sums/summed_piece.hpp"
#include "statistics/sums/term_table.hpp"

namespace bootjack {

template <class Model>
struct Formula {
    Description description;
    std::size_t terms;  // how many of the model's it reads
    double (Model::*value)(const Sums& sums, const double* parameters) const;
    // Whether rounding in the sums is large beside the value.
    bool (Model::*is_swamped)(const Sums& sums) const;
    // For a statistic that moves with the data, an origin that is the same for all leave-one-out
    // samples, and the value less that origin. Null for the others.
    double (Model::*origin)() const = nullptr;
    double (Model::*offset)(const Sums& sums) const = nullptr;
    // For a statistic of class labels.
    bool (Model::*lacks_class)(const Sums& sums) const = nullptr;
    // For a statistic of one term: `value` of many sums over `size` rows. False if any is swamped.
    bool (Model::*of_many)(const double* sums, std::size_t count, double size,
                           double* out) const = nullptr;
};

inline Frame frame_at_median(Columns data, std::size_t column) {
    // With clusters, replicates cost so little that a pass over the rows matters.
    const double centre = data.clusters ? near_median_of(data[column], data.size)
                                        : median_of(data[column], data.size, data.copies);
    return Frame(centre, unit_of(data[column], data.size));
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
class Summed final : public Statistic {
   public:
    static Family family() { return family_of<Summed>(Model::formulas); }

    explicit Summed(const std::vector<Measure>& measures) : measures_(measures) {
        for (const Measure& measure : measures) {
            entries_.push_back(look_up(measure).entry);
            terms_ = std::max(terms_, Model::formulas[entries_.back()].terms);
        }
    }

    std::size_t outputs() const override { return measures_.size(); }
    std::unique_ptr<BoundStatistic> bind(const std::vector<Columns>& samples, Form) const override {
        return std::make_unique<Bound>(*this, samples[0], terms_);
    }
    std::unique_ptr<BoundStatistic> bind_piece(const std::vector<Columns>& samples) const override {
        return with_accounts(samples, outputs(), [&](const std::vector<Account*>& accounts) {
            return std::make_unique<SummedPiece<Model>>(measures_, entries_, terms_, samples[0],
                                                        *accounts[0]);
        });
    }

   private:
    class Bound;

    std::vector<Measure> measures_;
    std::vector<std::size_t> entries_;
    std::size_t terms_ = 0;
};

template <class Model>
class Summed<Model>::Bound final : public BoundStatistic {
   public:
    Bound(const Summed& statistic, Columns data, std::size_t terms)
        : statistic_(statistic),
          data_(data),
          model_(data, terms),
          table_(data, terms, [this](std::size_t i, double* out) { model_.write_terms(i, out); }) {}

    double estimate(std::size_t output) const override { return value(output, table_.of_all()); }

    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        const auto offset = formula(output).offset;
        const auto relative = [&](const Sums& sums) {
            return offset ? (model_.*offset)(sums) : value(output, sums);
        };
        out.origin = offset ? (model_.*formula(output).origin)() : 0;
        out.estimate = relative(table_.of_all());
        out.values.resize(data_.size);
        Buffer<double> rest(table_.width);
        for_each_index(data_.size, [&](std::size_t i) {
            const auto copies_of = [&](std::size_t row) {
                return data_.copies_of(row) - (row == i);
            };
            out.values[i] = table_.without(i, rest.data())
                                ? relative({data_.observations() - 1, rest.data()})
                                : recompute(output, copies_of) - out.origin;
        });
        return true;
    }

    std::unique_ptr<Replicator> replicator() const override {
        return std::make_unique<Summing>(*this);
    }

    void add_notes(Notes& notes) const override {
        for (std::size_t output = 0; output < statistic_.outputs(); ++output) {
            const auto lacks_class = formula(output).lacks_class;
            if (lacks_class && (model_.*lacks_class)(table_.of_all()))
                notes.status |= status::missing_class;
        }
    }

    bool write_shared(Resamples&, std::size_t count, double* const* rows) const override {
        const auto of_many = formula(0).of_many;
        return table_.pooled && of_many && statistic_.outputs() == 1 &&
               (model_.*of_many)(table_.pooled->lane, count, static_cast<double>(data_.size),
                                 rows[0]);
    }

    void list_tables(std::size_t sample, std::vector<TermTable*>& tables) override {
        if (sample == data_.sample) tables.push_back(&table_);
    }

   private:
    class Summing final : public Replicator {
       public:
        explicit Summing(const Bound& bound) : bound_(bound) {}

        void replicate(Resamples& resamples, LaneValues* out) override {
            using Entries = std::make_index_sequence<std::extent_v<decltype(Model::formulas)>>;
            static constexpr auto kEven = finishers<true>(Entries()),
                                  kUneven = finishers<false>(Entries());
            const auto [sums, sizes] = bound_.table_.of_each(resamples, room_);
            const std::vector<std::size_t>& entries = bound_.statistic_.entries_;
            for (std::size_t m = 0; m < entries.size(); ++m)
                (bound_.*(sizes ? kUneven : kEven)[entries[m]])(m, sums, sizes, resamples, out[m]);
        }

       private:
        const Bound& bound_;
        std::vector<SumRow> room_;
    };

    // One copy for each formula, so that the compiler can inline it across the lanes.
    template <std::size_t entry, bool is_even>
    void finish(std::size_t output, const SumRow* sums, const TotalRow* sizes, Resamples& resamples,
                LaneValues& out) const {
        constexpr auto value_of = Model::formulas[entry].value;
        constexpr auto is_swamped = Model::formulas[entry].is_swamped;
        const auto lacks_class = Model::formulas[entry].lacks_class;
        const Model model = model_;
        const double* const parameters = statistic_.measures_[output].parameters.data();
        const auto* const all = reinterpret_cast<const double*>(sums);
        const auto sums_of = [=, size = static_cast<double>(data_.size)](std::size_t lane) {
            return Sums{is_even ? size : sizes->lane[lane], all + lane, kLanes};
        };
        LaneValues values;
        double swamped = 0;  // of the values' type, so that the loop vectorizes
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            values[lane] = (model.*value_of)(sums_of(lane), parameters);
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            swamped = (model.*is_swamped)(sums_of(lane)) ? 1 : swamped;
        out = values;
        for (std::size_t lane = 0; lacks_class && lane < kLanes; ++lane) {
            if ((model.*lacks_class)(sums_of(lane))) resamples.note(lane, status::missing_class);
        }
        for (std::size_t lane = 0; swamped > 0 && lane < kLanes; ++lane) {
            if (!(model.*is_swamped)(sums_of(lane))) continue;
            const CountRow* const counts = resamples.counts(data_.sample).rows;
            out[lane] = recompute(
                output, [=](std::size_t row) -> double { return counts[row].lane[lane]; });
        }
    }

    template <bool is_even, std::size_t... entries>
    static constexpr auto finishers(std::index_sequence<entries...>) {
        return std::array{&Bound::finish<entries, is_even>...};
    }

    const Formula<Model>& formula(std::size_t output) const {
        return Model::formulas[statistic_.entries_[output]];
    }

    double value(std::size_t output, const Sums& sums) const {
        return (model_.*formula(output).value)(sums,
                                               statistic_.measures_[output].parameters.data());
    }

    double recompute(std::size_t output,
                     const std::function<double(std::size_t)>& copies_of) const {
        const CopiedRows copy(data_, copies_of);
        if (copy.size() == 0) return kNaN;
        return Bound(statistic_, copy.columns(), formula(output).terms).estimate(output);
    }

    const Summed& statistic_;
    Columns data_;
    Model model_;
    TermTable table_;
};

}  // namespace bootjack
