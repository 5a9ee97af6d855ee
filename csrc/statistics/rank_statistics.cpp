// The family of statistics that are computed from sorted data.
#include <algorithm>

#include "resample/bridge.hpp"
#include "resample/counts.hpp"
#include "runtime/parallel.hpp"
#include "statistics/estimator.hpp"
#include "statistics/quantiles.hpp"
#include "statistics/robust_means.hpp"

namespace bootjack {
namespace {

using Parameters = const double*;

// A statistic sets one of the two functions.
struct RankFormula {
    const char* name;
    std::size_t parameters;
    bool (*accepts)(Parameters);
    double (*from_ranks)(Ordered&, Parameters);
    LocalMean (*from_sums)(Summable&, Parameters);
};

bool is_quantile_type(double type) { return type >= 1 && type <= 9; }

const RankFormula kFormulas[] = {
    {"median", 0, [](Parameters) { return true; },
     [](Ordered& sample, Parameters) { return median(sample); }, nullptr},
    {"quantile", 2, [](Parameters p) { return p[0] >= 0 && p[0] <= 1 && is_quantile_type(p[1]); },
     [](Ordered& sample, Parameters p) { return quantile(sample, p[0], static_cast<int>(p[1])); },
     nullptr},
    {"iqr", 1, [](Parameters p) { return is_quantile_type(p[0]); },
     [](Ordered& sample, Parameters p) {
         const double lower = quantile(sample, 0.25, static_cast<int>(p[0]));
         return quantile(sample, 0.75, static_cast<int>(p[0])) - lower;
     },
     nullptr},
    {"mad", 1, [](Parameters p) { return p[0] > 0; },
     [](Ordered& sample, Parameters p) {
         return p[0] * median_absolute_deviation(sample, median(sample));
     },
     nullptr},
    {"trimmed_mean", 1, [](Parameters p) { return p[0] >= 0 && p[0] < 0.5; }, nullptr,
     [](Summable& sample, Parameters p) { return trimmed_mean(sample, p[0]); }},
    {"huber", 1, [](Parameters p) { return p[0] > 0; }, nullptr,
     [](Summable& sample, Parameters p) { return huber_mean(sample, p[0]); }},
};

struct RankMeasure {
    const RankFormula* formula;
    std::vector<double> parameters;

    double value(Summable& sample) const {
        if (formula->from_ranks) return formula->from_ranks(sample, parameters.data());
        const LocalMean mean = formula->from_sums(sample, parameters.data());
        if (!sample.frame().mean_cancels(mean.sum, mean.count))
            return sample.frame().mean(mean.sum, mean.count);
        return recentred_value(sample);
    }

    // Takes a resample that lies far from the data's median as a sample in its own right.
    double recentred_value(Ordered& sample) const {
        std::vector<double> values(sample.size());
        for (std::size_t rank = 0; rank < values.size(); ++rank) values[rank] = sample.at(rank);
        const SortedSample sorted(values.data(), values.size(), false, true);
        SampleView whole(sorted);
        const LocalMean mean = formula->from_sums(whole, parameters.data());
        return sorted.frame.mean(mean.sum, mean.count);
    }

    double origin(const Frame& frame) const { return formula->from_ranks ? 0 : frame.centre(); }

    double offset(Summable& sample) const {
        if (formula->from_ranks) return value(sample);
        const LocalMean mean = formula->from_sums(sample, parameters.data());
        return mean.sum / mean.count * sample.frame().unit();
    }
};

using RankMeasures = std::vector<RankMeasure>;

class CountingReplicator final : public Replicator {
   public:
    CountingReplicator(const RankMeasures& measures, const SortedSample& sample)
        : measures_(measures), resamples_(sample) {}

    void replicate(const Block& block, LaneValues* out) override {
        resamples_.read(block.counts);
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            resamples_.choose(lane);
            for (std::size_t m = 0; m < measures_.size(); ++m) {
                out[m][lane] = measures_[m].value(resamples_);
            }
        }
    }

   private:
    const RankMeasures& measures_;
    CountedResamples resamples_;
};

class BridgingReplicator final : public Replicator {
   public:
    BridgingReplicator(const RankMeasures& measures, const SortedSample& sample)
        : measures_(measures), resample_(sample.values) {}

    void replicate(const Block& block, LaneValues* out) override {
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            resample_.restart(block.sample.child(block.first + lane));
            for (std::size_t m = 0; m < measures_.size(); ++m) {
                const RankMeasure& measure = measures_[m];
                out[m][lane] = measure.formula->from_ranks(resample_, measure.parameters.data());
            }
        }
    }

   private:
    const RankMeasures& measures_;
    BridgedResample resample_;
};

class RankEstimator final : public Estimator {
   public:
    RankEstimator(const std::vector<Measure>& measures, Columns data, Scheme scheme)
        : measures_(look_up(measures)),
          sample_(data.x, data.size, scheme == Scheme::counts,
                  std::any_of(measures_.begin(), measures_.end(),
                              [](const RankMeasure& m) { return m.formula->from_sums; })) {}

    double estimate(std::size_t measure) const override {
        SampleView whole(sample_);
        return measures_[measure].value(whole);
    }

    void leave_one_out(std::size_t index, LeaveOneOut& out) const override {
        const RankMeasure& measure = measures_[index];
        const std::size_t size = sample_.values.size();
        SampleView whole(sample_);
        out.origin = measure.origin(sample_.frame);
        out.estimate = measure.offset(whole);
        out.values.resize(size);
        for (std::size_t rank = 0, evaluations = 1; rank < size; ++evaluations) {
            if (evaluations % 256 == 0) checkpoint();
            SampleView rest(sample_, rank);
            const double value = measure.offset(rest);
            for (const std::size_t last = rest.same_through(); rank <= last; ++rank) {
                checkpoint_now_and_then(rank);
                out.values[sample_.order.empty() ? rank : sample_.order[rank]] = value;
            }
        }
    }

    std::unique_ptr<Replicator> replicator() const override {
        if (sample_.order.empty()) return std::make_unique<BridgingReplicator>(measures_, sample_);
        return std::make_unique<CountingReplicator>(measures_, sample_);
    }

   private:
    static RankMeasures look_up(const std::vector<Measure>& measures) {
        RankMeasures found;
        for (const auto& m : measures) found.push_back({find_entry(kFormulas, m), m.parameters});
        return found;
    }

    RankMeasures measures_;
    SortedSample sample_;
};

std::optional<Scheme> recognize_ranked(const Measure& measure) {
    const RankFormula* formula = find_entry(kFormulas, measure);
    if (!formula) return std::nullopt;
    if (!formula->accepts(measure.parameters.data())) {
        throw std::invalid_argument("a parameter of " + measure.name + " is out of range");
    }
    return formula->from_ranks ? Scheme::order_statistics : Scheme::counts;
}

std::unique_ptr<Estimator> bind_ranked(const std::vector<Measure>& measures, Columns data,
                                       Scheme scheme) {
    return std::make_unique<RankEstimator>(measures, data, scheme);
}

}  // namespace

extern const Family rank_statistics = {1, recognize_ranked, bind_ranked};

}  // namespace bootjack
