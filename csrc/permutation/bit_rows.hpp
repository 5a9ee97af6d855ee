// A bit for each row in each of kLanes resamples.
#pragma once

#include <cstring>

#include "simd/kernels.hpp"

namespace bootjack {

// Eight rows: a byte for each lane. Words are only ever treated byte by byte.
struct alignas(16) BitRows {
    std::uint64_t word[kLanes / 8];

    std::uint8_t* lanes() { return reinterpret_cast<std::uint8_t*>(word); }
    const std::uint8_t* lanes() const { return reinterpret_cast<const std::uint8_t*>(word); }
};

constexpr std::uint64_t kEachByte = 0x0101010101010101;

inline std::size_t bit_rows_for(std::size_t rows) { return (rows + 7) / 8; }

inline bool has_bit(const BitRows* bits, std::size_t row, std::size_t lane) {
    return bits[row / 8].lanes()[lane] >> (row % 8) & 1;
}

inline void flip_bit(BitRows* bits, std::size_t row, std::size_t lane, bool flips = true) {
    bits[row / 8].lanes()[lane] ^= static_cast<std::uint8_t>(flips << (row % 8));
}

// Writes the bits as counts of 0 and 1.
inline void unpack(const BitRows* bits, std::size_t rows, CountRow* out) {
    const auto write = [&](std::size_t at, std::size_t count) {
        const BitRows eight = bits[at];
        for (std::size_t bit = 0; bit < count; ++bit) {
            BitRows row;
            for (std::size_t w = 0; w < kLanes / 8; ++w)
                row.word[w] = eight.word[w] >> bit & kEachByte;
            std::memcpy(out[8 * at + bit].lane, row.word, kLanes);
        }
    };
    for (std::size_t at = 0; at < rows / 8; ++at) write(at, 8);
    if (rows % 8) write(rows / 8, rows % 8);
}

}  // namespace bootjack
