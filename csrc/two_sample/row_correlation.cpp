#include "two_sample/row_correlation.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "numeric/scale.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

constexpr std::size_t kFewestPairs = 5;
constexpr double kNanosecondsPerPair = 5;

SampleBatch side_by_side(const Batch& batch, std::size_t series) {
    SampleBatch pairs{{}, {0, static_cast<std::uint32_t>(batch.samples[0].size(series))}, {}};
    for (const SampleBatch& sample : batch.samples) {
        const StridedColumn& column = sample.columns[0];
        pairs.columns.push_back({sample.first_of(column, series), 0, column.stride});
    }
    return pairs;
}

bool is_monotone(const double* values, std::size_t size) {
    return std::is_sorted(values, values + size) ||
           std::is_sorted(values, values + size, std::greater());
}

double score_of(const Sample& pairs) {
    const double *const x = pairs.columns()[0], *const y = pairs.columns()[1];
    const std::size_t size = pairs.size();
    // Samples that were each sorted are correlated, but cannot still be pairs.
    if (size < kFewestPairs || (is_monotone(x, size) && is_monotone(y, size))) return 0;
    const Frame of_x(x[0], unit_of(x, size)), of_y(y[0], unit_of(y, size));
    double sx = 0, sy = 0, xx = 0, xy = 0, yy = 0;
    for (std::size_t i = 0; i < size; ++i) {
        const double a = of_x.local(x[i]), b = of_y.local(y[i]);
        sx += a;
        sy += b;
        xx += a * a;
        xy += a * b;
        yy += b * b;
    }
    const auto n = static_cast<double>(size);
    const double spread = std::sqrt(xx - sx * sx / n) * std::sqrt(yy - sy * sy / n);
    if (!(spread > 0)) return 0;
    return std::atanh(std::clamp((xy - sx * sy / n) / spread, -1.0, 1.0)) * std::sqrt(n - 3);
}

}  // namespace

void row_correlation_scores(const Batch& batch, double* out) {
    constexpr std::size_t kAtOnce = 64;
    const double nanoseconds =
        kNanosecondsPerPair * static_cast<double>(batch.samples[0].size() * batch.series);
    run_tasks((batch.series + kAtOnce - 1) / kAtOnce,
              worthwhile_workers(batch.workers, nanoseconds), [&](Tasks& tasks) {
                  while (const auto task = tasks.next()) {
                      for (std::size_t i = *task * kAtOnce;
                           i < std::min(batch.series, (*task + 1) * kAtOnce); ++i) {
                          const bool is_even = batch.samples[0].size(i) == batch.samples[1].size(i);
                          out[i] = is_even ? score_of(Sample(side_by_side(batch, i), 0)) : 0;
                      }
                  }
              });
}

}  // namespace bootjack
