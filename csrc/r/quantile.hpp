// The nine sample quantiles of Hyndman and Fan (1996), with the bits that R 4.5 gives.
#pragma once

#include <cstddef>

namespace bootjack::r {

// A quantile as a mixture of two order statistics, whose ranks count from 0.
struct Mixture {
    std::size_t lower_rank, upper_rank;  // equal or adjacent
    double upper_share;

    double of(double lower, double upper) const {
        return lower == upper ? lower : (1 - upper_share) * lower + upper_share * upper;
    }
};

// The size must be positive, and `type` from 1 to 9.
Mixture quantile_mixture(std::size_t size, double probability, int type);

}  // namespace bootjack::r
