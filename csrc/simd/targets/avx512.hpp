// The operations of scalar.hpp, in AVX-512.
#pragma once

#include "simd/targets/x86.hpp"

namespace {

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

inline unsigned at_most(Reals a, Reals b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
inline std::size_t pack(Reals x, unsigned chosen, double* out) {
    _mm512_storeu_pd(out, _mm512_maskz_compress_pd(static_cast<__mmask8>(chosen), x));
    return static_cast<std::size_t>(_mm_popcnt_u32(chosen));
}

}  // namespace
