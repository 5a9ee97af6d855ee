#include "r/variates.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "numeric/normal.hpp"

namespace bootjack::r {
namespace {

constexpr double kInverseRootTwoPi = 0.398942280401432677939946059934;

// The sums of log(2)^k / k! from k = 1, which tend to 1.
constexpr std::array<double, 16> log_two_series() {
    std::array<double, 16> sums{};
    long double term = 1, sum = 0;
    for (std::size_t k = 0; k < sums.size(); ++k) {
        term *= 0.693147180559945309417232121458L / static_cast<long double>(k + 1);
        sums[k] = static_cast<double>(sum += term);
    }
    sums.back() = 1;
    return sums;
}
constexpr auto kLogTwoSeries = log_two_series();

double poisson_by_inversion(Stream& stream, double mean) {
    for (;;) {
        const double u = stream.uniform();
        double probability = std::exp(-mean), cumulative = probability;
        for (int k = 0; k <= 35; ++k) {
            if (u <= cumulative) return k;
            probability *= mean / (k + 1);
            cumulative += probability;
        }
    }
}

// A probability as factor * exp(exponent).
struct Split {
    double exponent, factor;
};

// Algorithm PD of Ahrens and Dieter (1982), for means from 10: a discretized normal, corrected by
// rejection from a Laplace hat.
class NormalCorrectedPoisson {
   public:
    explicit NormalCorrectedPoisson(double mean) : mean_(mean), sd_(std::sqrt(mean)) {}

    double draw(Stream& stream) const {
        const double k = std::floor(mean_ + sd_ * normal(stream));
        if (k >= std::floor(mean_ - 1.1484)) return k;
        if (k >= 0) {
            const double u = stream.uniform(), shortfall = mean_ - k;
            if (6 * mean_ * mean_ * u >= shortfall * shortfall * shortfall) return k;
            const Split p = poisson_mass(k), f = normal_mass(k);
            if (f.factor - u * f.factor <= p.factor * std::exp(p.exponent - f.exponent)) return k;
        }
        return draw_excess(stream);
    }

   private:
    double draw_excess(Stream& stream) const {
        for (;;) {
            const double e = exponential(stream), u = 2 * stream.uniform() - 1;
            const double t = 1.8 + std::copysign(e, u);
            if (t <= -0.6744) continue;
            const double k = std::floor(mean_ + sd_ * t);
            const Split p = poisson_mass(k), f = normal_mass(k);
            const double excess =
                p.factor * std::exp(p.exponent + e) - f.factor * std::exp(f.exponent + e);
            if (0.1069 / mean_ * std::abs(u) <= excess) return k;
        }
    }

    Split poisson_mass(double k) const {
        if (k < 10) {
            double factorial = 1;
            for (double i = 2; i <= k; ++i) factorial *= i;
            return {-mean_, std::pow(mean_, k) / factorial};
        }
        const double twelfth = 1. / 12 / k, stirling = twelfth - 4.8 * twelfth * twelfth * twelfth;
        const double v = (mean_ - k) / k;
        double series = 0;  // the paper's fit to (log(1 + v) - v) / v^2
        for (const double a : {0.125006, -0.1384794, 0.1421878, -0.1661269, 0.2000118, -0.2500068,
                               0.3333333, -0.5}) {
            series = series * v + a;
        }
        const double exponent =
            std::abs(v) <= 0.25 ? k * v * v * series : k * std::log(1 + v) - (mean_ - k);
        return {exponent - stirling, kInverseRootTwoPi / std::sqrt(k)};
    }

    Split normal_mass(double k) const {
        const double b1 = 1. / 24 / mean_, b2 = 0.3 * b1 * b1, c3 = 1. / 7 * b1 * b2;
        const double c2 = b2 - 15 * c3, c1 = b1 - 6 * b2 + 45 * c3, c0 = 1 - b1 + 3 * b2 - 15 * c3;
        const double z = (0.5 - (mean_ - k)) / sd_, x = z * z;
        return {-0.5 * x, kInverseRootTwoPi / sd_ * (((c3 * x + c2) * x + c1) * x + c0)};
    }

    double mean_, sd_;
};

}  // namespace

// Inversion, of a uniform whose precision is extended by a second.
double normal(Stream& stream) {
    const double coarse = std::floor(0x1p27 * stream.uniform());
    return normal_quantile((coarse + stream.uniform()) / 0x1p27);
}

// Algorithm SA of Ahrens and Dieter (1972).
double exponential(Stream& stream) {
    const double log_two = kLogTwoSeries[0];
    double whole = 0, u = 2 * stream.uniform();
    for (; u <= 1; u *= 2) whole += log_two;
    u -= 1;
    if (u <= log_two) return whole + u;
    double least = stream.uniform();
    for (std::size_t k = 0; u > kLogTwoSeries[k]; ++k) least = std::min(least, stream.uniform());
    return whole + least * log_two;
}

double poisson(Stream& stream, double mean) {
    if (mean == 0) return 0;
    return mean < 10 ? poisson_by_inversion(stream, mean)
                     : NormalCorrectedPoisson(mean).draw(stream);
}

// A Poisson whose mean is exponential.
double geometric(Stream& stream, double probability) {
    return poisson(stream, exponential(stream) * ((1 - probability) / probability));
}

}  // namespace bootjack::r
