// Resamples drawn with replacement within strata, for a block of consecutive replicates.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "random/generator.hpp"
#include "simd/kernels.hpp"

namespace bootjack {

// Observations are stored stratum by stratum; these are the boundaries, from 0 to the size.
using Strata = std::vector<std::uint32_t>;

// Leaves room in 32 bits for the filler indices that follow the last observation.
constexpr std::size_t kMaxSampleSize = 0xFFFFFF00;

// Throws std::invalid_argument unless the boundaries rise from 0 to `size`.
void check_strata(const Strata& strata, std::size_t size);

enum class DrawOrder {
    independent,  // every draw in a stratum is independent of the others
    cache_local,  // the same distribution of counts, but a large stratum is visited in pieces
};

struct Block {
    Key sample_key;
    std::uint64_t first;  // the replicate in lane 0
    std::size_t lanes;    // the lanes in use
    const Strata& strata;
    DrawOrder order;

    Key key(std::size_t lane) const { return sample_key.child(first + lane); }

    // Hands all draws to `consume`, some rows at a time. The sample size stands for "no draw" where
    // a lane has fewer than the rows hold. Lanes not in use hold valid indices or that filler.
    void draw(const std::function<void(const DrawRow*, std::size_t)>& consume) const;

    // Writes the indices of each resample, one after the other.
    void write_indices(std::int64_t* out) const;
};

}  // namespace bootjack
