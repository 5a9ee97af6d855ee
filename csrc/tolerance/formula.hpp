// The margin of the uniform bound, as a formula in the mean squares with a few free constants:
//
//     z sd + sqrt((z sd' - z sd)^2 + q^2 se^2) + the largest excess of any stratum
//
// The first two terms are the large-sample bound: se is the standard error of the centre, and sd'
// an upper confidence limit for sd. A stratum's excess is what its few degrees of freedom add to
// that, in proportion to the root of its mean square less some of the noise in it.
//
// No mean square of a factor is ever subtracted, and the first two terms together rise with each of
// sd, sd' and se. So the margin cannot fall as a factor's levels move apart.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <tuple>
#include <vector>

#include "simd/kernels.hpp"

namespace bootjack {

constexpr std::size_t kMostStrata = 4;

// What the plan and the goal fix, at one value of the covariate. The vectors are by stratum.
struct FormulaTerms {
    double score, critical;
    std::vector<double> df, of_variance, of_centre;
    // What each stratum would need beyond z sd, for a mean square of 1, if it were alone.
    std::vector<double> alone;
    // A stratum, a lower one that measures noise in it, and their ratio if that is all.
    std::vector<std::tuple<std::size_t, std::size_t, double>> noises;

    // Two for q, one for each stratum's excess, and one for each noise.
    std::size_t count_constants() const { return 2 + df.size() + noises.size(); }
};

template <class Real>
class Formula {
   public:
    using ByStratum = std::array<Real, kMostStrata>;
    struct Parts {
        Real plain, allowance;  // z sd, and the rest
    };

    Formula(const FormulaTerms& terms, const std::vector<double>& constants)
        : score_(Real(terms.score)),
          of_sd_(Real(terms.critical * std::abs(constants[0]))),
          of_mean_(Real(terms.critical * constants[1])) {
        const std::size_t count = terms.df.size();
        for (std::size_t j = 0; j < count; ++j) {
            of_variance_[j] = Real(terms.of_variance[j]);
            of_wobble_[j] = Real(2 / terms.df[j]);
            of_centre_[j] = Real(terms.of_centre[j]);
        }
        for (std::size_t j = 0; j < count; ++j) {
            ByStratum unit{};
            unit[j] = 1;
            const Real wanted = Real(constants[2 + j] * terms.alone[j]);
            const Real slope = larger(wanted - large_sample(unit).allowance, 0);
            of_excess_[j][j] = slope * slope;
        }
        std::size_t next = 2 + count;
        for (const auto& [upper, lower, ratio] : terms.noises) {
            const double share = constants[next++];
            of_excess_[upper][lower] = -of_excess_[upper][upper] * Real(share * share * ratio);
        }
    }

    BOOTJACK_ALWAYS_INLINE Parts at(const ByStratum& squares) const {
        const auto signal = [&](std::size_t j) { return sum(times(of_excess_[j], squares)); };
        const Real excess = larger(largest({signal(0), signal(1), signal(2), signal(3)}), 0);
        const Parts parts = large_sample(squares);
        return {parts.plain, parts.allowance + std::sqrt(excess)};
    }

   private:
    // These are written out, and by value, so that loops over data sets are vectorized.
    static Real larger(Real a, Real b) { return a > b ? a : b; }
    static Real largest(ByStratum x) { return larger(larger(x[0], x[1]), larger(x[2], x[3])); }
    static Real sum(ByStratum x) { return (x[0] + x[1]) + (x[2] + x[3]); }
    static ByStratum times(const ByStratum& a, const ByStratum& b) {
        return {a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]};
    }

    BOOTJACK_ALWAYS_INLINE Parts large_sample(const ByStratum& squares) const {
        const ByStratum parts = times(of_variance_, squares), shares = times(of_centre_, squares);
        const Real variance = sum(parts), wobble = sum(times(of_wobble_, times(parts, parts)));
        // The interaction's share is negative, and must not cancel a factor's.
        const Real centre = larger(sum(shares), largest(shares));
        const Real plain = score_ * std::sqrt(variance);
        const Real rise = score_ * std::sqrt(variance + of_sd_ * std::sqrt(wobble)) - plain;
        return {plain, std::sqrt(rise * rise + of_mean_ * of_mean_ * centre)};
    }

    Real score_, of_sd_, of_mean_;
    ByStratum of_variance_{}, of_wobble_{}, of_centre_{};
    std::array<ByStratum, kMostStrata> of_excess_{};
};

}  // namespace bootjack
