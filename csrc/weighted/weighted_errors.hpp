// The standard errors of a weighted mean that Gatz and Smith (1995) compare.
#pragma once

#include "data/batch.hpp"
#include "numeric/scale.hpp"

namespace bootjack {

struct WeightedErrors {
    double estimate = kNaN, cochran = kNaN, miller = kNaN, galloway = kNaN;
    double effective_size = kNaN;  // Kish's
    double skewness = kNaN;        // of the estimate
    Status status = status::undefined_estimate;
};

// The batch has one sample, of values and weights.
void weighted_errors(const Batch& batch, WeightedErrors* out);

}  // namespace bootjack
