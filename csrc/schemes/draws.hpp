// Uniform draws with replacement within strata, in kLanes streams at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "data/sample.hpp"
#include "random/generator.hpp"
#include "runtime/parallel.hpp"
#include "simd/kernels.hpp"

namespace bootjack {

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

}  // namespace bootjack
