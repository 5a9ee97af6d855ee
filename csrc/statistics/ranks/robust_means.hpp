// Means that limit the influence of the tails.
#pragma once

#include "statistics/ranks/ordered.hpp"

namespace bootjack {

// A mean as the sum, in the sample's frame, of `count` values.
struct LocalMean {
    double sum, count;
};

// Leaves out floor(n * proportion) values in each tail; the proportion is below 1/2.
LocalMean trimmed_mean(Summable& sample, double proportion);

// The location that solves, with a scale s, Huber's (1964) proposal 2:
// sum psi((x - m) / s) = 0 and sum psi((x - m) / s)^2 = (n - 1) E psi(Z)^2, psi clipping at k.
// The median when the MAD is zero, which leaves no scale to start from.
LocalMean huber_mean(Summable& sample, double k);

}  // namespace bootjack
