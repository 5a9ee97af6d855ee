#include "schemes/draws.hpp"

namespace bootjack {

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

}  // namespace bootjack
