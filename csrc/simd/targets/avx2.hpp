// The operations of scalar.hpp, in AVX2.
#pragma once

#include <cstring>

#include "simd/targets/x86.hpp"

namespace {

constexpr const char* kTargetName = "avx2";
constexpr std::size_t kWidth = 4;
using Words = __m256i;
using Reals = __m256d;

inline Words load(const std::uint64_t* p) {
    return _mm256_load_si256(reinterpret_cast<const Words*>(p));
}
inline void store(std::uint64_t* p, Words a) { _mm256_store_si256(reinterpret_cast<Words*>(p), a); }
inline Words broadcast(std::uint64_t a) { return _mm256_set1_epi64x(static_cast<long long>(a)); }
inline Words add(Words a, Words b) { return _mm256_add_epi64(a, b); }
inline Words exclusive_or(Words a, Words b) { return _mm256_xor_si256(a, b); }
template <int k>
Words shift_left(Words a) {
    return _mm256_slli_epi64(a, k);
}
template <int k>
Words shift_right(Words a) {
    return _mm256_srli_epi64(a, k);
}
template <int k>
Words rotate_left(Words a) {
    return _mm256_or_si256(_mm256_slli_epi64(a, k), _mm256_srli_epi64(a, 64 - k));
}
inline Words multiply_low_halves(Words a, Words b) { return _mm256_mul_epu32(a, b); }
inline Words join_high_halves(Words a, Words b) {
    return _mm256_blend_epi32(_mm256_shuffle_epi32(a, 0xB1), b, 0xAA);
}
inline bool any_low_half_below(Words a, Words b, Words limit) {
    const Words least = _mm256_min_epu32(a, b);
    return _mm256_movemask_epi8(_mm256_cmpeq_epi32(_mm256_max_epu32(least, limit), least)) != -1;
}
inline Words both(Words a, Words b) { return _mm256_and_si256(a, b); }
using ByteTable = __m256i;
inline ByteTable byte_table(const std::uint8_t* p) {
    return _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(p)));
}
inline Words look_up(ByteTable table, Words a) { return _mm256_shuffle_epi8(table, a); }
inline Words choose(Words a, Words b, Words otherwise, Words greater) {
    return _mm256_blendv_epi8(otherwise, greater, _mm256_cmpgt_epi8(a, b));
}
inline std::uint64_t high_bits(Words a) {
    return static_cast<std::uint32_t>(_mm256_movemask_epi8(a));
}
inline Reals load(const double* p) { return _mm256_load_pd(p); }
inline Reals load_unaligned(const double* p) { return _mm256_loadu_pd(p); }
inline void store(double* p, Reals a) { _mm256_store_pd(p, a); }
inline Reals add(Reals a, Reals b) { return _mm256_add_pd(a, b); }
inline Reals broadcast(double a) { return _mm256_set1_pd(a); }
inline Reals widen(const std::uint8_t* p) {
    int bytes;
    std::memcpy(&bytes, p, sizeof bytes);
    return _mm256_cvtepi32_pd(_mm_cvtepu8_epi32(_mm_cvtsi32_si128(bytes)));
}
inline Reals subtract(Reals a, Reals b) { return _mm256_sub_pd(a, b); }
inline Reals multiply(Reals a, Reals b) { return _mm256_mul_pd(a, b); }
inline Reals divide(Reals a, Reals b) { return _mm256_div_pd(a, b); }
inline Reals larger(Reals a, Reals b) { return _mm256_max_pd(a, b); }
inline Reals square_root(Reals a) { return _mm256_sqrt_pd(a); }
inline Reals as_reals(Words a) { return _mm256_castsi256_pd(a); }
inline Words as_words(Reals a) { return _mm256_castpd_si256(a); }
using Integers = __m256i;
constexpr std::size_t kIntegerWidth = 8;
inline Integers load(const std::int32_t* p) {
    return _mm256_load_si256(reinterpret_cast<const Integers*>(p));
}
inline void store(std::int32_t* p, Integers a) {
    _mm256_store_si256(reinterpret_cast<Integers*>(p), a);
}
inline Integers add_integers(Integers a, Integers b) { return _mm256_add_epi32(a, b); }
inline Integers add_counts(Integers a, const std::uint8_t* p) {
    const __m128i bytes = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(p));
    return add_integers(a, _mm256_cvtepu8_epi32(bytes));
}
inline Reals widen(const std::int32_t* p) {
    return _mm256_cvtepi32_pd(_mm_load_si128(reinterpret_cast<const __m128i*>(p)));
}

// For each choice among four values, the halves that bring the chosen ones to the front.
constexpr struct Packing {
    alignas(32) std::uint64_t order[16][4] = {};
    std::size_t count[16] = {};

    constexpr Packing() {
        for (std::size_t chosen = 0; chosen < 16; ++chosen) {
            for (std::uint64_t i = 0; i < 4; ++i) {
                if (chosen >> i & 1) order[chosen][count[chosen]++] = 2 * i | (2 * i + 1) << 32;
            }
        }
    }
} kPacking;

inline unsigned at_most(Reals a, Reals b) {
    return static_cast<unsigned>(_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LE_OQ)));
}
inline std::size_t pack(Reals x, unsigned chosen, double* out) {
    _mm256_storeu_pd(
        out, as_reals(_mm256_permutevar8x32_epi32(as_words(x), load(kPacking.order[chosen]))));
    return kPacking.count[chosen];
}

}  // namespace
