#include "resample/draws.hpp"

#include <algorithm>
#include <functional>
#include <stdexcept>

#include "runtime/parallel.hpp"

namespace bootjack {

void check_strata(const Strata& strata, std::size_t size) {
    if (size > kMaxSampleSize) {
        throw std::invalid_argument("a sample can hold at most 4,294,967,040 observations");
    }
    if (strata.size() < 2 || strata.front() != 0 || strata.back() != size ||
        std::adjacent_find(strata.begin(), strata.end(), std::greater_equal()) != strata.end()) {
        throw std::invalid_argument("the boundaries of the strata must rise from 0 to the size");
    }
}

LaneGenerators seed_lanes(Key sample, std::uint64_t first) {
    LaneGenerators generators;
    kernels().seed(sample.value(), first, generators);
    return generators;
}

std::uint32_t redraw(std::uint64_t& spare, std::uint32_t size) {
    const std::uint32_t limit = (0U - size) % size;
    for (;;) {
        const std::uint64_t product = (split_mix(spare) >> 32) * size;
        if (static_cast<std::uint32_t>(product) >= limit) {
            return static_cast<std::uint32_t>(product >> 32);
        }
    }
}

void write_indices(Key sample, const Strata& strata, std::uint64_t first, std::size_t count,
                   std::int64_t* out) {
    for (std::size_t done = 0; done < count; done += kLanes) {
        if (done % 256 == 240) checkpoint();
        const std::size_t lanes = std::min(kLanes, count - done);
        LaneGenerators generators = seed_lanes(sample, first + done);
        for_each_stretch_of_draws(
            generators, lanes, strata, [&](const DrawRow* rows, std::size_t at, std::size_t draws) {
                for (std::size_t lane = 0; lane < lanes; ++lane) {
                    std::int64_t* next = out + (done + lane) * strata.back() + at;
                    for_each_draw(rows, lane, draws, [&](std::size_t index) {
                        *next++ = static_cast<std::int64_t>(index);
                    });
                }
            });
    }
}

}  // namespace bootjack
