// The gamma distribution, and those that are built on it.
#include <cmath>
#include <initializer_list>

#include "r/variates.hpp"

namespace bootjack::r {
namespace {

// Algorithm GS of Ahrens and Dieter (1974), for shapes below 1: rejection from a power of x up to
// 1, and an exponential beyond. An exponential variate stands for minus the log of a uniform.
double small_gamma(Stream& stream, double shape) {
    const double area = 1 + 0.36787944117144233 * shape;
    for (;;) {
        const double p = area * stream.uniform();
        const double x = p < 1 ? std::exp(std::log(p) / shape) : -std::log((area - p) / shape);
        const double log_hat_over_density = p < 1 ? x : (1 - shape) * std::log(x);
        if (exponential(stream) >= log_hat_over_density) return x;
    }
}

// With no constant term, and the highest power first.
double polynomial(double x, std::initializer_list<double> coefficients) {
    double sum = 0;
    for (const double coefficient : coefficients) sum = (sum + coefficient) * x;
    return sum;
}

// Algorithm GD of Ahrens and Dieter (1982), for shapes from 1. The variate is (s + t / 2)^2, where
// t is nearly normal; what the normal lacks of its density is drawn from a Laplace hat.
class NormalCorrectedGamma {
   public:
    explicit NormalCorrectedGamma(double shape)
        : shape_(shape), s_squared_(shape - 0.5), s_(std::sqrt(s_squared_)) {}

    // R applies the scale in two orders, which round differently.
    double draw(Stream& stream, double scale) const {
        const double t = normal(stream);
        if (t >= 0 || keeps(t, stream.uniform())) return scale * (root(t) * root(t));
        const double excess = root(draw_excess(stream));
        return scale * excess * excess;
    }

   private:
    struct Laplace {
        double centre, spread, height;
    };

    double root(double t) const { return s_ + 0.5 * t; }

    bool keeps(double t, double u) const {
        if ((5.656854 - 12 * s_) * u <= t * t * t) return true;
        return root(t) > 0 && std::log(1 - u) <= log_quotient(t);
    }

    // Of the density of t and the normal density. The sixth coefficient has the sign that gives
    // R's draws.
    double log_quotient(double t) const {
        const double at_zero = polynomial(1 / shape_, {2.424e-4, 2.4511e-4, -7.388e-5, 0.00144121,
                                                       0.00801191, 0.02083148, 0.04166669});
        const double v = t / (2 * s_);
        if (std::abs(v) > 0.25)
            return at_zero - s_ * t + 0.25 * t * t + 2 * s_squared_ * std::log(1 + v);
        return at_zero + 0.5 * t * t *
                             polynomial(v, {0.1233795, -0.1367177, 0.1423657, -0.1662921, 0.2000062,
                                            -0.250003, 0.3333333});
    }

    Laplace hat() const {
        if (shape_ <= 3.686)
            return {0.463 + s_ + 0.178 * s_squared_, 1.235, 0.195 / s_ - 0.079 + 0.16 * s_};
        if (shape_ <= 13.022)
            return {1.654 + 0.0076 * s_squared_, 1.68 / s_ + 0.275, 0.062 / s_ + 0.024};
        return {1.77, 0.75, 0.1515 / s_};
    }

    double draw_excess(Stream& stream) const {
        constexpr double kLeastWithExcess = -0.71874483771719;
        const Laplace laplace = hat();
        for (;;) {
            const double e = exponential(stream), u = 2 * stream.uniform() - 1;
            const double t = laplace.centre + std::copysign(laplace.spread * e, u);
            if (t < kLeastWithExcess) continue;
            const double excess = std::expm1(log_quotient(t)) * std::exp(e - 0.5 * t * t);
            if (excess > 0 && laplace.height * std::abs(u) <= excess) return t;
        }
    }

    double shape_, s_squared_, s_;
};

}  // namespace

double gamma(Stream& stream, double shape, double scale) {
    if (shape == 0 || scale == 0) return 0;
    return shape < 1 ? scale * small_gamma(stream, shape)
                     : NormalCorrectedGamma(shape).draw(stream, scale);
}

// Noncentrality adds twice a Poisson number of degrees of freedom.
double chi_squared(Stream& stream, double df, double noncentrality) {
    const double added = gamma(stream, poisson(stream, noncentrality / 2), 2);
    return added + gamma(stream, df / 2, 2);
}

double student(Stream& stream, double df) {
    const double numerator = normal(stream);
    return std::isinf(df) ? numerator : numerator / std::sqrt(chi_squared(stream, df, 0) / df);
}

}  // namespace bootjack::r
