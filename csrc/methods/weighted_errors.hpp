// The standard errors of a weighted mean that Gatz and Smith (1995) compare.
#pragma once

#include "engine/batch.hpp"

namespace bootjack {

// The estimate; Cochran's, Miller's and Galloway's errors; Kish's effective size; and the skewness
// of the estimate.
constexpr std::size_t kWeightedOutputs = 6;

// The batch has one sample, of values and weights. Writes a row for each output.
void weighted_errors(const Batch& batch, double* out, Status* statuses);

}  // namespace bootjack
