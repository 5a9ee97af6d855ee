// A model's formulas on a series that is split into chunks; see split/ledger.hpp.
#pragma once

#include "split/ledger.hpp"
#include "statistics/registry.hpp"

namespace bootjack {

template <class Model>
class SummedPiece final : public PieceOfSums {
   public:
    // The measures and their entries in the model's table must outlive it.
    SummedPiece(const std::vector<Measure>& measures, const std::vector<std::size_t>& entries,
                std::size_t terms, Columns data, Account& account)
        : PieceOfSums(*data.ledger),
          measures_(measures),
          entries_(entries),
          terms_(terms),
          model_(model_for(data, account, terms)),
          table_(data, account, terms,
                 [this](std::size_t i, double* out) { model_.write_terms(i, out); }) {}

    double estimate(std::size_t output) const override { return value(output, table_.of_all()); }

    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        const auto offset = formula(output).offset;
        const auto relative = [&](const Sums& sums) {
            return offset && sums.count > 0 ? (model_.*offset)(sums) : value(output, sums);
        };
        out.origin = offset ? (model_.*formula(output).origin)() : 0;
        out.estimate = relative(table_.of_all());
        out.values.resize(table_.rows());
        Buffer<double> rest(terms_);
        for (std::size_t i = 0; i < table_.rows(); ++i)
            out.values[i] = relative(table_.without(i, rest.data()));
        return true;
    }

   private:
    // It takes its frames from the pilot, its rows from the piece, and its size from the whole.
    static Model model_for(Columns data, const Account& account, std::size_t terms) {
        Model model(account.pilot(data.width), terms);
        data.size = static_cast<std::size_t>(account.sketch.size);
        model.turn_to(data);
        return model;
    }

    void add_up(Resamples& resamples) const override { table_.add_up(resamples); }

    void conclude(Resamples& resamples, LaneValues* out) const override {
        for (std::size_t output = 0; output < entries_.size(); ++output) {
            const auto& entry = formula(output);
            for (std::size_t lane = 0; lane < kLanes; ++lane) {
                const Sums sums = table_.of_resample(resamples, lane);
                out[output][lane] = value(output, sums);
                if (sums.count == 0) continue;
                if (entry.lacks_class && (model_.*entry.lacks_class)(sums))
                    resamples.note(lane, status::missing_class);
                // A location near zero loses digits of its own, but none beside its error.
                if (!entry.offset && sums.count > 1 && (model_.*entry.is_swamped)(sums))
                    resamples.note(lane, status::lost_digits);
            }
        }
    }

    const auto& formula(std::size_t output) const { return Model::formulas[entries_[output]]; }
    double value(std::size_t output, const Sums& sums) const {
        if (sums.count == 0) return kNaN;
        return (model_.*formula(output).value)(sums, measures_[output].parameters.data());
    }

    const std::vector<Measure>& measures_;
    const std::vector<std::size_t>& entries_;
    std::size_t terms_;
    Model model_;
    PieceTable table_;
};

}  // namespace bootjack
