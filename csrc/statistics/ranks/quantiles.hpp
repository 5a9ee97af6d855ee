// Statistics that read a few order statistics. They round as NumPy does, because a replicate that
// ties with the estimate there must tie with it here.
#pragma once

#include "statistics/ranks/ordered.hpp"

namespace bootjack {

inline double midpoint(double a, double b) {
    const double sum = a + b;
    return std::isinf(sum) ? a / 2 + b / 2 : sum / 2;
}

// a + (b - a) t, exact at both ends.
double interpolate(double a, double b, double t);

// Hyndman and Fan's constants for their continuous definitions, types 4 to 9.
struct PlottingPosition {
    double alpha, beta;
};
inline PlottingPosition plotting_position(int type) {
    constexpr double kAlpha[] = {0, 0.5, 0, 1, 1. / 3, 3. / 8};
    return {kAlpha[type - 4], type == 4 ? 1 : kAlpha[type - 4]};
}

// A quantile lies this fraction of the way from the order statistic of a rank to the next.
struct QuantilePosition {
    std::uint64_t rank;
    double fraction;
    bool is_midpoint = false;  // a median of two values rounds otherwise

    double between(double lower, double upper) const;
    double of(Ordered& sample) const;
};
QuantilePosition median_position(std::uint64_t size);
QuantilePosition quantile_position(std::uint64_t size, double probability, int type);

double median(Ordered& sample);
// `type` is the definition's number, 1 to 9, in Hyndman and Fan (1996).
double quantile(Ordered& sample, double probability, int type);
// Unscaled.
double median_absolute_deviation(Ordered& sample, double median);

}  // namespace bootjack
