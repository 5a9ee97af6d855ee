#include "percentiles/exact_difference.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>

#include "numeric/scale.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// Pairwise, and in NumPy's order. Where a mass ties with a tail, the order decides an end.
double sum_of(const double* terms, std::size_t count) {
    constexpr std::size_t kWays = 8, kLongestRun = 128;
    if (count > kLongestRun) {
        const std::size_t half = count / (2 * kWays) * kWays;
        return sum_of(terms, half) + sum_of(terms + half, count - half);
    }
    const std::size_t even = count / kWays * kWays;
    double parts[kWays] = {};
    for (std::size_t i = 0; i < even; i += kWays) {
        for (std::size_t way = 0; way < kWays; ++way) parts[way] += terms[i + way];
    }
    for (std::size_t ways = kWays / 2; ways > 0; ways /= 2) {
        for (std::size_t way = 0; way < ways; ++way)
            parts[way] = parts[2 * way] + parts[2 * way + 1];
    }
    return std::accumulate(terms + even, terms + count, parts[0]);
}

double halfway(double low, double high) {
    constexpr double kLargest = std::numeric_limits<double>::max();
    if (std::isfinite(high - low)) return low + (high - low) / 2;
    return std::max(low, -kLargest) / 2 + std::min(high, kLargest) / 2;
}

}  // namespace

Atoms Atoms::mirrored() const {
    Atoms found{{values.rbegin(), values.rend()}, {masses.rbegin(), masses.rend()}};
    for (double& value : found.values) value = -value;
    return found;
}

double Atoms::deviation() const {
    const std::size_t count = values.size();
    const double mode = values[static_cast<std::size_t>(
        std::max_element(masses.begin(), masses.end()) - masses.begin())];
    const double unit = std::max(mode - values.front(), values.back() - mode);
    if (unit == 0) return 0;
    std::vector<double> terms(count);
    for (std::size_t i = 0; i < count; ++i) terms[i] = (values[i] - mode) * masses[i];
    const double mean = sum_of(terms.data(), count);
    for (std::size_t i = 0; i < count; ++i) {
        const double centred = (values[i] - mode - mean) / unit;
        terms[i] = centred * centred * masses[i];
    }
    return unit * std::sqrt(sum_of(terms.data(), count));
}

ExactDifference::ExactDifference(Atoms first, Atoms second)
    : first_(std::move(first)),
      second_(std::move(second)),
      at_least_(second_.masses.size() + 1),
      starts_(first_.masses.size()),
      terms_(starts_.size()) {
    std::partial_sum(second_.masses.rbegin(), second_.masses.rend(), at_least_.rbegin() + 1);
}

double ExactDifference::at_most(double value) {
    const std::vector<double>&x = first_.values, &y = second_.values;
    // A merge without branches: each step passes a value of one or the other.
    std::size_t i = 0;
    for (std::size_t j = 0; i < x.size() && j < y.size();) {
        const bool is_short = y[j] < x[i] - value;
        starts_[i] = j;
        j += is_short;
        i += !is_short;
    }
    for (; i < x.size(); ++i) starts_[i] = y.size();
    for (i = 0; i < x.size(); ++i) terms_[i] = first_.masses[i] * at_least_[starts_[i]];
    return sum_of(terms_.data(), terms_.size());
}

double ExactDifference::lower_end(double tail) {
    if (tail == 0) return -kInfinity;
    const std::vector<double>&x = first_.values, &y = second_.values;
    double low = x.front() - y.back(), high = x.back() - y.front();
    const double largest = std::max({-x.front(), x.back(), -y.front(), y.back()}),
                 rounding = 8 * (std::nextafter(largest, kInfinity) - largest);
    while (high - low > rounding) {
        if (x.size() > 0x1000) checkpoint();
        // Each bound moves on to a difference that occurs, so ties end the search early.
        const bool is_enough = at_most(halfway(low, high)) >= tail;
        double bound = is_enough ? -kInfinity : high;
        for (std::size_t i = 0; i < x.size(); ++i) {
            if (is_enough && starts_[i] < y.size()) bound = std::max(bound, x[i] - y[starts_[i]]);
            if (!is_enough && starts_[i] > 0) bound = std::min(bound, x[i] - y[starts_[i] - 1]);
        }
        if (is_enough ? !(bound < high) : !(bound > low)) break;  // only after an overflow
        (is_enough ? high : low) = bound;
    }
    return high;
}

}  // namespace bootjack
