#include "engine/statistic.hpp"

#include <algorithm>
#include <stdexcept>

namespace bootjack {

Statistic::Statistic(const std::vector<Measure>& measures, Contrast contrast)
    : contrast_(contrast) {
    if (measures.empty()) throw std::invalid_argument("a statistic needs at least one measure");
    for (const Measure& measure : measures) {
        const Recognized found = recognize(measure);
        if (found.scheme == Scheme::counts) scheme_ = Scheme::counts;
        std::size_t group = 0;
        while (group < groups_.size() && groups_[group].family != found.family) ++group;
        if (group == groups_.size()) groups_.push_back({found.family, {}});
        slots_.push_back({group, groups_[group].measures.size()});
        groups_[group].measures.push_back(measure);
    }
}

double Statistic::combine(double first, double second) const {
    if (contrast_ == Contrast::none) return first;
    return contrast_ == Contrast::difference ? first - second : first / second;
}

void Statistic::check(const std::vector<std::size_t>& widths) const {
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

Scheme Statistic::scheme(const std::vector<SampleBatch>& samples, bool joint) const {
    // Sorting would also break up pairs and strata.
    for (const SampleBatch& sample : samples) {
        joint |= sample.columns.size() > 1 || sample.strata.size() > 2;
    }
    return joint ? Scheme::counts : scheme_;
}

BoundStatistic::BoundStatistic(const Statistic& statistic, const std::vector<Sample>& samples,
                               Scheme scheme)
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

double BoundStatistic::estimate(std::size_t output) const {
    const auto [group, measure] = statistic_.slots_[output];
    return statistic_.combine(operands_.front().groups[group]->estimate(measure),
                              operands_.back().groups[group]->estimate(measure));
}

void BoundStatistic::leave_one_out(std::size_t output, LeaveOneOut& out) const {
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

BoundStatistic::Worker::Worker(const BoundStatistic& bound, Multinomial* sources)
    : bound_(bound), operands_(bound.operands_.size()), sources_(sources) {
    for (std::size_t o = 0; o < operands_.size(); ++o) {
        const auto& estimators = bound.operands_[o].groups;
        for (std::size_t g = 0; g < estimators.size(); ++g) {
            const std::size_t measures = bound.statistic_.groups_[g].measures.size();
            operands_[o].push_back(
                {estimators[g]->replicator(), std::vector<LaneValues>(measures)});
        }
    }
}

void BoundStatistic::Worker::replicate(Key seed, std::uint64_t first) {
    for (std::size_t s = 0; s < bound_.samples_.size(); ++s) {
        Block block{seed.child(s), first, nullptr};
        if (bound_.scheme_ == Scheme::counts) {
            block.counts = sources_[s].draw(block.sample, bound_.samples_[s].strata, first);
        }
        for (std::size_t o = 0; o < operands_.size(); ++o) {
            if (bound_.operands_[o].sample != s) continue;
            for (Part& part : operands_[o]) part.replicator->replicate(block, part.values.data());
        }
    }
}

double BoundStatistic::Worker::value(std::size_t output, std::size_t lane) const {
    const auto [group, measure] = bound_.statistic_.slots_[output];
    return bound_.statistic_.combine(operands_.front()[group].values[measure][lane],
                                     operands_.back()[group].values[measure][lane]);
}

}  // namespace bootjack
