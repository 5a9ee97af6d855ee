#include "numeric/noncentral_t.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/normal.hpp"

namespace bootjack {
namespace {

// By Stirling's series. std::lgamma writes a global, so threads cannot share it.
double log_gamma(double x) {
    double shifted_out = 1;
    for (; x < 10; ++x) shifted_out *= x;
    const double r = 1 / (x * x);
    const double series =
        (1. / 12 - (1. / 360 - (1. / 1260 - (1. / 1680 - r / 1188) * r) * r) * r) / x;
    const double stirling = (x - 0.5) * std::log(x) - x + 0.91893853320467274 + series;
    return shifted_out == 1 ? stirling : stirling - std::log(shifted_out);
}

// I_x(a, b) over x^a (1 - x)^b / (a B(a, b)), by the continued fraction DLMF 8.17.22. It
// converges quickly below the mean.
double beta_fraction(double x, double a, double b) {
    double numerator[2] = {0, 1}, denominator[2] = {1, 1};
    const auto extend = [&](double top, double bottom) {
        // Scaling the whole step by `bottom` leaves the ratio as it is, and saves a division.
        for (double* part : {numerator, denominator}) {
            const double next = bottom * part[1] + top * part[0];
            part[0] = bottom * part[1];
            part[1] = next;
        }
    };
    for (double m = 0, previous = 0; m < 1e6; ++m) {
        extend(-(a + m) * (a + b + m) * x, (a + 2 * m) * (a + 2 * m + 1));
        extend((m + 1) * (b - m - 1) * x, (a + 2 * m + 1) * (a + 2 * m + 2));
        const double scale = 1 / denominator[1];
        for (double* part : {numerator, denominator}) {
            part[0] *= scale;
            part[1] *= scale;
        }
        if (!(std::abs(numerator[1] - previous) > 1e-13 * numerator[1])) break;
        previous = numerator[1];
    }
    return numerator[1];
}

// With x = t^2 / (t^2 + df) and m half the squared noncentrality, the tail is a mixture over
// j = 0, 1/2, 1, ... of 1 - I_x(j + 1/2, df / 2), with weights exp(-m) m^j / (2 j!). The whole and
// the half-whole j each form one of these series, whose terms follow by recurrence.
struct Series {
    double j, weight, beta_tail, beta_step, sum = 0;

    Series(double first, double m, double x, double y, double b) : j(first) {
        const double a = j + 0.5;
        weight = 0.5 * std::exp((j > 0 ? j * std::log(m) : 0) - m - log_gamma(j + 1));
        beta_step = std::exp(a * std::log(x) + b * std::log(y) + log_gamma(a + b) -
                             log_gamma(a + 1) - log_gamma(b));
        beta_tail = x < (a + 1) / (a + b + 2) ? 1 - beta_step * beta_fraction(x, a, b)
                                              : beta_step * a / b * beta_fraction(y, b, a);
    }

    void advance(double m, double x, double b) {
        sum += weight * beta_tail;
        beta_tail += beta_step;
        const double shared = 1 / ((j + 1) * (j + 1.5));
        beta_step *= x * (j + 0.5 + b) * (j + 1) * shared;
        weight *= m * (j + 1.5) * shared;
        ++j;
    }
};

}  // namespace

double noncentral_t_tail(double t, double df, double noncentrality) {
    const double square = std::min(t * t, 1e300);
    const double x = square / (square + df), y = df / (square + df), b = df / 2;
    if (x < 1e-40) return normal_cdf(noncentrality);
    const double m = noncentrality * noncentrality / 2;
    const double first = std::floor(std::max(0.0, m - 7 * std::sqrt(m)));
    Series whole(first, m, x, y, b), half(first + 0.5, m, x, y, b);
    while (whole.j <= m || whole.weight > 1e-14) {
        whole.advance(m, x, b);
        half.advance(m, x, b);
    }
    return std::clamp(t > 0 ? whole.sum + half.sum : 1 - (whole.sum - half.sum), 0.0, 1.0);
}

// The Illinois method, on scales where the tail is nearly a straight line.
double noncentral_t_critical(double tail, double df, double noncentrality) {
    const double goal = normal_quantile(tail);
    const auto excess = [&](double at) {
        const double found = noncentral_t_tail(std::sinh(at), df, noncentrality);
        return normal_quantile(std::clamp(found, 1e-300, 1 - 1e-16)) - goal;
    };
    double old = std::asinh(noncentrality), old_excess = excess(old);
    double step =
        std::copysign(std::sqrt(1 / (1 + noncentrality * noncentrality) + 0.5 / df), old_excess);
    double at = old + step, at_excess = excess(at);
    for (; at_excess * old_excess > 0 && std::abs(at) < 340; at_excess = excess(at)) {
        old = at;
        old_excess = at_excess;
        at += step *= 2;
    }
    for (int i = 0; i < 100 && std::abs(at_excess) > 1e-10 && std::abs(at - old) > 1e-14; ++i) {
        const double next = at - at_excess * (at - old) / (at_excess - old_excess);
        const double next_excess = excess(next);
        if (next_excess * at_excess > 0) {
            old_excess /= 2;
        } else {
            old = at;
            old_excess = at_excess;
        }
        at = next;
        at_excess = next_excess;
    }
    return std::sinh(at);
}

}  // namespace bootjack
