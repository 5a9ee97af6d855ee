#include "engine/measures.hpp"

#include <algorithm>
#include <stdexcept>

namespace bootjack {

class Measures::Bound final : public BoundStatistic {
   public:
    Bound(const Measures& statistic, const std::vector<Sample>& samples, Scheme scheme);

    double estimate(std::size_t output) const override;
    void leave_one_out(std::size_t output, LeaveOneOut& out) const override;
    std::unique_ptr<Worker> worker(Sources& sources) const override;
    void list_tables(std::size_t sample, std::vector<TermTable*>& tables) const override {
        for (const Operand& operand : operands_) {
            for (const auto& group : operand.groups) {
                if (operand.sample == sample && group->term_table())
                    tables.push_back(group->term_table());
            }
        }
    }

   private:
    class Replicating;

    struct Operand {
        std::size_t sample;
        std::vector<std::unique_ptr<Estimator>> groups;
    };

    const Measures& statistic_;
    const std::vector<Sample>& samples_;
    Scheme scheme_;
    std::vector<Operand> operands_;
};

class Measures::Bound::Replicating final : public Worker {
   public:
    Replicating(const Bound& bound, Sources& sources)
        : bound_(bound),
          statistic_(bound.statistic_),
          sources_(sources),
          values_(3 * statistic_.outputs()) {
        for (const Operand& operand : bound.operands_) {
            for (const auto& estimator : operand.groups)
                replicators_.push_back(estimator->replicator());
        }
        starts_.push_back(0);
        for (const Group& group : statistic_.groups_)
            starts_.push_back(starts_.back() + group.measures.size());
    }

    const LaneValues* replicate(Key seed, std::uint64_t first) override {
        const std::size_t outputs = statistic_.outputs(), groups = statistic_.groups_.size();
        const CountRow* counts = nullptr;
        for (std::size_t o = 0; o < bound_.operands_.size(); ++o) {
            const std::size_t s = bound_.operands_[o].sample;
            const Key key = seed.child(s);
            if (bound_.scheme_ == Scheme::counts && s == o)
                counts = sources_.counts[s].draw(key, bound_.samples_[s].strata, first);
            for (std::size_t g = 0; g < groups; ++g)
                replicators_[o * groups + g]->replicate({key, first, counts, sources_.spacings[s]},
                                                        &values_[o * outputs + starts_[g]]);
        }
        if (groups == 1 && !statistic_.is_contrast()) return values_.data();
        for (std::size_t output = 0; output < outputs; ++output) {
            const std::size_t row =
                starts_[statistic_.slots_[output].group] + statistic_.slots_[output].measure;
            const LaneValues x = values_[row], y = values_[outputs + row];
            for (std::size_t lane = 0; lane < kLanes; ++lane)
                values_[2 * outputs + output][lane] = statistic_.combine(x[lane], y[lane]);
        }
        return &values_[2 * outputs];
    }

   private:
    const Bound& bound_;
    const Measures& statistic_;
    Sources& sources_;
    std::vector<std::unique_ptr<Replicator>> replicators_;  // by operand and group
    std::vector<std::size_t> starts_;                       // of each group's rows
    std::vector<LaneValues> values_;                        // of each operand, and then combined
};

Measures::Measures(const std::vector<Measure>& measures, Contrast contrast) : contrast_(contrast) {
    if (measures.empty()) throw std::invalid_argument("a statistic needs at least one measure");
    for (const Measure& measure : measures) {
        const Recognized found = recognize(measure);
        scheme_ = std::max(scheme_, found.scheme);
        std::size_t group = 0;
        while (group < groups_.size() && groups_[group].family != found.family) ++group;
        if (group == groups_.size()) groups_.push_back({found.family, {}});
        slots_.push_back({group, groups_[group].measures.size()});
        groups_[group].measures.push_back(measure);
    }
}

void Measures::check(const std::vector<std::size_t>& widths) const {
    std::size_t columns = 0;
    bool fits = contrast_ != Contrast::none || widths.size() == 1;
    for (const std::size_t width : widths) {
        fits &= width > 0;
        columns += width;
    }
    for (const Group& group : groups_) {
        fits &= contrast_ == Contrast::none ? columns == group.family->columns
                                            : columns == 2 && group.family->columns == 1;
    }
    if (!fits) throw std::invalid_argument("the samples do not have the statistic's columns");
}

Measures Measures::operand() const {
    Measures alone = *this;
    alone.contrast_ = Contrast::none;
    return alone;
}

std::unique_ptr<BoundStatistic> Measures::bind(const std::vector<Sample>& samples,
                                               Scheme scheme) const {
    // Counts cost in proportion to the size, and below this one are quicker than the bridge.
    constexpr std::size_t kSmallestForBridge = 4000;
    if (scheme == Scheme::bridge &&
        std::max(samples.front().size(), samples.back().size()) < kSmallestForBridge)
        scheme = Scheme::counts;
    return std::make_unique<Bound>(*this, samples, scheme);
}

Measures::Bound::Bound(const Measures& statistic, const std::vector<Sample>& samples, Scheme scheme)
    : statistic_(statistic), samples_(samples), scheme_(scheme) {
    const std::size_t width = statistic.groups_.front().family->columns;
    for (std::size_t s = 0; s < samples.size(); ++s) {
        const auto& columns = samples[s].columns;
        for (std::size_t c = 0; c < columns.size(); c += width) {
            const Columns data{columns[c].data(), width == 2 ? columns[c + 1].data() : nullptr,
                               samples[s].size()};
            Operand& operand = operands_.emplace_back(Operand{s, {}});
            for (const auto& group : statistic.groups_) {
                operand.groups.push_back(group.family->bind(group.measures, data, scheme));
            }
        }
    }
}

double Measures::Bound::estimate(std::size_t output) const {
    const auto [group, measure] = statistic_.slots_[output];
    return statistic_.combine(operands_.front().groups[group]->estimate(measure),
                              operands_.back().groups[group]->estimate(measure));
}

void Measures::Bound::leave_one_out(std::size_t output, LeaveOneOut& out) const {
    const auto [group, measure] = statistic_.slots_[output];
    if (operands_.size() == 1) return operands_[0].groups[group]->leave_one_out(measure, out);

    LeaveOneOut x, y;
    operands_[0].groups[group]->leave_one_out(measure, x);
    operands_[1].groups[group]->leave_one_out(measure, y);
    out.origin = estimate(output);
    out.estimate = 0;
    // The change in the contrast, formed from the changes in its operands to keep their precision.
    const auto change = [&](double x_value, double y_value) {
        const double dx = x_value - x.estimate, dy = y_value - y.estimate;
        if (statistic_.contrast_ == Contrast::difference) return dx - dy;
        return (dx - out.origin * dy) / (y.origin + y_value);
    };
    const bool paired = samples_.size() == 1;
    out.values.clear();
    out.values.reserve(x.values.size() + (paired ? 0 : y.values.size()));
    for (std::size_t i = 0; i < x.values.size(); ++i) {
        out.values.push_back(change(x.values[i], paired ? y.values[i] : y.estimate));
    }
    if (paired) return;
    for (const double value : y.values) out.values.push_back(change(x.estimate, value));
}

std::unique_ptr<Worker> Measures::Bound::worker(Sources& sources) const {
    return std::make_unique<Replicating>(*this, sources);
}

}  // namespace bootjack
