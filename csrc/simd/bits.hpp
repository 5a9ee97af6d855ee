// Bytes and bits within a word, on any target.
#pragma once

#include <cstddef>
#include <cstdint>

namespace {

constexpr std::uint64_t kEachByte = 0x0101010101010101;

inline std::size_t lowest_bit(std::uint64_t bits) {
#ifdef __GNUC__
    return static_cast<std::size_t>(__builtin_ctzll(bits));
#else
    std::size_t place = 0;
    while (!(bits >> place & 1)) ++place;
    return place;
#endif
}

}  // namespace
