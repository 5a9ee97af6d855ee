// The inner loop of the uniform tolerance bound (tolerance/uniform.hpp). It is written plainly, for
// the compiler to vectorize, and has internal linkage like the other kernels.
#pragma once

#include <math.h>

#include <cstring>

#include "simd/kernels.hpp"

namespace bootjack {
namespace {

inline float root_of(float x) { return sqrtf(x); }
inline double root_of(double x) { return sqrt(x); }

// Without a branch. In single precision, rounding could leave a total of 0.
inline float positive_part(float x) { return (x + fabsf(x)) / 2 + 1e-15F; }
inline double positive_part(double x) { return (x + fabs(x)) / 2; }

template <class Real>
struct Studentized {
    Real sd, error, shares[4];

    // A source with weight v in the mean has about 1 / v levels, which gives its part in the error
    // of sd.
    BOOTJACK_ALWAYS_INLINE Studentized(const Real* raw, const Real* weights, Real score) {
        // With few replicates the error is often overestimated, and the interaction as far below 0.
        // Pooling the two, which keeps the total sum of squares, stops that from widening the
        // bound.
        const Real excess = positive_part(-raw[2]) * ((1 - weights[2]) / (1 - weights[3]));
        const Real estimates[4] = {positive_part(raw[0]), positive_part(raw[1]),
                                   positive_part(raw[2]), positive_part(raw[3] - excess)};
        Real variance = 0, of_mean = 0, of_variance = 0;
        for (std::size_t k = 0; k < 4; ++k) {
            shares[k] = weights[k] * estimates[k];
            variance += estimates[k];
            of_mean += shares[k];
            of_variance += shares[k] * estimates[k];
        }
        sd = root_of(variance);
        error = root_of(of_mean + score * score / 2 * of_variance / variance);
        const Real inverse = 1 / of_mean;
        for (Real& share : shares) share *= inverse;
    }
};

constexpr std::size_t count_terms(std::size_t variables, std::size_t degree) {
    return variables == 1 || degree == 0
               ? 1
               : count_terms(variables - 1, degree) + count_terms(variables, degree - 1);
}

// A homogeneous polynomial by Horner's rule, unrolled.
template <std::size_t variable = 0, std::size_t degree = kDegree, class Real>
BOOTJACK_ALWAYS_INLINE Real polynomial_at(const Real* coefficients, const Real (&shares)[4]) {
    if constexpr (degree == 0) {
        return *coefficients;
    } else if constexpr (variable == 3) {
        return polynomial_at<3, degree - 1>(coefficients, shares) * shares[3];
    } else {
        constexpr std::size_t kWithout = count_terms(3 - variable, degree);
        return polynomial_at<variable + 1, degree>(coefficients, shares) +
               polynomial_at<variable, degree - 1>(coefficients + kWithout, shares) *
                   shares[variable];
    }
}

// To 1e-6, without a branch or a call.
BOOTJACK_ALWAYS_INLINE float quick_asinh(float x) {
    constexpr std::int32_t kBitsOfRootHalf = 0x3F3504F3;
    const float sum = fabsf(x) + sqrtf(1 + x * x);
    std::int32_t bits;
    std::memcpy(&bits, &sum, sizeof bits);
    const std::int32_t exponent = (bits - kBitsOfRootHalf) >> 23;
    bits -= exponent << 23;
    float mantissa;
    std::memcpy(&mantissa, &bits, sizeof bits);
    const float s = (mantissa - 1) / (mantissa + 1), square = s * s;
    const float series = s * (2 + square * (2.F / 3 + square * (2.F / 5 + square * (2.F / 7))));
    return copysignf(static_cast<float>(exponent) * 0.69314718F + series, x);
}

inline void try_surface(const SurfaceTrial& trial, const Forms* all_forms, std::size_t blocks,
                        Outcomes* outcomes) {
    for (std::size_t block = 0; block < blocks; ++block) {
        const Forms& forms = all_forms[block];
        Outcomes out;
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            float mean = 0, estimates[4];
            for (std::size_t j = 0; j < 4; ++j) {
                mean += trial.sd[j] * forms.mean[j][lane];
                float raw = 0;
                for (std::size_t k = 0; k < kProducts; ++k)
                    raw += trial.product[k] * forms.estimate[j][k][lane];
                estimates[j] = raw;
            }
            const Studentized<float> fit(estimates, trial.mean_weights, trial.score);
            const float height = polynomial_at(trial.polynomial, fit.shares);
            const float needed = trial.score * (1 - fit.sd), inverse = 1 / fit.error;
            out.gap[lane] = quick_asinh((needed - mean) * inverse) - height;
            out.gap[kLanes + lane] = quick_asinh((needed + mean) * inverse) - height;
            for (std::size_t j = 0; j < 4; ++j) out.shares[j][lane] = fit.shares[j];
        }
        outcomes[block] = out;
    }
}

}  // namespace
}  // namespace bootjack
