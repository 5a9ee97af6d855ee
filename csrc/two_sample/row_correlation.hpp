// Whether two samples that were given as independent look like pairs.
#pragma once

#include "data/batch.hpp"

namespace bootjack {

// For each series, Fisher's z of the correlation between the complete rows of the batch's two
// samples, in its standard errors. It is 0 where the samples cannot be pairs.
void row_correlation_scores(const Batch& batch, double* out);

}  // namespace bootjack
