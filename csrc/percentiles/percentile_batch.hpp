// Differences of percentiles between every pair of groups, on resamples of each series of a batch.
#pragma once

#include "data/batch.hpp"
#include "percentiles/comparison.hpp"

namespace bootjack {

class Statistic;

// Missing values are left out. Pairs and clusters need `of_rows`, which gives every percentile.
// Progress counts each sample's replicates; with clusters, one draw serves all samples.
void compare_percentiles(const Batch& batch, const Comparison& comparison, const Statistic* of_rows,
                         Key seed, std::size_t count, const PercentileOutputs& out);

}  // namespace bootjack
