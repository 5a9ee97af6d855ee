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

// Keeps the compiler from spilling a loop's registers for the sake of a call that is seldom made.
#ifdef __GNUC__
#define BOOTJACK_RARELY(condition) __builtin_expect(static_cast<bool>(condition), 0)
#else
#define BOOTJACK_RARELY(condition) (condition)
#endif
// GCC unrolls a short loop before it would have vectorized it.
#if defined(__GNUC__) && !defined(__clang__)
#define BOOTJACK_KEEP_LOOP _Pragma("GCC unroll 1")
#else
#define BOOTJACK_KEEP_LOOP
#endif

namespace {

// `look_up` replaces each byte, which must be below 16, by that entry of a table. `choose` takes
// each byte from its last argument where the signed byte of `a` is greater than that of `b`.
constexpr std::uint64_t kEachByte = 0x0101010101010101;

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
using ByteTable = __m512i;
inline ByteTable byte_table(const std::uint8_t* p) {
    return _mm512_maskz_broadcast_i32x4(0xFFFF,
                                        _mm_load_si128(reinterpret_cast<const __m128i*>(p)));
}
inline Words look_up(ByteTable table, Words a) { return _mm512_shuffle_epi8(table, a); }
inline Words choose(Words a, Words b, Words otherwise, Words greater) {
    return _mm512_mask_blend_epi8(_mm512_cmpgt_epi8_mask(a, b), otherwise, greater);
}
inline std::uint64_t high_bits(Words a) { return _mm512_movepi8_mask(a); }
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
using Integers = __m512i;
constexpr std::size_t kIntegerWidth = 16;
inline Integers load(const std::int32_t* p) { return _mm512_load_si512(p); }
inline void store(std::int32_t* p, Integers a) { _mm512_store_si512(p, a); }
inline Integers add_integers(Integers a, Integers b) { return _mm512_add_epi32(a, b); }
inline Integers add_counts(Integers a, const std::uint8_t* p) {
    const __m128i bytes = _mm_load_si128(reinterpret_cast<const __m128i*>(p));
    return add_integers(a, _mm512_maskz_cvtepu8_epi32(0xFFFF, bytes));
}
inline Reals widen(const std::int32_t* p) {
    return _mm512_maskz_cvtepi32_pd(kAll, _mm256_load_si256(reinterpret_cast<const __m256i*>(p)));
}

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
using ByteTable = const std::uint8_t*;
inline ByteTable byte_table(const std::uint8_t* p) { return p; }
inline Words look_up(ByteTable table, Words a) {
    Words found = 0;
    for (int shift = 0; shift < 64; shift += 8) found |= Words{table[a >> shift & 15]} << shift;
    return found;
}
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

#endif

// Adds to each of 16 counts the number of rows whose signed byte there is greater than the limit.
inline void count_greater(const void* rows, std::size_t count, const std::int8_t* limits,
                          std::uint8_t* counts) {
#if defined(BOOTJACK_TARGET_avx512) || defined(BOOTJACK_TARGET_avx2)
    const __m256i limit =
        _mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(limits)));
    __m256i sum = _mm256_setzero_si256();
    for (std::size_t pair = 0; pair < count / 2; ++pair)
        sum = _mm256_sub_epi8(
            sum,
            _mm256_cmpgt_epi8(_mm256_loadu_si256(static_cast<const __m256i*>(rows) + pair), limit));
    const __m128i both_rows =
        _mm_add_epi8(_mm256_castsi256_si128(sum), _mm256_extracti128_si256(sum, 1));
    auto* const out = reinterpret_cast<__m128i*>(counts);
    _mm_storeu_si128(out, _mm_add_epi8(_mm_loadu_si128(out), both_rows));
#else
    const auto* bytes = static_cast<const std::int8_t*>(rows);
    for (std::size_t row = 0; row < count; ++row, bytes += 16) {
        for (std::size_t i = 0; i < 16; ++i)
            counts[i] = static_cast<std::uint8_t>(counts[i] + (bytes[i] > limits[i]));
    }
#endif
}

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
