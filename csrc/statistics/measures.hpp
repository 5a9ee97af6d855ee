// A built-in statistic: some measures, perhaps contrasted between two operands.
#pragma once

#include "statistics/registry.hpp"

namespace bootjack {

enum class Contrast { none, difference, ratio };

// The operands of a contrast are two samples, or the two halves of one. Measures of two columns may
// also share the first of three, as two models share the truth.
class Measures final : public Statistic {
   public:
    Measures(const std::vector<Measure>& measures, Contrast contrast);

    std::size_t outputs() const override { return slots_.size(); }
    void check(const std::vector<std::size_t>& widths) const override;
    bool reads_tables() const override { return true; }
    Form form() const override { return form_; }
    std::unique_ptr<BoundStatistic> bind(const std::vector<Columns>& samples,
                                         Form form) const override;

    const Measure& measure(std::size_t output) const { return measures_[output]; }
    Contrast contrast() const { return contrast_; }
    bool is_contrast() const { return contrast_ != Contrast::none; }
    bool is_ratio() const { return contrast_ == Contrast::ratio; }
    // The value from those of the operands; without a contrast, the first.
    double combine(double first, double second) const {
        if (contrast_ == Contrast::none) return first;
        return contrast_ == Contrast::difference ? first - second : first / second;
    }
    // The same measures without the contrast.
    Measures operand() const;
    // The columns of the one operand, or of the two.
    std::vector<Columns> operands(const std::vector<Columns>& samples) const;

   private:
    class Bound;

    // The measures of one family, which are computed together.
    struct Group {
        std::shared_ptr<const Statistic> statistic;
        std::size_t first_row;
    };
    struct Slot {
        std::size_t group, output;
    };

    std::vector<Measure> measures_;
    std::vector<Group> groups_;
    std::vector<Slot> slots_;
    Contrast contrast_;
    Description layout_{};  // of the first measure, whose columns all share
    Form form_ = Form::spacings;
};

}  // namespace bootjack
