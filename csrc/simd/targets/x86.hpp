// What AVX2 and AVX-512 share.
#pragma once

#include <immintrin.h>

#include <cstddef>
#include <cstdint>

namespace {

inline void count_greater(const void* rows, std::size_t count, const std::int8_t* limits,
                          std::uint8_t* counts) {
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
}

}  // namespace
