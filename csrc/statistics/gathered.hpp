// A statistic that is a plain function of its samples. It gets copies of the resamples.
#pragma once

#include "statistics/statistic.hpp"

namespace bootjack {

class Gathered : public Statistic {
   public:
    // Every column of every sample in turn, which the function is free to change.
    struct Copies {
        std::vector<double*> columns;
        std::vector<std::intptr_t> sizes;
        std::vector<Columns> samples;  // the same columns
        std::vector<double> scratch;
    };
    virtual void evaluate(Copies& copies, double* out) const = 0;

    Form form() const override { return Form::rows; }
    std::unique_ptr<BoundStatistic> bind(const std::vector<Columns>& samples,
                                         Form form) const override;
};

}  // namespace bootjack
