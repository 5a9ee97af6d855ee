// Kachitvichyanukul and Schmeiser (1988), "Binomial random variate generation".
#include <algorithm>
#include <cmath>
#include <cstdint>

#include "r/variates.hpp"

namespace bootjack::r {
namespace {

// With a probability of at most a half.
struct Trials {
    double n, p, q;

    // The probability of k successes over that of k - 1.
    double mass_ratio(double k) const {
        const double odds = p / q;
        return odds * (n + 1) / k - odds;
    }
};

double power(double base, std::uint32_t exponent) {
    double product = 1;
    for (; exponent; exponent >>= 1, base *= base) {
        if (exponent & 1) product *= base;
    }
    return product;
}

// Algorithm BINV. It starts again if rounding leaves some of the uniform unspent far in the tail.
double by_inversion(Stream& stream, const Trials& trials) {
    const double none = power(trials.q, static_cast<std::uint32_t>(trials.n));
    for (;;) {
        double unspent = stream.uniform(), mass = none;
        for (int k = 0; k <= 111; mass *= trials.mass_ratio(++k)) {
            if (unspent < mass) return k;
            unspent -= mass;
        }
    }
}

// What Stirling's formula lacks of log Gamma(x).
double stirling_remainder(double x) {
    double series = 0;
    for (const double term : {140., 99., 132., 462., 13860.}) series = term - series / (x * x);
    return series / x / 166320;
}

// Algorithm BTPE: rejection from a hat made of a triangle that lies under the distribution, two
// parallelograms on its sides, and an exponential on each tail. Heights are relative to the mode's.
class Hat {
   public:
    Hat(const Trials& trials, BinomialKind kind)
        : trials_(trials),
          kind_(kind),
          peak_(trials.n * trials.p + trials.p),
          mode_(std::floor(peak_)),
          centre_(mode_ + 0.5),
          variance_(trials.n * trials.p * trials.q),
          radius_(std::floor(2.195 * std::sqrt(variance_) - 4.6 * trials.q) + 0.5),
          thickness_(0.134 + 20.5 / (15.3 + mode_)),
          left_(centre_ - radius_),
          right_(centre_ + radius_),
          left_decay_(decay((peak_ - left_) / (peak_ - left_ * trials.p))),
          right_decay_(decay((right_ - peak_) / (right_ * trials.q))),
          body_area_(radius_ * (1 + thickness_ + thickness_)),
          area_with_left_(body_area_ + thickness_ / left_decay_),
          area_(area_with_left_ + thickness_ / right_decay_) {}

    double draw(Stream& stream) const {
        for (;;) {
            const double u = stream.uniform() * area_, v = stream.uniform();
            if (u <= radius_) return std::trunc(centre_ - radius_ * v + u);
            const Point point = outside_triangle(u, v);
            const bool is_possible =
                point.k >= 0 && point.k <= trials_.n && point.height > 0 && point.height <= 1;
            if (is_possible && is_under_distribution(point)) return point.k;
        }
    }

   private:
    struct Point {
        double k, height;
    };

    static double decay(double a) { return a * (1 + 0.5 * a); }

    Point outside_triangle(double u, double v) const {
        if (u <= body_area_) {
            const double x = left_ + (u - radius_) / thickness_;
            return {std::trunc(x), v * thickness_ + 1 - std::abs(centre_ - x) / radius_};
        }
        if (u <= area_with_left_) {
            return {std::trunc(left_ + std::log(v) / left_decay_),
                    v * (u - body_area_) * left_decay_};
        }
        return {std::trunc(right_ - std::log(v) / right_decay_),
                v * (u - area_with_left_) * right_decay_};
    }

    bool is_under_distribution(Point point) const {
        const double gap = std::abs(point.k - mode_);
        if (gap <= 20 || gap >= variance_ / 2 - 1) return point.height <= height_at(point.k);
        // The logarithm of the height is within `margin` of the normal curve's. R's draws
        // show that its square of the gap wraps round at 32 bits.
        const auto steps = static_cast<std::uint32_t>(gap);
        const double normal_curve = static_cast<std::int32_t>(0 - steps * steps) / (2 * variance_);
        const double margin =
            gap / variance_ * ((gap * (gap / 3 + 0.625) + 1. / 6) / variance_ + 0.5);
        const double level = std::log(point.height);
        return level < normal_curve - margin ||
               (level <= normal_curve + margin && level <= log_height_at(point.k));
    }

    double height_at(double k) const {
        double height = 1;
        for (double i = mode_ + 1; i <= k; ++i) height *= trials_.mass_ratio(i);
        for (double i = k + 1; i <= mode_; ++i) height /= trials_.mass_ratio(i);
        return height;
    }

    // The height is a ratio of four factorials, which are the gamma functions of these numbers.
    double log_height_at(double k) const {
        const auto [n, p, q] = trials_;
        const double mode_hits = mode_ + 1, mode_misses = n + 1 - mode_;
        const double hits = k + 1, misses = n - k + 1;
        const double divisors = stirling_remainder(hits) + stirling_remainder(misses);
        return centre_ * std::log(mode_hits / hits) +
               (n - mode_ + 0.5) * std::log(mode_misses / misses) +
               (k - mode_) * std::log(misses * p / (hits * q)) + stirling_remainder(mode_hits) +
               stirling_remainder(mode_misses) +
               (kind_ == BinomialKind::published ? divisors : -divisors);
    }

    Trials trials_;
    BinomialKind kind_;
    double peak_, mode_, centre_, variance_, radius_, thickness_, left_, right_;
    double left_decay_, right_decay_, body_area_, area_with_left_, area_;
};

}  // namespace

double binomial(Stream& stream, double size, double probability, BinomialKind kind) {
    if (size == 0 || probability == 0 || probability == 1) return size * probability;
    const double rarer = std::min(probability, 1 - probability);
    const Trials trials{size, rarer, 1 - rarer};
    const double count =
        size * rarer < 30 ? by_inversion(stream, trials) : Hat(trials, kind).draw(stream);
    return probability > 0.5 ? size - count : count;
}

}  // namespace bootjack::r
