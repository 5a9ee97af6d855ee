#include "random/variates.hpp"

#include <algorithm>
#include <array>
#include <cmath>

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
        height[1] = std::exp(-0.5 * kTail * kTail);
        edge[0] = kArea / height[1];
        for (std::size_t i = 2; i < kLayers; ++i) {
            height[i] = height[i - 1] + kArea / edge[i - 1];
            edge[i] = std::sqrt(-2 * std::log(height[i]));
        }
        height[kLayers] = 1;
    }
};
const Ziggurat ziggurat;

double normal_tail(Generator& generator) {
    for (;;) {
        const double excess = -std::log(generator.uniform()) / Ziggurat::kTail;
        if (-2 * std::log(generator.uniform()) > excess * excess) return Ziggurat::kTail + excess;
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
        if (low + generator.uniform() * (high - low) < std::exp(-0.5 * x * x)) return x;
    }
}

// Marsaglia and Tsang (2000), "A simple method for generating gamma variables".
class Gamma {
   public:
    explicit Gamma(double shape) : d_(shape - 1. / 3), c_(1 / std::sqrt(9 * d_)) {}

    double draw(Generator& generator) const {
        for (;;) {
            const double x = standard_normal(generator), root = 1 + c_ * x;
            if (root <= 0) continue;
            const double v = root * root * root, u = generator.uniform(), square = x * x;
            // The log of the acceptance chance is at least -x^4 / (108 d min(1, root)), by Taylor's
            // theorem. Unlike the paper's squeeze, this tightens as the shape grows.
            if (square * square < (1 - u) * 108 * d_ * std::min(1.0, root)) return d_ * v;
            if (std::log(u) < 0.5 * square + d_ * (1 - v + std::log(v))) return d_ * v;
        }
    }

   private:
    double d_, c_;
};

}  // namespace

double normal_variate(Generator& generator) { return standard_normal(generator); }

double beta_variate(Generator& generator, double a, double b) {
    const Gamma gamma_a(a), gamma_b(b);
    const double first = gamma_a.draw(generator);
    return first / (first + gamma_b.draw(generator));
}

}  // namespace bootjack
