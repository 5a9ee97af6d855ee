// What the ways of permuting share: which arrangement has which number, and bounded draws.
#pragma once

#include "random/generator.hpp"

namespace bootjack {

// Number 0 is always the data as they are. The others are random, or all the rest in turn.
struct Numbering {
    std::uint32_t total = 0;  // of the arrangements, if they are enumerated
    // Coprime to the total. It scatters the ranks, so that the first few are like the whole.
    std::uint32_t stride = 1;

    bool is_exact() const { return total != 0; }
    std::uint64_t rank(std::uint64_t number) const {
        return is_exact() ? number % total * stride % total : 0;
    }
};

// Takes the lowest digit off a number in mixed radix.
inline std::uint64_t take_digit(std::uint64_t& number, std::uint64_t radix) {
    const std::uint64_t digit = number % radix;
    number /= radix;
    return digit;
}

// Uniform below the bound, by Lemire's method: the high half of a 32-bit word times the bound, with
// the 2^32 mod bound words rejected that would make some results more likely.
inline std::uint32_t draw_below(Generator& generator, std::uint32_t bound) {
    for (;;) {
        const std::uint64_t product = (generator.next() >> 32) * bound;
        const auto low = static_cast<std::uint32_t>(product);
        if (low >= bound || low >= (0u - bound) % bound)
            return static_cast<std::uint32_t>(product >> 32);
    }
}

}  // namespace bootjack
