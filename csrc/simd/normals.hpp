// Normal variates by the Box-Muller transform, which has no branch. The logarithm, sine and cosine
// are Taylor polynomials, good to 1e-13, because a library's would differ between vector widths.
#pragma once

#include "simd/xoshiro.hpp"

namespace bootjack {
namespace {

constexpr std::uint64_t kBitsOfOne = 0x3FF0000000000000;

// Coefficients from the highest power down.
template <std::size_t size>
Reals polynomial(const double (&coefficients)[size], Reals x) {
    Reals sum = broadcast(coefficients[0]);
    for (std::size_t k = 1; k < size; ++k) sum = add(multiply(sum, x), broadcast(coefficients[k]));
    return sum;
}

inline Reals between_one_and_two(Words word) {
    return as_reals(add(shift_right<12>(word), broadcast(kBitsOfOne)));
}

// Splits u into 2^e m with m near 1; log m is twice the inverse tanh of (m - 1) / (m + 1).
inline Reals negative_log(Reals u) {
    constexpr std::uint64_t kBitsOfRootHalf = 0x3FE6A09E667F3BCD, kBitsOfTwoTo52 = 0x433ULL << 52;
    constexpr double kSeries[] = {2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3, 2.};
    const Words bits = add(as_words(u), broadcast(kBitsOfOne - kBitsOfRootHalf));
    const Reals halvings = subtract(
        broadcast(0x1p52 + 1023), as_reals(add(shift_right<52>(bits), broadcast(kBitsOfTwoTo52))));
    const Reals m =
        as_reals(add(shift_right<12>(shift_left<12>(bits)), broadcast(kBitsOfRootHalf)));
    const Reals s = divide(subtract(m, broadcast(1.0)), add(m, broadcast(1.0)));
    return subtract(multiply(halvings, broadcast(0.6931471805599453)),
                    multiply(s, polynomial(kSeries, multiply(s, s))));
}

inline Reals with_sign_of(Words sign, Reals a) {
    return as_reals(exclusive_or(as_words(a), shift_left<63>(sign)));
}

// For an angle within 45 degrees of 0, cos -+ sin sweeps one quadrant at radius sqrt(2), and two
// random signs give the others.
void normals(LaneGenerators& generators, SumRow* rows, std::size_t pairs) {
    constexpr double kSine[] = {1. / 6227020800, -1. / 39916800, 1. / 362880, -1. / 5040,
                                1. / 120,        -1. / 6,        1.};
    constexpr double kCosine[] = {-1. / 87178291200, 1. / 479001600, -1. / 3628800, 1. / 40320,
                                  -1. / 720,         1. / 24,        -1. / 2,       1.};
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
        Xoshiro generator(generators, lane);
        // Two passes, because one chain of dependent operations would be too long to overlap.
        for (std::size_t pair = 0; pair < pairs; ++pair) {
            const Reals u = subtract(broadcast(2.0), between_one_and_two(generator.next()));
            store(rows[2 * pair].lane + lane, negative_log(u));
        }
        for (std::size_t pair = 0; pair < pairs; ++pair) {
            double *const first = rows[2 * pair].lane + lane, *const second =
                                                                  rows[2 * pair + 1].lane + lane;
            const Words word = generator.next();
            const Reals radius = square_root(load(first));
            const Reals angle = multiply(subtract(between_one_and_two(word), broadcast(1.5)),
                                         broadcast(1.5707963267948966));
            const Reals square = multiply(angle, angle);
            const Reals sine = multiply(angle, polynomial(kSine, square));
            const Reals cosine = polynomial(kCosine, square);
            store(first, with_sign_of(word, multiply(radius, subtract(cosine, sine))));
            store(second, with_sign_of(shift_right<1>(word), multiply(radius, add(cosine, sine))));
        }
        generator.save(generators, lane);
    }
}

}  // namespace
}  // namespace bootjack
