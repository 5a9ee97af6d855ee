// A user's function in compiled form: some reductions of the samples, and arithmetic on them.
#pragma once

#include "statistics/program/operations.hpp"
#include "statistics/program/parts.hpp"

namespace bootjack {

// Operands are places in a list of the parts' outputs, the constants, and the earlier steps.
struct Step {
    const Operation* operation;
    std::array<std::size_t, 3> operands;
};

class Program final : public Statistic {
   public:
    // `results` has a place for each output.
    Program(std::vector<Part> parts, std::vector<double> constants, std::vector<Step> steps,
            std::vector<std::size_t> results);

    std::size_t outputs() const override { return results_.size(); }
    void check(const std::vector<std::size_t>& widths) const override;
    bool reads_tables() const override { return true; }
    Form form() const override { return form_; }
    std::unique_ptr<BoundStatistic> bind(const std::vector<Columns>& samples,
                                         Form form) const override;

   private:
    class Bound;
    using Values = std::vector<LaneValues>;  // one for each place

    std::size_t first_step() const { return reductions_ + constants_.size(); }
    Values new_values() const;
    void run(std::size_t step, Values& values) const;
    // Whether each place bears on an output.
    std::vector<bool> needed_for(std::size_t output) const;

    std::vector<Part> parts_;
    std::vector<double> constants_;
    std::vector<Step> steps_;
    std::vector<std::size_t> results_;
    std::size_t reductions_ = 0;
    Form form_ = Form::spacings;
};

}  // namespace bootjack
