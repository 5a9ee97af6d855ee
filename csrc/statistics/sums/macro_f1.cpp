// The mean F1 over the classes that a resample has, in its truth or in its predictions.
#include "numeric/scale.hpp"
#include "statistics/concordance/ties.hpp"
#include "statistics/family.hpp"

namespace bootjack {
namespace {

// A wrong prediction is a miss of both its classes.
double f1(double hits, double misses) { return hits > 0 ? 2 * hits / (2 * hits + misses) : 0; }

class MacroF1 final : public BoundStatistic {
   public:
    MacroF1(const std::vector<Measure>& measures, const std::vector<Columns>& samples)
        : outputs_(measures.size()), data_(samples[0]) {
        const std::size_t size = data_.size;
        Buffer<double> labels(data_[0], data_[0] + size);
        labels.insert(labels.end(), data_[1], data_[1] + size);
        const Buffer<SortedRow> order = ranked(labels.data(), 2 * size);
        for_each_tie(order, [&](std::size_t begin, std::size_t end) {
            for (const bool wants_hits : {true, false}) {
                double& length = lengths_.emplace_back();
                for (std::size_t i = begin; i < end; ++i) {
                    const bool is_truth = order[i].row < size;
                    const std::size_t row = order[i].row - (is_truth ? 0 : size);
                    if (is_hit(row) ? !(wants_hits && is_truth) : wants_hits) continue;
                    rows_.push_back(static_cast<std::uint32_t>(row));
                    length += data_.copies_of(row);
                }
                starts_.push_back(rows_.size());
            }
            total_ += f1(lengths_[lengths_.size() - 2], lengths_.back());
            ++classes_;
        });
    }

    double estimate(std::size_t) const override { return total_ / classes_; }
    void add_notes(Notes& notes) const override { notes.classes += classes_; }

    std::unique_ptr<Replicator> replicator() const override {
        return replicator_with<std::nullptr_t>(*this);
    }

    void replicate(Resamples& resamples, std::nullptr_t, LaneValues* out) const {
        const CountRow* const counts = resamples.counts(data_.sample).rows;
        LaneValues total{}, present{};
        for (std::size_t list = 0; list + 1 < starts_.size(); list += 2) {
            checkpoint_now_and_then(list + 1);
            const TotalRow hits = count(list, counts), misses = count(list + 1, counts);
            for (std::size_t lane = 0; lane < kLanes; ++lane) {
                total[lane] += f1(hits.lane[lane], misses.lane[lane]);
                present[lane] += (hits.lane[lane] | misses.lane[lane]) != 0;
            }
        }
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            (*out)[lane] = total[lane] / present[lane];
            if (present[lane] < classes_) resamples.note(lane, status::missing_class);
        }
        std::fill_n(out + 1, outputs_ - 1, *out);
    }

    // A row changes the F1 of one class or two, and takes with it any of which it is the last.
    bool leave_one_out(std::size_t, LeaveOneOut& out) const override {
        out.origin = estimate(0);
        out.estimate = 0;
        out.values.assign(data_.size, 0);
        std::vector<std::uint8_t> gone(data_.size);
        for (std::size_t list = 0; list + 1 < starts_.size(); ++list) {
            const std::size_t is_miss = list % 2;
            const double hits = lengths_[list - is_miss], misses = lengths_[list - is_miss + 1];
            const double without = is_miss ? f1(hits, misses - 1) : f1(hits - 1, misses);
            for (std::size_t i = starts_[list]; i < starts_[list + 1]; ++i) {
                out.values[rows_[i]] += without - f1(hits, misses);
                if (hits + misses == 1) ++gone[rows_[i]];
            }
        }
        for_each_index(data_.size, [&](std::size_t i) {
            out.values[i] = (out.values[i] + gone[i] * out.origin) / (classes_ - gone[i]);
        });
        return true;
    }

   private:
    bool is_hit(std::size_t row) const { return data_[0][row] == data_[1][row]; }

    TotalRow count(std::size_t list, const CountRow* counts) const {
        TotalRow total{};
        const std::uint32_t* const rows = rows_.data() + starts_[list];
        const auto add = [&](std::size_t begin, std::size_t end) {
            kernels().add_counts_of(counts, rows + begin, end - begin, total);
        };
        in_stretches(starts_[list + 1] - starts_[list], add);
        return total;
    }

    std::size_t outputs_;
    Columns data_;
    // Lists of rows: for each class in turn, its hits and then its misses.
    Buffer<std::uint32_t> rows_;
    std::vector<std::size_t> starts_{0};
    std::vector<double> lengths_;  // in observations
    double total_ = 0, classes_ = 0;
};

}  // namespace

Family class_averages() {
    return family_bound_by<MacroF1>({Description{"macro_f1", "macro F1"}
                                         .of("truth prediction")
                                         .of(Classes::any)
                                         .pivoted(PivotScale::logit)});
}

}  // namespace bootjack
