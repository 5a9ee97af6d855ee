// The operations of scalar.hpp, in NEON. A vector is a pair of registers: the 32 registers then
// hold as much as AVX2's 16, which the kernels are shaped for, and the halves hide each other's
// latency.
#pragma once

#include <arm_neon.h>

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace {

constexpr const char* kTargetName = "neon";
constexpr std::size_t kWidth = 4;
struct Words {
    uint64x2_t low, high;
};
struct Reals {
    float64x2_t low, high;
};

inline Words load(const std::uint64_t* p) { return {vld1q_u64(p), vld1q_u64(p + 2)}; }
inline void store(std::uint64_t* p, Words a) {
    vst1q_u64(p, a.low);
    vst1q_u64(p + 2, a.high);
}
inline Words broadcast(std::uint64_t a) { return {vdupq_n_u64(a), vdupq_n_u64(a)}; }
inline Words add(Words a, Words b) { return {vaddq_u64(a.low, b.low), vaddq_u64(a.high, b.high)}; }
inline Words exclusive_or(Words a, Words b) {
    return {veorq_u64(a.low, b.low), veorq_u64(a.high, b.high)};
}
template <int k>
Words shift_left(Words a) {
    return {vshlq_n_u64(a.low, k), vshlq_n_u64(a.high, k)};
}
template <int k>
Words shift_right(Words a) {
    return {vshrq_n_u64(a.low, k), vshrq_n_u64(a.high, k)};
}
template <int k>
Words rotate_left(Words a) {
    const Words left = shift_left<k>(a);
    return {vsriq_n_u64(left.low, a.low, 64 - k), vsriq_n_u64(left.high, a.high, 64 - k)};
}
inline uint32x4_t low_halves(Words a) {
    return vuzp1q_u32(vreinterpretq_u32_u64(a.low), vreinterpretq_u32_u64(a.high));
}
inline Words multiply_low_halves(Words a, Words b) {
    const uint32x4_t x = low_halves(a), y = low_halves(b);
    return {vmull_u32(vget_low_u32(x), vget_low_u32(y)), vmull_high_u32(x, y)};
}
inline Words join_high_halves(Words a, Words b) {
    return {vsriq_n_u64(b.low, a.low, 32), vsriq_n_u64(b.high, a.high, 32)};
}
inline bool any_low_half_below(Words a, Words b, Words limit) {
    return vmaxvq_u32(vcltq_u32(vminq_u32(low_halves(a), low_halves(b)), low_halves(limit))) != 0;
}
inline Words both(Words a, Words b) { return {vandq_u64(a.low, b.low), vandq_u64(a.high, b.high)}; }
using ByteTable = uint8x16_t;
inline ByteTable byte_table(const std::uint8_t* p) { return vld1q_u8(p); }
inline Words look_up(ByteTable table, Words a) {
    const auto found = [table](uint64x2_t places) {
        return vreinterpretq_u64_u8(vqtbl1q_u8(table, vreinterpretq_u8_u64(places)));
    };
    return {found(a.low), found(a.high)};
}
inline Words choose(Words a, Words b, Words otherwise, Words greater) {
    const auto is_greater = [](uint64x2_t x, uint64x2_t y) {
        return vreinterpretq_u64_u8(vcgtq_s8(vreinterpretq_s8_u64(x), vreinterpretq_s8_u64(y)));
    };
    return {vbslq_u64(is_greater(a.low, b.low), greater.low, otherwise.low),
            vbslq_u64(is_greater(a.high, b.high), greater.high, otherwise.high)};
}
// Each negative byte becomes its own bit, and three additions of neighbours gather a word's eight.
inline std::uint64_t high_bits(Words a) {
    const auto own_bits = [](uint64x2_t half) {
        return vandq_u8(vcltzq_s8(vreinterpretq_s8_u64(half)),
                        vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201)));
    };
    const uint8x16_t twos = vpaddq_u8(own_bits(a.low), own_bits(a.high));
    const uint8x16_t fours = vpaddq_u8(twos, twos);
    return vgetq_lane_u32(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)), 0);
}
inline Reals load(const double* p) { return {vld1q_f64(p), vld1q_f64(p + 2)}; }
inline Reals load_unaligned(const double* p) { return load(p); }
inline void store(double* p, Reals a) {
    vst1q_f64(p, a.low);
    vst1q_f64(p + 2, a.high);
}
inline Reals add(Reals a, Reals b) { return {vaddq_f64(a.low, b.low), vaddq_f64(a.high, b.high)}; }
inline Reals broadcast(double a) { return {vdupq_n_f64(a), vdupq_n_f64(a)}; }
// A place beyond the table gives zero, so one look-up spreads two bytes over two words.
inline Reals widen(const std::uint8_t* p) {
    constexpr std::uint64_t kZeros = ~std::uint64_t{0xFF};
    static constexpr std::uint64_t kPlaces[] = {kZeros, kZeros | 1, kZeros | 2, kZeros | 3};
    std::uint32_t bytes;
    std::memcpy(&bytes, p, sizeof bytes);
    const Words spread = look_up(vreinterpretq_u8_u32(vdupq_n_u32(bytes)), load(kPlaces));
    return {vcvtq_f64_u64(spread.low), vcvtq_f64_u64(spread.high)};
}
inline Reals subtract(Reals a, Reals b) {
    return {vsubq_f64(a.low, b.low), vsubq_f64(a.high, b.high)};
}
inline Reals multiply(Reals a, Reals b) {
    return {vmulq_f64(a.low, b.low), vmulq_f64(a.high, b.high)};
}
inline Reals divide(Reals a, Reals b) {
    return {vdivq_f64(a.low, b.low), vdivq_f64(a.high, b.high)};
}
// NEON's own maximum treats NaN and signed zeros otherwise.
inline Reals larger(Reals a, Reals b) {
    return {vbslq_f64(vcgtq_f64(a.low, b.low), a.low, b.low),
            vbslq_f64(vcgtq_f64(a.high, b.high), a.high, b.high)};
}
inline Reals square_root(Reals a) { return {vsqrtq_f64(a.low), vsqrtq_f64(a.high)}; }
inline Reals as_reals(Words a) {
    return {vreinterpretq_f64_u64(a.low), vreinterpretq_f64_u64(a.high)};
}
inline Words as_words(Reals a) {
    return {vreinterpretq_u64_f64(a.low), vreinterpretq_u64_f64(a.high)};
}
struct Integers {
    int32x4_t low, high;
};
constexpr std::size_t kIntegerWidth = 8;
inline Integers load(const std::int32_t* p) { return {vld1q_s32(p), vld1q_s32(p + 4)}; }
inline void store(std::int32_t* p, Integers a) {
    vst1q_s32(p, a.low);
    vst1q_s32(p + 4, a.high);
}
inline Integers add_integers(Integers a, Integers b) {
    return {vaddq_s32(a.low, b.low), vaddq_s32(a.high, b.high)};
}
inline Integers add_counts(Integers a, const std::uint8_t* p) {
    const int16x8_t counts = vreinterpretq_s16_u16(vmovl_u8(vld1_u8(p)));
    return {vaddw_s16(a.low, vget_low_s16(counts)), vaddw_high_s16(a.high, counts)};
}
inline Reals widen(const std::int32_t* p) {
    const int32x4_t a = vld1q_s32(p);
    return {vcvtq_f64_s64(vmovl_s32(vget_low_s32(a))), vcvtq_f64_s64(vmovl_high_s32(a))};
}

inline unsigned at_most(Reals a, Reals b) {
    static constexpr std::uint32_t kOwnBits[] = {1, 2, 4, 8};
    const uint32x4_t holds = low_halves({vcleq_f64(a.low, b.low), vcleq_f64(a.high, b.high)});
    return vaddvq_u32(vandq_u32(holds, vld1q_u32(kOwnBits)));
}
// In each half, the second value moves to the front unless the first is chosen.
inline std::size_t pack(Reals x, unsigned chosen, double* out) {
    static constexpr std::uint64_t kKeepsFirst[] = {0, 0, ~std::uint64_t{0}, ~std::uint64_t{0}};
    const auto pack_half = [](float64x2_t half, std::size_t bits, double* to) {
        vst1q_f64(
            to, vbslq_f64(vld1q_u64(kKeepsFirst + 2 * (bits & 1)), half, vdupq_laneq_f64(half, 1)));
        return (bits & 1) + (bits >> 1 & 1);
    };
    const std::size_t count = pack_half(x.low, chosen, out);
    return count + pack_half(x.high, chosen >> 2, out + count);
}

inline void count_greater(const void* rows, std::size_t count, const std::int8_t* limits,
                          std::uint8_t* counts) {
    const auto* const bytes = static_cast<const std::int8_t*>(rows);
    const int8x16_t limit = vld1q_s8(limits);
    uint8x16_t even = vld1q_u8(counts), odd = vdupq_n_u8(0);
    for (std::size_t row = 0; row < count; row += 2) {
        even = vsubq_u8(even, vcgtq_s8(vld1q_s8(bytes + 16 * row), limit));
        odd = vsubq_u8(odd, vcgtq_s8(vld1q_s8(bytes + 16 * row + 16), limit));
    }
    vst1q_u8(counts, vaddq_u8(even, odd));
}

}  // namespace
