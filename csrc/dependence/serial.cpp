#include "dependence/serial.hpp"

#include <cmath>
#include <cstring>

#include "dependence/each_series.hpp"
#include "numeric/elementary.hpp"
#include "numeric/scale.hpp"
#include "numeric/sort.hpp"

namespace bootjack {
namespace {

// In four running sums, which the compiler can keep in vectors.
template <class Term>
double sum_of(std::size_t count, Term term) {
    double sums[4] = {};
    std::size_t i = 0;
    for (; i + 4 <= count; i += 4) {
        for (std::size_t k = 0; k < 4; ++k) sums[k] += term(i + k);
    }
    for (; i < count; ++i) sums[0] += term(i);
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

// About their mean, and in a unit in which no square overflows.
void standardize(double* x, std::size_t n) {
    const Frame frame(x[0], unit_of(x, n));
    for (std::size_t i = 0; i < n; ++i) x[i] = frame.local(x[i]);
    const double mean = sum_of(n, [=](std::size_t i) { return x[i]; }) / static_cast<double>(n);
    for (std::size_t i = 0; i < n; ++i) x[i] -= mean;
}

double lagged_products(const double* x, std::size_t n, std::size_t lag) {
    return sum_of(n - std::min(lag, n), [=](std::size_t i) { return x[i] * x[i + lag]; });
}

// Politis and White (2004), as corrected by Patton, Politis and White (2009). With correlations r
// and a flat-top window w that ends at twice the lag where they die out, let g = Σ w r and
// G = Σ w |k| r over all lags k. Blocks of length b bias the variance by -G / b, and its own
// variance is D b / n, where D is 2g² for stationary blocks and 4g² / 3 for fixed ones. So b³ = 2
// G² n / D.
SerialDependence dependence_of(double* x, std::size_t size) {
    const double unit = unit_of(x, size);
    standardize(x, size);
    const double n = static_cast<double>(size), squares = lagged_products(x, size, 0);
    if (!(squares > 0)) return {1, 1, 0, 0};
    std::vector<double> known{1};
    const auto r = [&](std::size_t lag) {
        while (known.size() <= lag) {
            checkpoint();
            known.push_back(lagged_products(x, size, known.size()) / squares);
        }
        return known[lag];
    };
    constexpr std::size_t kQuietLags = 5;
    const double noise = 2 * std::sqrt(portable::log(n) / portable::log(10.0) / n);
    const std::size_t widest = static_cast<std::size_t>(std::ceil(std::sqrt(n))) + kQuietLags;
    std::size_t quiet_from = 1;
    for (std::size_t lag = 1; lag < quiet_from + kQuietLags && 2 * quiet_from < widest; ++lag) {
        if (std::abs(r(lag)) >= noise) quiet_from = lag + 1;
    }
    const std::size_t window = std::min(2 * quiet_from, widest);
    double level = 1, slope = 0;
    for (std::size_t lag = 1; lag < window; ++lag) {
        const auto k = static_cast<double>(lag);
        const double term = 2 * std::min(1.0, 2 * (1 - k / static_cast<double>(window))) * r(lag);
        level += term;
        slope += k * term;
    }
    const double longest = std::ceil(std::min(3 * std::sqrt(n), n / 3));
    const auto length = [&](double factor) {
        const double cube = factor * n * (slope / level) * (slope / level);
        if (!(cube > 1)) return 1.0;
        return cube < longest * longest * longest ? portable::exp(portable::log(cube) / 3)
                                                  : longest;
    };
    return {length(1), length(1.5), r(1), std::sqrt(squares / n) * unit};
}

constexpr std::size_t kFewestScreened = 50, kMostScreened = 4096;

// Rows that were sorted by something related, or stacked by group, are noise about a level that
// moves slowly or seldom. Then neighbours are no more alike than rows three to six apart, whereas
// in a correlated series they are. Distances are capped, and stretches with a jump passed over.
bool neighbours_are_closer(const double* x, std::size_t size) {
    std::vector<double> steps;
    std::size_t rises = 0;
    for (std::size_t i = 0; i + 1 < size; ++i) {
        if (x[i + 1] != x[i]) steps.push_back(std::abs(x[i + 1] - x[i]));
        rises += x[i + 1] > x[i];
    }
    // Values that are themselves sorted, within groups or not, nearly always step one way.
    if (steps.size() < 20 || 5 * std::min(rises, steps.size() - rises) < steps.size()) return false;
    const double cap = 3 * select(steps.data(), steps.size(), steps.size() / 2);
    std::vector<std::size_t> starts;  // of stretches of ten rows
    for (std::size_t i = 1, calm = 0; i < size; ++i) {
        calm = std::abs(x[i] - x[i - 1]) > 1.5 * cap ? 0 : calm + 1;
        if (calm >= 9) starts.push_back(i - 9);
    }
    const auto over_stretches = [&](auto term) {
        return sum_of(starts.size(), [&](std::size_t k) { return term(starts[k]); });
    };
    const auto apart = [=](std::size_t i, std::size_t j) {
        return std::min(std::abs(x[i] - x[j]), cap);
    };
    const double near = over_stretches([=](std::size_t i) { return apart(i + 2, i + 3); });
    const double far = over_stretches([=](std::size_t i) {
        return (apart(i + 1, i + 4) + apart(i + 1, i + 5) + apart(i, i + 5) + apart(i, i + 6)) / 4;
    });
    // What each row adds to its distances cancels in far - near, and in this contrast of four. That
    // leaves a variance v for each distance: 4v in the contrast, and (1 + 1/4) v in far - near.
    const double contrasts = over_stretches([=](std::size_t i) {
        const double contrast =
            apart(i, i + 6) + apart(i + 3, i + 9) - apart(i, i + 9) - apart(i + 3, i + 6);
        return contrast * contrast;
    });
    // A short series may hold a jump or two that noise hides, each of which adds about the cap.
    return near < 0.92 * far && far - near > 3 * std::sqrt(contrasts * 1.25 / 4) + 3.5 * cap;
}

// The mean square of the steps is 2 (1 - r) times the variance. This one pass dismisses nearly all
// independent series. It leaves those with NaN or extreme units open.
template <class At>
bool is_plainly_uncorrelated(At at, std::size_t size) {
    const double n = static_cast<double>(size), first = at(0);
    double sum = 0, squares = 0, steps = 0, before = 0;
    for (std::size_t i = 1; i < size; ++i) {
        const double value = at(i) - first;
        sum += value;
        squares += value * value;
        steps += (value - before) * (value - before);
        before = value;
    }
    return steps > 2 * (1 - std::max(0.2, 3.3 / std::sqrt(n))) * (squares - sum * sum / n);
}

bool is_serial(double* x, std::size_t size) {
    if (size < kFewestScreened) return false;
    standardize(x, size);
    if (is_plainly_uncorrelated([=](std::size_t i) { return x[i]; }, size)) return false;
    const double n = static_cast<double>(size), squares = lagged_products(x, size, 0);
    // A column that all but follows the row number was sorted by something close to it.
    const double trend = sum_of(size, [=](std::size_t i) { return x[i] * static_cast<double>(i); });
    return trend * trend < 0.75 * squares * n * n * n / 12 && neighbours_are_closer(x, size);
}

}  // namespace

void serial_dependence(const Batch& batch, SerialDependence* out) {
    for_each_series(batch, [&](std::size_t series) {
        Sample sample(batch.samples[0], series);
        SerialDependence& most = out[series] = {1, 1, -1, 0};
        for (std::size_t c = 0; c < sample.width() && sample.size() > 1; ++c) {
            const SerialDependence own = dependence_of(sample.column(c), sample.size());
            most = {std::max(most.stationary_length, own.stationary_length),
                    std::max(most.fixed_length, own.fixed_length),
                    std::max(most.correlation, own.correlation), std::max(most.sd, own.sd)};
        }
    });
}

void looks_serial(const Batch& batch, bool* out) {
    for_each_series(batch, [&](std::size_t series) {
        double values[kMostScreened];
        out[series] = false;
        for (const SampleBatch& sample : batch.samples) {
            // From the middle of a long series, where sorted values change least.
            const std::size_t rows = std::min(sample.size(series), kMostScreened),
                              begin = (sample.size(series) - rows) / 2;
            for (const StridedColumn& column : sample.columns) {
                const char* const first = sample.first_of(column, series);
                const auto at = [=, stride = column.stride](std::size_t i) {
                    double value;
                    std::memcpy(&value, first + static_cast<std::ptrdiff_t>(begin + i) * stride,
                                sizeof value);
                    return value;
                };
                if (rows < kFewestScreened || is_plainly_uncorrelated(at, rows)) continue;
                std::size_t kept = 0;
                for (std::size_t i = 0; i < rows; ++i) kept += !std::isnan(values[kept] = at(i));
                if ((out[series] = is_serial(values, kept))) return;
            }
        }
    });
}

}  // namespace bootjack
