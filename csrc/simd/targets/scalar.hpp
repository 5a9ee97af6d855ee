// The vector operations, one lane wide. This defines what every other target must give.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "simd/bits.hpp"

namespace {

constexpr const char* kTargetName = "baseline";
constexpr std::size_t kWidth = 1;
using Words = std::uint64_t;
using Reals = double;

inline Words load(const std::uint64_t* p) { return *p; }
inline void store(std::uint64_t* p, Words a) { *p = a; }
inline Words broadcast(std::uint64_t a) { return a; }
inline Words add(Words a, Words b) { return a + b; }
inline Words exclusive_or(Words a, Words b) { return a ^ b; }
template <int k>
Words shift_left(Words a) {
    return a << k;
}
template <int k>
Words shift_right(Words a) {
    return a >> k;
}
template <int k>
Words rotate_left(Words a) {
    return (a << k) | (a >> (64 - k));
}
inline Words low_half(Words a) { return a & 0xFFFFFFFF; }
inline Words multiply_low_halves(Words a, Words b) { return low_half(a) * low_half(b); }
inline Words join_high_halves(Words a, Words b) {
    return shift_right<32>(a) | (shift_right<32>(b) << 32);
}
inline bool any_low_half_below(Words a, Words b, Words limit) {
    return low_half(a) < limit || low_half(b) < limit;
}
inline Words both(Words a, Words b) { return a & b; }
using ByteTable = const std::uint8_t*;
inline ByteTable byte_table(const std::uint8_t* p) { return p; }
// Replaces each byte, which must be below 16, by that entry of the table.
inline Words look_up(ByteTable table, Words a) {
    Words found = 0;
    for (int shift = 0; shift < 64; shift += 8) found |= Words{table[a >> shift & 15]} << shift;
    return found;
}
// Takes each byte from `greater` where the signed byte of `a` is greater than that of `b`.
//
// Signed a > b in eight bytes at once. Where the signs differ, it holds if b is the negative one:
// ~a & b. Where they agree, the low seven bits decide: (128 + low b) - low a is from 1 to 255, so
// it borrows from no neighbour, and its top bit is clear just when low a > low b.
inline Words choose(Words a, Words b, Words otherwise, Words greater) {
    constexpr Words kSigns = 0x80 * kEachByte;
    const Words low_bits_decide = ~((b | kSigns) - (a & ~kSigns));
    const Words mask = (((~a & b) | (~(a ^ b) & low_bits_decide)) >> 7 & kEachByte) * 0xFF;
    return (otherwise & ~mask) | (greater & mask);
}
inline std::uint64_t high_bits(Words a) { return (a >> 7 & kEachByte) * 0x0102040810204080 >> 56; }
inline Reals load(const double* p) { return *p; }
inline Reals load_unaligned(const double* p) { return *p; }
inline void store(double* p, Reals a) { *p = a; }
inline Reals add(Reals a, Reals b) { return a + b; }
inline Reals broadcast(double a) { return a; }
inline Reals widen(const std::uint8_t* p) { return *p; }
inline Reals subtract(Reals a, Reals b) { return a - b; }
inline Reals multiply(Reals a, Reals b) { return a * b; }
inline Reals divide(Reals a, Reals b) { return a / b; }
inline Reals larger(Reals a, Reals b) { return a > b ? a : b; }
inline Reals square_root(Reals a) { return std::sqrt(a); }
inline Reals as_reals(Words a) {
    Reals same;
    std::memcpy(&same, &a, sizeof same);
    return same;
}
inline Words as_words(Reals a) {
    Words same;
    std::memcpy(&same, &a, sizeof same);
    return same;
}
using Integers = std::int32_t;
constexpr std::size_t kIntegerWidth = 1;
inline Integers load(const std::int32_t* p) { return *p; }
inline void store(std::int32_t* p, Integers a) { *p = a; }
inline Integers add_integers(Integers a, Integers b) { return a + b; }
inline Integers add_counts(Integers a, const std::uint8_t* p) { return a + *p; }
inline Reals widen(const std::int32_t* p) { return *p; }

// One bit for each lane.
inline unsigned at_most(Reals a, Reals b) { return a <= b; }
// May write a whole vector, which starts with the chosen values. Returns how many those are.
inline std::size_t pack(Reals x, unsigned chosen, double* out) {
    *out = x;
    return chosen;
}

// Adds to each of 16 counts the number of rows whose signed byte there is greater than the limit.
// The number of rows is even.
inline void count_greater(const void* rows, std::size_t count, const std::int8_t* limits,
                          std::uint8_t* counts) {
    const auto* bytes = static_cast<const std::int8_t*>(rows);
    for (std::size_t row = 0; row < count; ++row, bytes += 16) {
        for (std::size_t i = 0; i < 16; ++i)
            counts[i] = static_cast<std::uint8_t>(counts[i] + (bytes[i] > limits[i]));
    }
}

}  // namespace
