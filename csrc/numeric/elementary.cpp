#include "numeric/elementary.hpp"

#include <array>
#include <cmath>

#include "numeric/scale.hpp"

namespace bootjack::portable {
namespace {

// log 2 in two parts. The first ends in zeros, so its multiples are exact.
constexpr double kLog2 = 0x1.62e42feep-1, kRestOfLog2 = 0x1.a39ef35793c76p-33;

// Horner's rule, for coefficient(0) + coefficient(1) x + ...
template <std::size_t count, class Coefficient>
double series(double x, Coefficient coefficient) {
    static const auto table = [&] {
        std::array<double, count> all{};
        for (std::size_t k = 0; k < count; ++k) all[k] = coefficient(static_cast<double>(k));
        return all;
    }();
    double sum = 0;
    for (std::size_t k = count; k-- > 0;) sum = sum * x + table[k];
    return sum;
}

}  // namespace

// e^x = 2^k e^r with |r| at most half of log 2, where Taylor's series is soon exhausted.
double exp(double x) {
    if (!(std::abs(x) < 750)) return x > 0 ? kInfinity : x < 0 ? 0 : x;
    const double k = std::floor(x * 1.4426950408889634 + 0.5), r = x - k * kLog2 - k * kRestOfLog2;
    const double rest = series<12>(r, [](double j) {
        double factorial = 1;
        for (double i = 2; i <= j + 2; ++i) factorial *= i;
        return 1 / factorial;
    });
    return std::ldexp(1 + (r + r * r * rest), static_cast<int>(k));
}

// x = 2^k (1 + f) with 1 + f within a factor of √2 of 1. For s = f / (2 + f), log(1 + f) is
// 2 atanh s = 2s + 2s³/3 + ..., and 2s = f - sf keeps the leading term exact.
double log(double x) {
    if (!(x > 0 && x < kInfinity)) return x == 0 ? -kInfinity : x > 0 ? x : kNaN;
    int k;
    double fraction = std::frexp(x, &k);
    if (fraction < 0.7071067811865476) fraction *= 2, --k;
    const double f = fraction - 1, s = f / (2 + f);
    const double rest = s * s * series<10>(s * s, [](double j) { return 2 / (2 * j + 3); });
    return k * kLog2 + (f - (s * (f - rest) - k * kRestOfLog2));
}

// The second term puts back what rounding took from 1 + x.
double log1p(double x) {
    const double sum = 1 + x;
    return sum > 0 && sum < kInfinity ? log(sum) + (x - (sum - 1)) / sum : log(sum);
}

}  // namespace bootjack::portable
