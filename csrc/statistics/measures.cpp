#include "statistics/measures.hpp"

#include <algorithm>
#include <stdexcept>
#include <tuple>

namespace bootjack {

class Measures::Bound final : public BoundStatistic {
   public:
    Bound(const Measures& statistic, const std::vector<Columns>& samples, Form form)
        : statistic_(statistic), is_paired_(samples.size() == 1) {
        const auto bind_groups = [&](const std::vector<Columns>& columns) {
            for (const Group& group : statistic.groups_) {
                parts_.push_back(columns[0].ledger ? group.statistic->bind_piece(columns)
                                                   : group.statistic->bind(columns, form));
                if (!parts_.back()) throw std::invalid_argument("it is not a function of sums");
            }
        };
        if (statistic.layout_.is_between_samples) {
            bind_groups(statistic.operands(samples));
        } else if (!statistic.is_contrast()) {
            bind_groups(samples);
        } else {
            for (const Columns& operand : statistic.operands(samples)) bind_groups({operand});
        }
    }

    double estimate(std::size_t output) const override {
        const Slot slot = statistic_.slots_[output];
        return statistic_.combine(first(slot).estimate(slot.output),
                                  last(slot).estimate(slot.output));
    }
    std::unique_ptr<Replicator> replicator() const override;
    void add_notes(Notes& notes) const override {
        for (const auto& part : parts_) part->add_notes(notes);
    }
    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override;
    bool write_shared(Resamples& resamples, std::size_t count, double* const* rows) const override {
        if (parts_.size() == 1) return parts_[0]->write_shared(resamples, count, rows);
        if (statistic_.outputs() > 1) return false;
        Buffer<double> room(count);
        double* const second = room.data();
        if (!parts_[0]->write_shared(resamples, count, rows) ||
            !parts_[1]->write_shared(resamples, count, &second))
            return false;
        for (std::size_t i = 0; i < count; ++i)
            rows[0][i] = statistic_.combine(rows[0][i], second[i]);
        return true;
    }
    void list_tables(std::size_t sample, std::vector<TermTable*>& tables) override {
        for (const auto& part : parts_) part->list_tables(sample, tables);
    }

   private:
    class Combining;

    const BoundStatistic& first(Slot slot) const { return *parts_[slot.group]; }
    const BoundStatistic& last(Slot slot) const {
        return *parts_[parts_.size() - statistic_.groups_.size() + slot.group];
    }

    const Measures& statistic_;
    bool is_paired_;
    std::vector<std::unique_ptr<BoundStatistic>> parts_;  // by operand and group
};

class Measures::Bound::Combining final : public Replicator {
   public:
    explicit Combining(const Bound& bound)
        : statistic_(bound.statistic_), values_(2 * statistic_.outputs()) {
        for (const auto& part : bound.parts_) parts_.push_back(part->replicator());
    }

    void replicate(Resamples& resamples, LaneValues* out) override {
        const std::size_t outputs = statistic_.outputs();
        auto part = parts_.begin();
        for (LaneValues* operand = values_.data(); part != parts_.end(); operand += outputs) {
            for (const Group& group : statistic_.groups_)
                (*part++)->replicate(resamples, operand + group.first_row);
        }
        for (const Slot slot : statistic_.slots_) {
            const std::size_t row = statistic_.groups_[slot.group].first_row + slot.output;
            const LaneValues x = values_[row], y = values_[outputs + row];
            for (std::size_t lane = 0; lane < kLanes; ++lane)
                (*out)[lane] = statistic_.combine(x[lane], y[lane]);
            ++out;
        }
    }

   private:
    const Measures& statistic_;
    std::vector<std::unique_ptr<Replicator>> parts_;
    std::vector<LaneValues> values_;  // of each operand
};

std::unique_ptr<Replicator> Measures::Bound::replicator() const {
    return parts_.size() == 1 ? parts_[0]->replicator() : std::make_unique<Combining>(*this);
}

Measures::Measures(const std::vector<Measure>& measures, Contrast contrast)
    : measures_(measures), slots_(measures.size()), contrast_(contrast) {
    if (measures.empty()) throw std::invalid_argument("a statistic needs at least one measure");
    layout_ = look_up(measures[0]).description();
    if (is_contrast() && (layout_.is_between_samples || layout_.repeats_last))
        throw std::invalid_argument("there is no contrast of " + measures[0].name);
    const auto shape = [](const Description& of) {
        return std::tuple(of.width(), of.is_between_samples, of.repeats_last);
    };
    std::size_t rows = 0;
    for (const Family& family : families()) {
        std::vector<Measure> members;
        for (std::size_t output = 0; output < measures.size(); ++output) {
            const Registered found = look_up(measures[output]);
            if (found.family != &family) continue;
            if (shape(found.description()) != shape(layout_))
                throw std::invalid_argument("the measures must read the same columns");
            slots_[output] = {groups_.size(), members.size()};
            members.push_back(measures[output]);
        }
        if (members.empty()) continue;
        groups_.push_back({family.make(members), rows});
        rows += members.size();
        form_ = std::max(form_, groups_.back().statistic->form());
    }
}

void Measures::check(const std::vector<std::size_t>& widths) const {
    using Widths = std::vector<std::size_t>;
    const std::size_t width = layout_.width();
    bool suits = widths == Widths{width};
    if (layout_.is_between_samples) suits |= widths == Widths{1, 1};
    if (layout_.repeats_last) suits = widths.size() == 1 && widths[0] >= width;
    if (is_contrast())
        suits = widths == Widths{2 * width} || widths == Widths{width, width} ||
                (width == 2 && widths == Widths{3});
    if (!suits) throw std::invalid_argument("the samples do not have the statistic's columns");
}

std::vector<Columns> Measures::operands(const std::vector<Columns>& samples) const {
    if (samples.size() == 2 || !(is_contrast() || layout_.is_between_samples)) return samples;
    const Columns all = samples[0];
    if (all.width == 3) return {all.part(0, 2), all.with(all.first, 2 * all.stride, 2)};
    return {all.part(0, all.width / 2), all.part(all.width / 2, all.width / 2)};
}

Measures Measures::operand() const {
    Measures alone = *this;
    alone.contrast_ = Contrast::none;
    return alone;
}

std::unique_ptr<BoundStatistic> Measures::bind(const std::vector<Columns>& samples,
                                               Form form) const {
    // Counts cost in proportion to the size, and below this one are quicker than the bridge.
    constexpr std::size_t kSmallestForBridge = 4000;
    if (form == Form::bridge && !samples[0].copies &&
        std::max(samples.front().size, samples.back().size) < kSmallestForBridge)
        form = Form::counts;
    return std::make_unique<Bound>(*this, samples, form);
}

bool Measures::Bound::leave_one_out(std::size_t output, LeaveOneOut& out) const {
    const Slot slot = statistic_.slots_[output];
    if (!statistic_.is_contrast()) return first(slot).leave_one_out(slot.output, out);
    LeaveOneOut x, y;
    if (!first(slot).leave_one_out(slot.output, x) || !last(slot).leave_one_out(slot.output, y))
        return false;
    out.origin = estimate(output);
    out.estimate = 0;
    // The change in the contrast, formed from the changes in its operands to keep their precision.
    const auto change = [&](double x_value, double y_value) {
        const double dx = x_value - x.estimate, dy = y_value - y.estimate;
        if (statistic_.contrast_ == Contrast::difference) return dx - dy;
        return (dx - out.origin * dy) / (y.origin + y_value);
    };
    out.values.clear();
    out.values.reserve(x.values.size() + (is_paired_ ? 0 : y.values.size()));
    for (std::size_t i = 0; i < x.values.size(); ++i)
        out.values.push_back(change(x.values[i], is_paired_ ? y.values[i] : y.estimate));
    for (std::size_t i = 0; !is_paired_ && i < y.values.size(); ++i)
        out.values.push_back(change(x.estimate, y.values[i]));
    return true;
}

}  // namespace bootjack
