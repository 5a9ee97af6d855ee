// Differences of percentiles between every pair of independent samples, for each series of a batch.
#pragma once

#include "data/batch.hpp"
#include "percentiles/simultaneous_ends.hpp"
#include "percentiles/table_quantiles.hpp"

namespace bootjack {

// The series is the last index of each, but for the replicates' own.
struct PercentileOutputs {
    double* percentiles;   // by sample and probability
    DifferenceEnds* ends;  // by pair and probability
    double* replicates;    // by pair and probability; may be null
    Status* statuses;
};

// Decimals that are equal on paper can differ by this much, and must not count as different.
inline double rounding_of_difference(double a, double b) {
    return 0x1p-49 * std::max(std::abs(a), std::abs(b));
}

// Missing values are left out. Progress counts replicates.
void compare_percentiles(const Batch& batch, const QuantileRequest& quantiles,
                         const FamilyRequest& family, Key seed, std::size_t count,
                         const PercentileOutputs& out);

}  // namespace bootjack
