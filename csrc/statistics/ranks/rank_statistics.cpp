// The family of statistics that are computed from sorted data.
#include <algorithm>
#include <stdexcept>

#include "runtime/parallel.hpp"
#include "statistics/ranks/bridge.hpp"
#include "statistics/ranks/counts.hpp"
#include "statistics/ranks/lane_quantiles.hpp"
#include "statistics/ranks/quantile_plan.hpp"
#include "statistics/ranks/robust_means.hpp"
#include "statistics/ranks/sorted_table.hpp"
#include "statistics/registry.hpp"

namespace bootjack {
namespace {

using Parameters = const double*;

// A quantile, or one quantile less another.
using Positions = std::vector<QuantilePosition>;

// A statistic sets one of `positions`, `from_ranks` and `from_sums`.
struct RankFormula {
    Description description;
    bool (*accepts)(Parameters);
    Positions (*positions)(std::size_t size, Parameters);
    double (*from_ranks)(Ordered&, Parameters) = nullptr;
    LocalMean (*from_sums)(Summable&, Parameters) = nullptr;
    SumRow (*of_each_lane)(const CountedResamples&, Parameters) = nullptr;  // a faster twin
};

bool is_quantile_type(double type) { return type >= 1 && type <= 9; }

const RankFormula kFormulas[] = {
    {Description{"median", "median"}.rough(), [](Parameters) { return true; },
     [](std::size_t size, Parameters) { return Positions{median_position(size)}; }},
    {Description{"quantile", "quantile"}.with(kNaN).with(7).rough(),
     [](Parameters p) { return p[0] >= 0 && p[0] <= 1 && is_quantile_type(p[1]); },
     [](std::size_t size, Parameters p) {
         return Positions{quantile_position(size, p[0], static_cast<int>(p[1]))};
     }},
    {Description{"iqr", "IQR"}.with(7).rough().scale(),
     [](Parameters p) { return is_quantile_type(p[0]); },
     [](std::size_t size, Parameters p) {
         const auto type = static_cast<int>(p[0]);
         return Positions{quantile_position(size, 0.75, type), quantile_position(size, 0.25, type)};
     }},
    {Description{"mad", "MAD"}.with(1.4826).rough().scale(), [](Parameters p) { return p[0] > 0; },
     nullptr,
     [](Ordered& sample, Parameters p) {
         return p[0] * median_absolute_deviation(sample, median(sample));
     },
     nullptr,
     [](const CountedResamples& resamples, Parameters p) {
         SumRow row = median_absolute_deviations(resamples);
         for (double& value : row.lane) value *= p[0];
         return row;
     }},
    {Description{"trimmed_mean", "10% trimmed mean"}.with(0.1),
     [](Parameters p) { return p[0] >= 0 && p[0] < 0.5; }, nullptr, nullptr,
     [](Summable& sample, Parameters p) { return trimmed_mean(sample, p[0]); }},
    {Description{"huber", "Huber mean"}.with(1.5), [](Parameters p) { return p[0] > 0; }, nullptr,
     nullptr, [](Summable& sample, Parameters p) { return huber_mean(sample, p[0]); }},
};

struct RankMeasure {
    const RankFormula* formula;
    Parameters parameters;
    std::size_t size = 0;
    Positions positions = {};  // in a sample of that size

    double from_ranks(Ordered& sample) const {
        if (formula->from_ranks) return formula->from_ranks(sample, parameters);
        const auto at = [&](const Positions& found) {
            const double first = found[0].of(sample);
            return found.size() == 1 ? first : first - found[1].of(sample);
        };
        return sample.size() == size ? at(positions)
                                     : at(formula->positions(sample.size(), parameters));
    }

    double value(Summable& sample) const {
        if (!formula->from_sums) return from_ranks(sample);
        const LocalMean mean = formula->from_sums(sample, parameters);
        if (!sample.frame().mean_cancels(mean.sum, mean.count))
            return sample.frame().mean(mean.sum, mean.count);
        return recentred_value(sample);
    }

    SumRow of_each_lane(CountedResamples& resamples) const {
        if (resamples.is_even() && formula->of_each_lane)
            return formula->of_each_lane(resamples, parameters);
        const bool at_once = resamples.is_even() && !positions.empty();
        SumRow row = at_once ? quantiles_of(resamples, positions[0]) : SumRow{};
        const SumRow less =
            at_once && positions.size() == 2 ? quantiles_of(resamples, positions[1]) : SumRow{};
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            resamples.choose(lane);
            row.lane[lane] = at_once            ? row.lane[lane] - less.lane[lane]
                             : resamples.size() ? value(resamples)
                                                : kNaN;
        }
        return row;
    }

    // Takes a resample that lies far from the data's median as a sample in its own right.
    double recentred_value(Ordered& sample) const {
        std::vector<double> values(sample.size());
        for (std::size_t rank = 0; rank < values.size(); ++rank) values[rank] = sample.at(rank);
        const SortedSample sorted(values.data(), values.size(), false, true);
        SampleView whole(sorted);
        const LocalMean mean = formula->from_sums(whole, parameters);
        return sorted.frame.mean(mean.sum, mean.count);
    }

    double origin(const Frame& frame) const { return formula->from_sums ? frame.centre() : 0; }

    double offset(Summable& sample) const {
        if (!formula->from_sums) return value(sample);
        const LocalMean mean = formula->from_sums(sample, parameters);
        return mean.sum / mean.count * sample.frame().unit();
    }
};

using RankMeasures = std::vector<RankMeasure>;

struct RankedSample {
    RankMeasures measures;
    SortedSample sorted;
    std::size_t number;
};

class Counting final : public Replicator {
   public:
    explicit Counting(const RankedSample& sample) : sample_(sample), counted_(sample.sorted) {}

    void replicate(Resamples& resamples, LaneValues* out) override {
        counted_.read(resamples.counts(sample_.number));
        for (const RankMeasure& measure : sample_.measures)
            std::copy_n(measure.of_each_lane(counted_).lane, kLanes, out++->data());
    }

   private:
    const RankedSample& sample_;
    CountedResamples counted_;
};

template <class Sorted>
class Bridging final : public Replicator {
   public:
    Bridging(const RankMeasures& measures, const Sorted& sorted, std::size_t sample)
        : measures_(measures), sample_(sample), resample_(sorted) {}

    void replicate(Resamples& resamples, LaneValues* out) override {
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            resample_.restart(resamples.key_of(sample_, lane));
            for (std::size_t m = 0; m < measures_.size(); ++m)
                out[m][lane] = measures_[m].from_ranks(resample_);
        }
    }

   private:
    const RankMeasures& measures_;
    std::size_t sample_;
    BridgedResample<Sorted> resample_;
};

RankMeasures for_size(RankMeasures measures, std::size_t size) {
    for (RankMeasure& measure : measures) {
        measure.size = size;
        if (measure.formula->positions)
            measure.positions = measure.formula->positions(size, measure.parameters);
    }
    return measures;
}

Positions all_positions(const RankMeasures& measures) {
    Positions all;
    for (const RankMeasure& measure : measures)
        all.insert(all.end(), measure.positions.begin(), measure.positions.end());
    return all;
}

class Spacing final : public Replicator {
   public:
    explicit Spacing(const RankedSample& sample)
        : sample_(sample),
          plan_(all_positions(sample.measures), sample.sorted.values.size()),
          values_(plan_.ranks().count()) {}

    void replicate(Resamples& resamples, LaneValues* out) override {
        plan_.look_up(sample_.sorted.values, resamples.spacings(sample_.number, plan_.ranks()),
                      values_.data());
        for (std::size_t m = 0, next = 0; m < sample_.measures.size(); ++m) {
            plan_.combine(values_.data(), next++, out[m].data());
            if (sample_.measures[m].positions.size() == 1) continue;
            LaneValues second;
            plan_.combine(values_.data(), next++, second.data());
            for (std::size_t lane = 0; lane < kLanes; ++lane) out[m][lane] -= second[lane];
        }
    }

   private:
    const RankedSample& sample_;
    QuantilePlan plan_;
    Buffer<SumRow> values_;
};

class BoundRanked final : public BoundStatistic {
   public:
    BoundRanked(const RankMeasures& measures, Columns data, Form form, bool with_sums)
        : form_(form),
          sample_{for_size(measures, data.size),
                  {data[0], data.size, form == Form::counts, with_sums},
                  data.sample} {}

    double estimate(std::size_t output) const override {
        SampleView whole(sample_.sorted);
        return sample_.measures[output].value(whole);
    }

    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        const RankMeasure& measure = sample_.measures[output];
        const SortedSample& sorted = sample_.sorted;
        SampleView whole(sorted);
        out.origin = measure.origin(sorted.frame);
        out.estimate = measure.offset(whole);
        out.values.resize(measure.size);
        for (std::size_t rank = 0, evaluations = 1; rank < measure.size; ++evaluations) {
            if (evaluations % 256 == 0) checkpoint();
            SampleView rest(sorted, rank);
            const double value = rest.size() ? measure.offset(rest) : kNaN;
            for (const std::size_t last = rest.same_through(); rank <= last; ++rank) {
                checkpoint_now_and_then(rank);
                out.values[sorted.order.empty() ? rank : sorted.order[rank]] = value;
            }
        }
        return true;
    }

    bool write_shared(Resamples& resamples, std::size_t count, double* const* rows) const override {
        const SortedValues& values = sample_.sorted.values;
        const double* const sorted = form_ == Form::spacings ? values.if_complete() : nullptr;
        if (!sorted || std::max(-sorted[0], sorted[values.size() - 1]) > 0x1p1022) return false;
        const QuantilePlan plan(all_positions(sample_.measures), values.size());
        const auto* const places = resamples.all_places(sample_.number, plan.ranks(), count);
        for (std::size_t m = 0, next = 0; places && m < sample_.measures.size(); ++m) {
            plan.read_all(sorted, places, count, next++, rows[m]);
            if (sample_.measures[m].positions.size() == 1) continue;
            Buffer<double> second(count);
            plan.read_all(sorted, places, count, next++, second.data());
            for (std::size_t i = 0; i < count; ++i) rows[m][i] -= second[i];
        }
        return places != nullptr;
    }

    std::unique_ptr<Replicator> replicator() const override {
        if (form_ == Form::spacings) return std::make_unique<Spacing>(sample_);
        if (form_ == Form::bridge)
            return std::make_unique<Bridging<SortedValues>>(sample_.measures, sample_.sorted.values,
                                                            sample_.number);
        return std::make_unique<Counting>(sample_);
    }

   private:
    Form form_;
    RankedSample sample_;
};

class BoundTable final : public BoundStatistic {
   public:
    BoundTable(const RankMeasures& measures, Columns data, bool with_sums)
        : data_(data), table_(data, with_sums), measures_(for_size(measures, table_.size())) {}

    double estimate(std::size_t output) const override {
        const RankMeasure& measure = measures_[output];
        TableView whole(table_);
        if (!measure.formula->from_sums) return measure.from_ranks(whole);
        const LocalMean mean = measure.formula->from_sums(whole, measure.parameters);
        return table_.frame().mean(mean.sum, mean.count);
    }

    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        const RankMeasure& measure = measures_[output];
        TableView whole(table_);
        out = {measure.origin(table_.frame()), measure.offset(whole), Buffer<double>(data_.size)};
        table_.for_each_row([&](std::size_t row, std::size_t rank) {
            if (row % 256 == 255) checkpoint();
            TableView rest(table_, rank);
            out.values[row] = rest.size() ? measure.offset(rest) : kNaN;
        });
        return true;
    }

    // Only for the forms that sort.
    std::unique_ptr<Replicator> replicator() const override {
        return std::make_unique<Bridging<SortedTable>>(measures_, table_, data_.sample);
    }

   private:
    Columns data_;
    SortedTable table_;
    RankMeasures measures_;
};

class Ranked final : public Statistic {
   public:
    explicit Ranked(const std::vector<Measure>& measures) : given_(measures) {
        for (const Measure& measure : given_) {
            const RankFormula& formula = kFormulas[look_up(measure).entry];
            if (!formula.accepts(measure.parameters.data()))
                throw std::invalid_argument("a parameter of " + measure.name + " is out of range");
            measures_.push_back({&formula, measure.parameters.data()});
            form_ = std::max(form_, formula.positions    ? Form::spacings
                                    : formula.from_ranks ? Form::bridge
                                                         : Form::counts);
        }
    }

    std::size_t outputs() const override { return measures_.size(); }
    Form form() const override { return form_; }
    std::unique_ptr<BoundStatistic> bind(const std::vector<Columns>& samples,
                                         Form form) const override {
        if (samples[0].copies)
            return std::make_unique<BoundTable>(measures_, samples[0], form_ == Form::counts);
        return std::make_unique<BoundRanked>(measures_, samples[0], form, form_ == Form::counts);
    }

   private:
    std::vector<Measure> given_;
    RankMeasures measures_;
    Form form_ = Form::spacings;
};

}  // namespace

Family rank_statistics() { return family_of<Ranked>(kFormulas); }

}  // namespace bootjack
