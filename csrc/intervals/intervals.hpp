// The standard error, bias and interval that one set of replicates gives.
#pragma once

#include "evaluation/jackknife.hpp"
#include "intervals/replicates.hpp"
#include "numeric/scale.hpp"

namespace bootjack {

enum class IntervalKind {
    none,  // the caller builds the interval from the standard error
    basic,
    percentile,
    bias_corrected,
    accelerated,
    outer,        // each end is the farther of the percentile one and BCa's
    studentized,  // this and the next need a second level
    calibrated,
};

struct IntervalRequest {
    IntervalKind kind;
    double tail;  // the probability beyond each end
    bool has_low, has_high;
};

// The same request for each series of a batch, but perhaps for the tail.
struct IntervalRequests {
    IntervalKind kind;
    std::vector<double> tails;  // repeated as often as it takes
    bool has_low, has_high;

    IntervalRequest of(std::size_t element) const {
        return {kind, tails[element % tails.size()], has_low, has_high};
    }
};

struct IntervalInputs {
    double estimate;
    const double* replicates;
    std::size_t count;
    JackknifeSummary jackknife;  // for BCa
    const double* second_level;  // `count` values for the last two kinds; see second_level.hpp
};

struct Interval {
    double low = kNaN, high = kNaN, standard_error = kNaN, bias = kNaN;
    // Of Monte Carlo. For IntervalKind::none, both are that of the standard error.
    double error_of_low = kNaN, error_of_high = kNaN;
    double acceleration = 0;  // 0 unless the jackknife gave one that is more than rounding
    // Of the replicates, for cautions. The shares are strictly below and above the estimate.
    double skewness = kNaN, share_below = kNaN, share_above = kNaN;
    // Where replicates tie, an end cannot cut off just what it should. These are the larger share
    // strictly beyond an end, and what both ends cut off in excess if ties count as half.
    double share_outside = 0, excess_share = 0;
    Status status = status::undefined_estimate;
};

struct IntervalScratch {
    Replicates::Scratch first, second;
};

Interval bootstrap_interval(const IntervalInputs& inputs, const IntervalRequest& request,
                            IntervalScratch& scratch);

}  // namespace bootjack
