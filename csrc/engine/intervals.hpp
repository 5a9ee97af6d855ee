// The standard error, bias and interval that one set of replicates gives.
#pragma once

#include "engine/jackknife.hpp"
#include "engine/replicates.hpp"

namespace bootjack {

enum class IntervalKind {
    none,  // the caller builds the interval from the standard error
    basic,
    percentile,
    bias_corrected,
    accelerated,
    studentized,  // this and the next need a second level
    calibrated,
};

struct IntervalRequest {
    IntervalKind kind;
    double tail;  // the probability beyond each end
    bool has_low, has_high;
};

struct Evidence {
    double estimate;
    const double* replicates;
    std::size_t count;
    JackknifeSummary jackknife;  // for BCa
    const double* second_level;  // `count` values for the last two kinds; see second_level.hpp
};

// In the order of the rows that the bindings return.
struct Interval {
    static constexpr std::size_t kNumbers = 7;
    double low, high, standard_error, bias;
    // Of Monte Carlo. For IntervalKind::none, both are that of the standard error.
    double error_of_low, error_of_high;
    double acceleration;  // 0 unless the jackknife gave one that is more than rounding
    Status status;

    void write(double* out, std::size_t stride) const {
        for (const double number :
             {low, high, standard_error, bias, error_of_low, error_of_high, acceleration}) {
            *out = number;
            out += stride;
        }
    }
};

struct IntervalScratch {
    Replicates::Scratch first, second;
};

Interval bootstrap_interval(const Evidence& evidence, const IntervalRequest& request,
                            IntervalScratch& scratch);

}  // namespace bootjack
