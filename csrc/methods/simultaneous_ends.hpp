// Simultaneous intervals for a family of differences. Ends are values that a difference can take;
// they are never interpolated.
#pragma once

#include <optional>
#include <vector>

#include "engine/replicates.hpp"
#include "engine/status.hpp"

namespace bootjack {

struct FamilyRequest {
    std::vector<double> rates;  // the error rate of each difference
    bool corrects_bias;
    // If set, the rates rise together until this share of the replicates is outside some interval.
    std::optional<double> joint_rate;
};

// The low ends, high ends, standard errors, error rates, Monte Carlo errors of the two ends, and
// shares of the replicates that tie with the estimate.
constexpr std::size_t kFamilyNumbers = 7;

// `replicates` has a row of `count` for each difference. Values within `rounding` count as equal.
// Number k of difference i goes to out[(k * differences + i) * stride].
Status simultaneous_ends(const double* replicates, std::size_t count, const double* estimates,
                         const double* rounding, const FamilyRequest& request,
                         Replicates::Scratch& scratch, double* out, std::size_t stride);

}  // namespace bootjack
