#include "random/variates.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "numeric/elementary.hpp"

namespace bootjack {
namespace {

// 256 layers of equal area under exp(-x^2 / 2) (Marsaglia and Tsang 2000).
struct Ziggurat {
    static constexpr std::size_t kLayers = 256;
    static constexpr double kTail = 3.6541528853610088;
    static constexpr double kArea = 0.004928673233974655;
    std::array<double, kLayers + 1> edge{}, height{};

    Ziggurat() {
        edge[1] = kTail;
        height[1] = portable::exp(-0.5 * kTail * kTail);
        edge[0] = kArea / height[1];
        for (std::size_t i = 2; i < kLayers; ++i) {
            height[i] = height[i - 1] + kArea / edge[i - 1];
            edge[i] = std::sqrt(-2 * portable::log(height[i]));
        }
        height[kLayers] = 1;
    }
};
const Ziggurat ziggurat;

double normal_tail(Generator& generator) {
    for (;;) {
        const double excess = -portable::log(generator.uniform()) / Ziggurat::kTail;
        if (-2 * portable::log(generator.uniform()) > excess * excess)
            return Ziggurat::kTail + excess;
    }
}

inline double standard_normal(Generator& generator) {
    for (;;) {
        const std::uint64_t word = generator.next();
        const std::size_t layer = word % Ziggurat::kLayers;
        const double x = (2 * Generator::to_uniform(word) - 1) * ziggurat.edge[layer];
        if (std::abs(x) < ziggurat.edge[layer + 1]) return x;
        if (layer == 0) return std::copysign(normal_tail(generator), x);
        const double low = ziggurat.height[layer], high = ziggurat.height[layer + 1];
        if (low + generator.uniform() * (high - low) < portable::exp(-0.5 * x * x)) return x;
    }
}

// log(k!) less Stirling's approximation at k + 1.
double stirling_error(double k) {
    const double m = k + 1;
    if (k < 15) {
        double factorial = 1;
        for (double i = 2; i <= k; ++i) factorial *= i;
        return portable::log(factorial) - (k + 0.5) * portable::log(m) + m - 0.91893853320467274;
    }
    const double r = 1 / (m * m);
    return (1. / 12 - (1. / 360 - (1. / 1260 - r / 1680) * r) * r) / m;
}

// Counts successes by the geometric gaps between them: quick when few are expected.
std::uint64_t sparse_binomial(Generator& generator, double trials, double probability) {
    const double log_failure = portable::log1p(-probability);
    std::uint64_t successes = 0;
    for (double used = 0;; ++successes) {
        used += std::floor(portable::log(generator.uniform()) / log_failure) + 1;
        if (used > trials) return successes;
    }
}

// Transformed rejection with squeeze (Hörmann 1993), for p <= 1/2 and n p >= 10.
std::uint64_t dense_binomial(Generator& generator, double n, double p) {
    const double spread = std::sqrt(n * p * (1 - p));
    const double b = 1.15 + 2.53 * spread;
    const double a = -0.0873 + 0.0248 * b + 0.01 * p;
    for (;;) {
        const double u = generator.uniform() - 0.5, v = generator.uniform();
        const double margin = 0.5 - std::abs(u);
        const double k = std::floor((2 * a / margin + b) * u + n * p + 0.5);
        if (k < 0 || k > n) continue;
        if (margin >= 0.07 && v <= 0.92 - 4.2 / b) return static_cast<std::uint64_t>(k);
        const double mode = std::floor((n + 1) * p), odds = p / (1 - p);
        const double log_ratio_to_mode =
            (mode + 0.5) * portable::log((mode + 1) / (odds * (n - mode + 1))) +
            (n + 1) * portable::log1p((k - mode) / (n - k + 1)) +
            (k + 0.5) * portable::log(odds * (n - k + 1) / (k + 1)) + stirling_error(mode) +
            stirling_error(n - mode) - stirling_error(k) - stirling_error(n - k);
        const double hat = (2.83 + 5.1 / b) * spread / (a / (margin * margin) + b);
        if (portable::log(v * hat) <= log_ratio_to_mode) return static_cast<std::uint64_t>(k);
    }
}

// Marsaglia and Tsang (2000), "A simple method for generating gamma variables". Negative if the
// candidate is refused.
inline double gamma_candidate(const GammaShape& shape, double x, double u) {
    const double root = 1 + shape.c * x, v = root * root * root, square = x * x;
    if (root <= 0) return -1;
    // The log of the acceptance chance is at least -x^4 / (108 d min(1, root)), by Taylor's
    // theorem. Unlike the paper's squeeze, this tightens as the shape grows.
    if (square * square < (1 - u) * 108 * shape.d * std::min(1.0, root)) return shape.d * v;
    return portable::log(u) < 0.5 * square + shape.d * (1 - v + portable::log(v)) ? shape.d * v
                                                                                  : -1;
}

}  // namespace

double gamma_variate(Generator& generator, const GammaShape& shape) {
    for (;;) {
        const double x = standard_normal(generator);
        if (const double value = gamma_candidate(shape, x, generator.uniform()); value >= 0)
            return value;
    }
}

double settle_gamma(std::uint64_t& spare, const GammaShape& shape, double normal, double uniform) {
    if (const double value = gamma_candidate(shape, normal, uniform); value >= 0) return value;
    Generator generator{Key(split_mix(spare))};
    return gamma_variate(generator, shape);
}

double normal_variate(Generator& generator) { return standard_normal(generator); }

double beta_variate(Generator& generator, double a, double b) {
    const GammaShape of_a = gamma_shape(a), of_b = gamma_shape(b);
    const double first = gamma_variate(generator, of_a);
    return first / (first + gamma_variate(generator, of_b));
}

std::uint64_t binomial_variate(Generator& generator, std::uint64_t trials, double probability) {
    if (trials == 0 || !(probability > 0)) return 0;
    if (probability > 0.5) return trials - binomial_variate(generator, trials, 1 - probability);
    const auto n = static_cast<double>(trials);
    return n * probability < 10 ? sparse_binomial(generator, n, probability)
                                : dense_binomial(generator, n, probability);
}

}  // namespace bootjack
