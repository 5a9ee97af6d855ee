// Differences of percentiles between independent samples, from their exact bootstrap distributions.
//
// Which of a sample's distinct values a resample's quantile lies between depends only on their
// counts in order, its *pattern*. All samples of one size without ties have the same. So the caller
// asks for the patterns of some series, finds the chances under each, and hands them back.
#pragma once

#include "percentiles/percentile_batch.hpp"

namespace bootjack {

struct CountPatterns {
    static constexpr std::size_t kTooFew = SIZE_MAX;

    std::size_t first = 0, end = 0;                   // the series
    std::vector<std::size_t> of_sample;               // by series and sample: a pattern, or kTooFew
    std::vector<std::int64_t> counts, offsets = {0};  // of the patterns, end to end
};

// Of one series or more from `first`, until the patterns have `most_cells` counts between them.
CountPatterns count_patterns(const Batch& batch, std::size_t first, std::size_t most_cells);

// Of one quantile: the chance that it lies between each two distinct values, numbered from 0.
struct Chances {
    const std::size_t *lower, *upper;
    const double* masses;
    const std::size_t* offsets;  // where those of each pattern start, and the last end
};

// `chances` are by probability. Progress counts series.
void compare_exact_percentiles(const Batch& batch, const Comparison& comparison,
                               const CountPatterns& patterns, const std::vector<Chances>& chances,
                               const PercentileOutputs& out);

}  // namespace bootjack
