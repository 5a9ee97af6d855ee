// How well scores part two classes: the ROC AUC, the average precision, and the probability of
// superiority, which is the AUC with a sample for each class.
//
// Rows are swept from the highest score down. Give each positive the number of rows before its tie
// plus the number through it. Pairs of positives then add P^2 in all, and what is left is twice the
// pairs that a negative wins, with a tie as half. All of that is in integers, so is exact.
#include "numeric/scale.hpp"
#include "statistics/concordance/ties.hpp"
#include "statistics/family.hpp"

namespace bootjack {
namespace {

// `losses` is doubled.
double area(double losses, double positives, double negatives) {
    const double pairs = 2 * positives * negatives;
    return pairs > 0 ? (pairs - losses) / pairs : kNaN;
}

// Without positives it is 0, as in scikit-learn.
double mean_precision(double sum, double positives) { return positives > 0 ? sum / positives : 0; }

class Separation final : public BoundStatistic {
   public:
    Separation(const std::vector<Measure>& measures, const std::vector<Columns>& samples)
        : has_truth_(samples.size() == 1), of_class_{samples.back(), samples.front()} {
        for (const Measure& measure : measures)
            is_precision_.push_back(measure.name == "average_precision");
        sort_rows();
        for_each_step([&](const Step& step) {
            positives_ = step.positives;
            negatives_ = step.all - step.positives;
            losses_ += step.tied * step.negatives_above();
            precisions_ += step.tied * (step.positives / step.all);
        });
    }

    double estimate(std::size_t output) const override {
        return is_precision_[output] ? mean_precision(precisions_, positives_)
                                     : area(losses_, positives_, negatives_);
    }

    void add_notes(Notes& notes) const override {
        if (has_truth_ && positives_ * negatives_ == 0) notes.status |= status::missing_class;
    }

    std::unique_ptr<Replicator> replicator() const override {
        return replicator_with<ClassSweep>(*this);
    }

    void replicate(Resamples& resamples, ClassSweep& sums, LaneValues* out) const {
        const CountRow* const counts[] = {resamples.counts(of_class_[0].sample).rows,
                                          resamples.counts(of_class_[1].sample).rows};
        for (const bool is_precision : is_precision_) {
            sums = {};
            const auto sweep = [&](std::size_t begin, std::size_t end) {
                kernels().sweep_classes(counts, &order_[begin], end - begin, is_precision, sums);
            };
            in_stretches(order_.size(), sweep, kSweepLength);
            for (std::size_t lane = 0; lane < kLanes; ++lane) {
                const double p = sums.positives.lane[lane], n = sums.all.lane[lane] - p,
                             sum = sums.sum.lane[lane];
                (*out)[lane] = is_precision ? mean_precision(sum, p) : area(sum - p * p, p, n);
                if (has_truth_ && p * n == 0) resamples.note(lane, status::missing_class);
            }
            ++out;
        }
    }

    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        out.origin = out.estimate = 0;
        out.values.resize(order_.size());
        if (is_precision_[output]) {
            write_precision_changes(out.values.data());
            out.origin = estimate(output);
        } else {
            write_areas(out.values);
            out.estimate = estimate(output);
        }
        return true;
    }

   private:
    // One tie, with the positives in it, and the counts from the top through it.
    struct Step {
        std::size_t begin, end;
        double tied, positives, all;
        double before;  // all that lie above it

        // Both are doubled, and count a tie as half.
        double positives_above() const { return 2 * positives - tied; }
        double negatives_above() const { return before + all - positives_above(); }
    };

    void sort_rows() {
        const Columns first = of_class_[1], second = of_class_[0];
        const std::size_t size = first.size + (has_truth_ ? 0 : second.size);
        Buffer<double> negated(size);
        for_each_index(size, [&](std::size_t i) {
            negated[i] = i < first.size ? -first[has_truth_][i] : -second[0][i - first.size];
        });
        order_ = ranked(negated.data(), size);
        for_each_index(size, [&](std::size_t i) {
            SortedRow& place = order_[i];
            place.tag = has_truth_ ? first[0][place.row] == 1 : place.row < first.size;
            if (place.row >= first.size) place.row -= static_cast<std::uint32_t>(first.size);
        });
    }

    template <class Visit>
    void for_each_step(Visit visit) const {
        double positives = 0, all = 0;
        for_each_tie(order_, [&](std::size_t begin, std::size_t end) {
            double tied = 0;
            const double before = all;
            for (std::size_t i = begin; i < end; ++i) {
                const double copies = of_class_[order_[i].tag].copies_of(order_[i].row);
                tied += copies * order_[i].tag;
                all += copies;
            }
            visit(Step{begin, end, tied, positives += tied, all, before});
        });
    }

    // A row takes with it the losses that it had a part in.
    void write_areas(Buffer<double>& out) const {
        const std::size_t starts[] = {has_truth_ ? 0 : of_class_[1].size, 0};
        const bool is_paired = !has_truth_ && of_class_[0].sample == of_class_[1].sample;
        for_each_step([&](const Step& step) {
            double value[] = {2 * positives_ - step.positives_above(), step.negatives_above()};
            if (!is_paired) {
                value[0] = area(losses_ - value[0], positives_, negatives_ - 1);
                value[1] = area(losses_ - value[1], positives_ - 1, negatives_);
            }
            for (std::size_t i = step.begin; i < step.end; ++i)
                out[starts[order_[i].tag] + order_[i].row] = value[order_[i].tag];
        });
        if (!is_paired) return;
        for_each_index(starts[0], [&](std::size_t i) {
            const double x = of_class_[1][0][i], y = of_class_[0][0][i];
            const double lost = out[i] + out[starts[0] + i] - ((x < y) + (x <= y));
            out[i] = area(losses_ - lost, positives_ - 1, negatives_ - 1);
        });
        out.resize(starts[0]);
    }

    // From a row's tie down, each precision p / a becomes p / (a - 1) without a negative, and
    // (p - 1) / (a - 1) without a positive, which also takes its own term with it.
    void write_precision_changes(double* out) const {
        const double average = mean_precision(precisions_, positives_);
        double gain = 0, loss = 0;
        const auto pass = [&](const Step& step, double sign) {
            const double each = step.all > 1 ? sign * step.tied / (step.all * (step.all - 1)) : 0;
            gain += each * step.positives;
            loss += each * (step.all - step.positives);
        };
        for_each_step([&](const Step& step) { pass(step, 1); });
        for_each_step([&](const Step& step) {
            const double own = step.all > 1 ? (step.positives - 1) / (step.all - 1) : 1;
            const double change[] = {
                mean_precision(gain, positives_),
                positives_ > 1 ? (average - own - loss) / (positives_ - 1) : -average};
            for (std::size_t i = step.begin; i < step.end; ++i)
                out[order_[i].row] = change[order_[i].tag];
            pass(step, -1);
        });
    }

    bool has_truth_;
    Columns of_class_[2];  // of the negatives and the positives; with a truth, they are the same
    std::vector<bool> is_precision_;
    Buffer<SortedRow> order_;  // tagged with the class
    double positives_ = 0, negatives_ = 0, losses_ = 0, precisions_ = 0;
};

}  // namespace

Family separations() {
    const auto of_scores = [](Description named) {
        return named.of("truth score").of(Classes::two).pivoted(PivotScale::logit);
    };
    return family_bound_by<Separation>(
        {of_scores({"roc_auc", "ROC AUC"}), of_scores({"average_precision", "average precision"}),
         Description{"probability_of_superiority", "probability of superiority"}
             .between_samples()
             .pivoted(PivotScale::logit)});
}

}  // namespace bootjack
