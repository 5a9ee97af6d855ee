#include "statistics/ranks/quantiles.hpp"

#include <algorithm>
#include <cmath>

namespace bootjack {
namespace {

// The rank of the quantile, from 0, with a fraction where it lies between two.
double fractional_rank(double n, double p, int type) {
    if (type == 7) return (n - 1) * p;
    if (type >= 4) {
        const auto [alpha, beta] = plotting_position(type);
        return n * p + (alpha + p * (1 - alpha - beta)) - 1;
    }
    const double rank = type == 3 ? n * p - 1 - 0.5 : n * p - 1;
    if (rank != std::floor(rank)) return std::ceil(rank);
    if (type == 2) return rank + 0.5;
    return type == 3 && std::fmod(rank, 2) == 0 ? rank + 1 : rank;
}

}  // namespace

double interpolate(double a, double b, double t) {
    if (a == b || t == 0) return a;
    const double gap = b - a;
    if (std::isinf(a) && std::isinf(b)) return t < 0.5 ? a : b;
    if (std::isinf(gap)) return a * (1 - t) + b * t;
    return t < 0.5 ? a + gap * t : b - gap * (1 - t);
}

double QuantilePosition::between(double lower, double upper) const {
    return is_midpoint ? midpoint(lower, upper) : interpolate(lower, upper, fraction);
}

double QuantilePosition::of(Ordered& sample) const {
    const double lower = sample.at(rank);
    return fraction == 0 ? lower : between(lower, sample.at(rank + 1));
}

QuantilePosition median_position(std::uint64_t size) {
    return {(size - 1) / 2, size % 2 ? 0 : 0.5, true};
}

double median(Ordered& sample) { return median_position(sample.size()).of(sample); }

QuantilePosition quantile_position(std::uint64_t size, double probability, int type) {
    const auto n = static_cast<double>(size);
    const double rank = std::clamp(fractional_rank(n, probability, type), 0.0, n - 1);
    const auto below = static_cast<std::uint64_t>(rank);
    return {below, rank - static_cast<double>(below)};
}

double quantile(Ordered& sample, double probability, int type) {
    return quantile_position(sample.size(), probability, type).of(sample);
}

// The values nearest to the median have consecutive ranks; bisect for where they start.
double median_absolute_deviation(Ordered& sample, double median) {
    const std::size_t n = sample.size(), nearest = (n + 1) / 2;
    // The last steps to either side leave behind the distances at and just beyond both ends.
    double before = kInfinity, first = -1, last = -1, after = kInfinity;
    std::size_t start = 0;
    for (std::size_t latest = n - nearest; start < latest;) {
        const std::size_t middle = (start + latest) / 2;
        // One call to a statement: their order decides which random numbers each one gets.
        const double below = median - sample.at(middle);
        const double above = sample.at(middle + nearest) - median;
        if (below > above) {
            start = middle + 1;
            before = std::abs(below);
            last = std::abs(above);
        } else {
            latest = middle;
            first = std::abs(below);
            after = std::abs(above);
        }
    }
    if (first < 0) first = std::abs(sample.at(start) - median);
    if (last < 0) last = std::abs(sample.at(start + nearest - 1) - median);
    const double inside = std::max(first, last);
    return n % 2 ? inside : midpoint(inside, std::min(before, after));
}

}  // namespace bootjack
