// Resamples drawn with replacement within strata, as indices.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "random/generator.hpp"
#include "runtime/parallel.hpp"
#include "simd/kernels.hpp"

namespace bootjack {

// Observations are stored stratum by stratum; these are the boundaries, from 0 to the size.
using Strata = std::vector<std::uint32_t>;

// Leaves room in 32 bits for the padding that follows the last observation.
constexpr std::size_t kMaxSampleSize = 0xFFFFFF00;

// Throws std::invalid_argument unless the boundaries rise from 0 to `size`.
void check_strata(const Strata& strata, std::size_t size);

// Generators for the replicates first, first + 1, ... of a sample.
LaneGenerators seed_lanes(Key sample, std::uint64_t first);

// Rows of draws that fit easily in the first-level cache.
constexpr std::size_t kDrawRows = 64;

template <class Visit>
void for_each_draw(const DrawRow* rows, std::size_t lane, std::size_t draws, Visit visit) {
    for (const DrawRow* const end = rows + draws / 2; rows != end; ++rows) {
        const std::uint64_t pair = rows->lane[lane];
        visit(pair & 0xFFFFFFFF);
        visit(pair >> 32);
    }
    if (draws % 2) visit(rows->lane[lane] & 0xFFFFFFFF);
}

// Calls visit(rows, at, draws) with the draws for the positions from `at` of `lanes` resamples.
template <class Visit>
void for_each_stretch_of_draws(LaneGenerators& generators, std::size_t lanes, const Strata& strata,
                               Visit visit) {
    const Kernels& kernel = kernels();
    DrawRow rows[kDrawRows];
    for (std::size_t s = 0, calls = 0; s + 1 < strata.size(); ++s) {
        for (std::size_t at = strata[s]; at < strata[s + 1]; at += 2 * kDrawRows) {
            if (++calls % 1024 == 0) checkpoint();
            const std::size_t draws = std::min(2 * kDrawRows, strata[s + 1] - at);
            kernel.draw(generators, lanes, strata[s], strata[s + 1] - strata[s], rows,
                        (draws + 1) / 2);
            visit(rows, at, draws);
        }
    }
}

// Writes the indices of `count` resamples, one after the other. Every draw is independent.
void write_indices(Key sample, const Strata& strata, std::uint64_t first, std::size_t count,
                   std::int64_t* out);

}  // namespace bootjack
