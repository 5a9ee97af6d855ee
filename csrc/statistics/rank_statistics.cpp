// The family of statistics that are computed from sorted data.
#include <algorithm>

#include "resample/bridge.hpp"
#include "resample/counts.hpp"
#include "runtime/parallel.hpp"
#include "statistics/estimator.hpp"
#include "statistics/lane_quantiles.hpp"
#include "statistics/quantile_plan.hpp"
#include "statistics/robust_means.hpp"

namespace bootjack {
namespace {

using Parameters = const double*;

// A quantile, or one quantile less another.
using Positions = std::vector<QuantilePosition>;

// A statistic sets one of `positions`, `from_ranks` and `from_sums`.
struct RankFormula {
    const char* name;
    std::size_t parameters;
    bool (*accepts)(Parameters);
    Positions (*positions)(std::size_t size, Parameters);
    double (*from_ranks)(Ordered&, Parameters) = nullptr;
    LocalMean (*from_sums)(Summable&, Parameters) = nullptr;
    SumRow (*of_each_lane)(const CountedResamples&, Parameters) = nullptr;  // a faster twin
};

bool is_quantile_type(double type) { return type >= 1 && type <= 9; }

const RankFormula kFormulas[] = {
    {"median", 0, [](Parameters) { return true; },
     [](std::size_t size, Parameters) { return Positions{median_position(size)}; }},
    {"quantile", 2, [](Parameters p) { return p[0] >= 0 && p[0] <= 1 && is_quantile_type(p[1]); },
     [](std::size_t size, Parameters p) {
         return Positions{quantile_position(size, p[0], static_cast<int>(p[1]))};
     }},
    {"iqr", 1, [](Parameters p) { return is_quantile_type(p[0]); },
     [](std::size_t size, Parameters p) {
         const auto type = static_cast<int>(p[0]);
         return Positions{quantile_position(size, 0.75, type), quantile_position(size, 0.25, type)};
     }},
    {"mad", 1, [](Parameters p) { return p[0] > 0; }, nullptr,
     [](Ordered& sample, Parameters p) {
         return p[0] * median_absolute_deviation(sample, median(sample));
     },
     nullptr,
     [](const CountedResamples& resamples, Parameters p) {
         SumRow row = median_absolute_deviations(resamples);
         for (double& value : row.lane) value *= p[0];
         return row;
     }},
    {"trimmed_mean", 1, [](Parameters p) { return p[0] >= 0 && p[0] < 0.5; }, nullptr, nullptr,
     [](Summable& sample, Parameters p) { return trimmed_mean(sample, p[0]); }},
    {"huber", 1, [](Parameters p) { return p[0] > 0; }, nullptr, nullptr,
     [](Summable& sample, Parameters p) { return huber_mean(sample, p[0]); }},
};

struct RankMeasure {
    const RankFormula* formula;
    std::vector<double> parameters;
    Positions positions;  // in a sample of `size`
    std::size_t size;

    RankMeasure(const Measure& measure, std::size_t sample_size)
        : formula(find_entry(kFormulas, measure)),
          parameters(measure.parameters),
          size(sample_size) {
        if (formula->positions) positions = formula->positions(size, parameters.data());
    }

    double from_ranks(Ordered& sample) const {
        if (formula->from_ranks) return formula->from_ranks(sample, parameters.data());
        const auto at = [&](const Positions& found) {
            const double first = found[0].of(sample);
            return found.size() == 1 ? first : first - found[1].of(sample);
        };
        return sample.size() == size ? at(positions)
                                     : at(formula->positions(sample.size(), parameters.data()));
    }

    double value(Summable& sample) const {
        if (!formula->from_sums) return from_ranks(sample);
        const LocalMean mean = formula->from_sums(sample, parameters.data());
        if (!sample.frame().mean_cancels(mean.sum, mean.count))
            return sample.frame().mean(mean.sum, mean.count);
        return recentred_value(sample);
    }

    SumRow of_each_lane(CountedResamples& resamples) const {
        if (formula->of_each_lane) return formula->of_each_lane(resamples, parameters.data());
        SumRow row = positions.empty() ? SumRow{} : quantiles_of(resamples, positions[0]);
        const SumRow less =
            positions.size() == 2 ? quantiles_of(resamples, positions[1]) : SumRow{};
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            resamples.choose(lane);
            row.lane[lane] =
                positions.empty() ? value(resamples) : row.lane[lane] - less.lane[lane];
        }
        return row;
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

    double origin(const Frame& frame) const { return formula->from_sums ? frame.centre() : 0; }

    double offset(Summable& sample) const {
        if (!formula->from_sums) return value(sample);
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
        for (std::size_t m = 0; m < measures_.size(); ++m)
            std::copy_n(measures_[m].of_each_lane(resamples_).lane, kLanes, out[m].data());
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
                out[m][lane] = measures_[m].from_ranks(resample_);
            }
        }
    }

   private:
    const RankMeasures& measures_;
    BridgedResample resample_;
};

class SpacingReplicator final : public Replicator {
   public:
    SpacingReplicator(const RankMeasures& measures, const SortedSample& sample)
        : measures_(measures),
          sorted_(sample.values),
          plan_(all_positions(measures), sorted_.size()),
          values_(plan_.ranks().count()) {}

    void replicate(const Block& block, LaneValues* out) override {
        plan_.look_up(sorted_, block.spacings.draw(block.sample, plan_.ranks(), block.first),
                      values_.data());
        for (std::size_t m = 0, next = 0; m < measures_.size(); ++m) {
            plan_.combine(values_.data(), next++, out[m].data());
            if (measures_[m].positions.size() == 1) continue;
            LaneValues second;
            plan_.combine(values_.data(), next++, second.data());
            for (std::size_t lane = 0; lane < kLanes; ++lane) out[m][lane] -= second[lane];
        }
    }

   private:
    static Positions all_positions(const RankMeasures& measures) {
        Positions all;
        for (const RankMeasure& measure : measures)
            all.insert(all.end(), measure.positions.begin(), measure.positions.end());
        return all;
    }

    const RankMeasures& measures_;
    const SortedValues& sorted_;
    QuantilePlan plan_;
    Buffer<SumRow> values_;
};

class RankEstimator final : public Estimator {
   public:
    RankEstimator(const std::vector<Measure>& measures, Columns data, Scheme scheme)
        : scheme_(scheme),
          measures_(look_up(measures, data.size)),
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
        if (scheme_ == Scheme::spacings)
            return std::make_unique<SpacingReplicator>(measures_, sample_);
        if (scheme_ == Scheme::bridge)
            return std::make_unique<BridgingReplicator>(measures_, sample_);
        return std::make_unique<CountingReplicator>(measures_, sample_);
    }

   private:
    static RankMeasures look_up(const std::vector<Measure>& measures, std::size_t size) {
        RankMeasures found;
        for (const auto& m : measures) found.emplace_back(m, size);
        return found;
    }

    Scheme scheme_;
    RankMeasures measures_;
    SortedSample sample_;
};

std::optional<Scheme> recognize_ranked(const Measure& measure) {
    const RankFormula* formula = find_entry(kFormulas, measure);
    if (!formula) return std::nullopt;
    if (!formula->accepts(measure.parameters.data())) {
        throw std::invalid_argument("a parameter of " + measure.name + " is out of range");
    }
    return formula->positions    ? Scheme::spacings
           : formula->from_ranks ? Scheme::bridge
                                 : Scheme::counts;
}

std::unique_ptr<Estimator> bind_ranked(const std::vector<Measure>& measures, Columns data,
                                       Scheme scheme) {
    return std::make_unique<RankEstimator>(measures, data, scheme);
}

}  // namespace

extern const Family rank_statistics = {1, recognize_ranked, bind_ranked};

}  // namespace bootjack
