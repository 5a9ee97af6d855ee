// Simultaneous intervals for a family of differences. Ends are values that a difference can take;
// they are never interpolated.
#pragma once

#include <optional>
#include <vector>

#include "data/status.hpp"
#include "intervals/replicates.hpp"
#include "numeric/scale.hpp"

namespace bootjack {

struct FamilyRequest {
    std::vector<double> rates;  // the error rate of each difference
    bool corrects_bias;
    // If set, the rates rise together until this share of the replicates is outside some interval.
    std::optional<double> joint_rate;
};

struct DifferenceEnds {
    double low = kNaN, high = kNaN, standard_error = kNaN, rate = kNaN;
    double error_of_low = kNaN, error_of_high = kNaN;  // of Monte Carlo
    double ties = kNaN;  // the share of the replicates that equal the estimate
};

// `replicates` has a row of `count` for each difference. Values within `rounding` count as equal.
// Difference i goes to out[i * stride].
Status simultaneous_ends(const double* replicates, std::size_t count, const double* estimates,
                         const double* rounding, const FamilyRequest& request,
                         Replicates::Scratch& scratch, DifferenceEnds* out, std::size_t stride);

}  // namespace bootjack
