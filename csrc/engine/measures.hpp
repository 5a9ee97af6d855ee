// A built-in statistic: some measures, perhaps contrasted between two operands.
#pragma once

#include "engine/statistic.hpp"

namespace bootjack {

enum class Contrast { none, difference, ratio };

// The operands of a contrast are two samples, or the two columns of one.
class Measures final : public Statistic {
   public:
    Measures(const std::vector<Measure>& measures, Contrast contrast);

    std::size_t outputs() const override { return slots_.size(); }
    void check(const std::vector<std::size_t>& widths) const override;
    Scheme scheme(bool keeps_order) const override {
        return keeps_order ? Scheme::counts : scheme_;
    }
    std::unique_ptr<BoundStatistic> bind(const std::vector<Sample>& samples,
                                         Scheme scheme) const override;

    const Measure& measure(std::size_t output) const {
        return groups_[slots_[output].group].measures[slots_[output].measure];
    }
    bool is_contrast() const { return contrast_ != Contrast::none; }
    bool is_ratio() const { return contrast_ == Contrast::ratio; }
    // The value from those of the operands; without a contrast, the first.
    double combine(double first, double second) const {
        if (contrast_ == Contrast::none) return first;
        return contrast_ == Contrast::difference ? first - second : first / second;
    }
    // The same measures without the contrast.
    Measures operand() const;

   private:
    class Bound;

    struct Group {
        const Family* family;
        std::vector<Measure> measures;
    };
    struct Slot {
        std::size_t group, measure;
    };

    std::vector<Group> groups_;
    std::vector<Slot> slots_;
    Contrast contrast_;
    Scheme scheme_ = Scheme::spacings;
};

}  // namespace bootjack
