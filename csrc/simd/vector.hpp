// The few vector operations that the kernels need, for the target this file is compiled for.
// Everything has internal linkage, so that targets cannot leak into one another.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

#if defined(BOOTJACK_TARGET_avx512) || defined(BOOTJACK_TARGET_avx2)
#include <immintrin.h>
#endif

namespace {

// `count_greater` and `any_greater` compare the 16-bit quarters of words, which must be below 2^15.
constexpr std::uint64_t kEachQuarter = 0x0001000100010001;

#if defined(BOOTJACK_TARGET_avx512)

constexpr const char* kTargetName = "avx512";
constexpr std::size_t kWidth = 8;
using Words = __m512i;
using Reals = __m512d;
// The masked forms avoid GCC 12's false warnings about the unmasked ones' undefined operand.
constexpr __mmask8 kAll = 0xFF;

inline Words load(const std::uint64_t* p) { return _mm512_load_si512(p); }
inline void store(std::uint64_t* p, Words a) { _mm512_store_si512(p, a); }
inline Words broadcast(std::uint64_t a) { return _mm512_set1_epi64(static_cast<long long>(a)); }
inline Words add(Words a, Words b) { return _mm512_add_epi64(a, b); }
inline Words exclusive_or(Words a, Words b) { return _mm512_xor_si512(a, b); }
template <int k>
Words shift_left(Words a) {
    return _mm512_maskz_slli_epi64(kAll, a, k);
}
template <int k>
Words shift_right(Words a) {
    return _mm512_maskz_srli_epi64(kAll, a, k);
}
template <int k>
Words rotate_left(Words a) {
    return _mm512_maskz_rol_epi64(kAll, a, k);
}
inline Words multiply_low_halves(Words a, Words b) { return _mm512_maskz_mul_epu32(kAll, a, b); }
inline Words join_high_halves(Words a, Words b) {
    return _mm512_mask_shuffle_epi32(b, 0x5555, a, _MM_PERM_CDAB);
}
inline bool any_low_half_below(Words a, Words b, Words limit) {
    return _mm512_cmplt_epu32_mask(_mm512_maskz_min_epu32(0xFFFF, a, b), limit) != 0;
}
inline Words both(Words a, Words b) { return _mm512_and_si512(a, b); }
inline Words count_greater(Words sum, Words a, Words b) {
    return _mm512_mask_sub_epi16(sum, _mm512_cmpgt_epi16_mask(a, b), sum, _mm512_set1_epi16(-1));
}
inline bool any_greater(Words a, Words b) { return _mm512_cmpgt_epi16_mask(a, b) != 0; }
inline Reals load(const double* p) { return _mm512_load_pd(p); }
inline Reals load_unaligned(const double* p) { return _mm512_loadu_pd(p); }
inline void store(double* p, Reals a) { _mm512_store_pd(p, a); }
inline Reals add(Reals a, Reals b) { return _mm512_add_pd(a, b); }
inline Reals broadcast(double a) { return _mm512_set1_pd(a); }
inline Reals widen(const std::uint8_t* p) {
    const __m128i bytes = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(p));
    return _mm512_cvtepi64_pd(_mm512_maskz_cvtepu8_epi64(kAll, bytes));
}
inline Reals subtract(Reals a, Reals b) { return _mm512_sub_pd(a, b); }
inline Reals multiply(Reals a, Reals b) { return _mm512_mul_pd(a, b); }
inline Reals divide(Reals a, Reals b) { return _mm512_div_pd(a, b); }
inline Reals larger(Reals a, Reals b) { return _mm512_maskz_max_pd(kAll, a, b); }
inline Reals square_root(Reals a) { return _mm512_maskz_sqrt_pd(kAll, a); }
inline Reals as_reals(Words a) { return _mm512_castsi512_pd(a); }
inline Words as_words(Reals a) { return _mm512_castpd_si512(a); }

#elif defined(BOOTJACK_TARGET_avx2)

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
inline Words count_greater(Words sum, Words a, Words b) {
    return _mm256_sub_epi16(sum, _mm256_cmpgt_epi16(a, b));
}
inline bool any_greater(Words a, Words b) {
    return _mm256_movemask_epi8(_mm256_cmpgt_epi16(a, b)) != 0;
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

#else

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
inline Words greater_bits(Words a, Words b) {
    return (a + (0x7FFF * kEachQuarter - b)) >> 15 & kEachQuarter;
}
inline Words count_greater(Words sum, Words a, Words b) { return sum + greater_bits(a, b); }
inline bool any_greater(Words a, Words b) { return greater_bits(a, b) != 0; }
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

#endif

}  // namespace
