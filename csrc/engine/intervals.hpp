// The standard error, bias and interval that one set of replicates gives.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/status.hpp"

namespace bootjack {

enum class IntervalKind {
    none,  // the caller builds the interval from the standard error
    basic,
    percentile,
    bias_corrected,  // BCa, or BC with an acceleration of zero
};

struct IntervalRequest {
    IntervalKind kind;
    double tail;  // the probability beyond each end
    bool has_low, has_high;
};

struct Interval {
    double low, high, standard_error, bias;
    Status status;
};

// NaN replicates are left out. Infinite ones keep their place in the order.
Interval bootstrap_interval(const double* replicates, std::size_t count, double estimate,
                            double acceleration, const IntervalRequest& request,
                            std::vector<double>& scratch);

}  // namespace bootjack
