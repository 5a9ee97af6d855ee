// The few vector operations that the kernels need, for the target this file is compiled for.
// Everything has internal linkage, so that targets cannot leak into one another.
#pragma once

#include <cstring>

#include "simd/bits.hpp"

#if defined(BOOTJACK_TARGET_avx512)
#include "simd/targets/avx512.hpp"
#elif defined(BOOTJACK_TARGET_avx2)
#include "simd/targets/avx2.hpp"
#elif defined(BOOTJACK_TARGET_neon)
#include "simd/targets/neon.hpp"
#else
#include "simd/targets/scalar.hpp"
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
