// How far residual curves are from normal ones with one covariance, found in one pass. These are
// the measures on which the cautions rest.
#pragma once

#include <cstdint>
#include <vector>

namespace bootjack {

struct CurveProfile {
    // The largest of the groups' integrated variances over the smallest.
    double variance_ratio = 1;
    // By what share the squares between groups exceed, on average, what a pooled variance expects;
    // its standard error; and the SD over the mean of a curve's squared length.
    double inflation = 0, inflation_error = 0, length_variation = 0;
    // The largest such excess at a point, in standard errors, among those that are over a fifth.
    double local_inflation = 0;
    // The squared skewness of the smallest group's mean less that of the rest, if any: averaged
    // over the points; averaged with their variances as weights; and the largest that it would be
    // if all the groups had one distribution.
    double skew = 0, weighted_skew = 0, largest_skew = 0;
    // The range of the groups' mean roughness, and the F statistic for it. A curve's roughness is
    // the logarithm of its squared second differences over its squared first differences.
    double roughness_range = 0, roughness_f = 0;
    // The share of points where one group runs straight and another bends, as between the
    // observations of a group that was interpolated.
    double straight_share = 0;
};

// `curves` has a row of `points` for each member of each group in turn.
CurveProfile profile_curves(const double* curves, const double* weights, std::size_t points,
                            const std::vector<std::uint32_t>& sizes);

}  // namespace bootjack
