#include "engine/batch.hpp"

#include <numeric>

#include "engine/series_runner.hpp"

namespace bootjack {
namespace {

// Ragged series are taken in order of size, so that neighbours can share their draws.
std::vector<std::size_t> order_of_work(const Batch& batch) {
    std::vector<std::size_t> order(batch.series);
    std::iota(order.begin(), order.end(), 0);
    if (batch.samples[0].offsets.empty()) return order;
    const SampleBatch &first = batch.samples.front(), &last = batch.samples.back();
    std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
        return std::pair(first.size(a), last.size(a)) > std::pair(first.size(b), last.size(b));
    });
    return order;
}

void write_aligned(const std::vector<Sample>& samples, const LeaveOneOut& compact, double* out) {
    const double* next = compact.values.data();
    for (const Sample& sample : samples) {
        auto omitted = sample.omitted.begin();
        for (std::size_t row = 0; row < sample.size() + sample.omitted.size(); ++row, ++out) {
            if (omitted != sample.omitted.end() && *omitted == row) {
                ++omitted;
            } else {
                *out = compact.origin + *next++;
            }
        }
    }
}

}  // namespace

Scheme Batch::scheme(const Statistic& statistic, bool joint) const {
    // Sorting would also break up pairs and strata.
    for (const SampleBatch& sample : samples)
        joint |= sample.columns.size() > 1 || sample.strata.size() > 2;
    return statistic.scheme(joint);
}

void evaluate(const Statistic& statistic, const Batch& batch, double* estimates) {
    for (std::size_t number = 0; number < batch.series; ++number) {
        checkpoint();
        const Series series(statistic, batch, number, batch.scheme(statistic, false));
        for (std::size_t output = 0; output < statistic.outputs(); ++output) {
            estimates[series.element(output)] = series.estimate(output);
        }
    }
}

void bootstrap(const Statistic& statistic, const Batch& batch, const Resampling& resampling,
               const Estimates& estimates, const Bootstrapped& out) {
    const double setup = kNanosecondsPerObservation * static_cast<double>(batch.total_size());
    const double replication =
        nanoseconds_a_replicate(statistic, batch, batch.scheme(statistic, resampling.joint)) *
        static_cast<double>(resampling.count) * (resampling.second_level ? 100 : 1);
    // Threads share out the series, unless a few long ones would leave some of them idle.
    const bool by_series = batch.series >= 4 * batch.workers || setup > replication ||
                           worthwhile_workers(batch.workers, replication / 8) < batch.workers;
    const std::size_t outer =
        by_series ? worthwhile_workers(std::min(batch.workers, batch.series),
                                       (setup + replication) * static_cast<double>(batch.series))
                  : 1;
    // Neighbouring series often have the same size, so a thread takes several at a time.
    const std::size_t stretch =
        batch.series < 4 * kLanes * outer
            ? 1
            : kLanes * std::clamp<std::size_t>(batch.series / (32 * kLanes * outer), 1, 4);
    const std::vector<std::size_t> order = order_of_work(batch);
    run_tasks((batch.series + stretch - 1) / stretch, outer, [&](Tasks& tasks) {
        SeriesRunner runner(statistic, batch, resampling, outer > 1 ? 1 : batch.workers);
        while (const auto task = tasks.next()) {
            const std::size_t first = *task * stretch;
            runner.run(&order[first], std::min(stretch, batch.series - first), estimates, out);
        }
    });
}

void jackknife(const Statistic& statistic, const Batch& batch, const Estimates& out,
               double* values) {
    const std::size_t size = batch.total_size();
    const double nanoseconds =
        kNanosecondsPerObservation * static_cast<double>(size * batch.series);
    run_tasks(batch.series, worthwhile_workers(batch.workers, nanoseconds), [&](Tasks& tasks) {
        LeaveOneOut compact;
        while (const auto number = tasks.next()) {
            const Series series(statistic, batch, *number, statistic.scheme(true));
            if (series.bound())
                series.bound()->prepare_jackknife(batch.series == 1 ? batch.workers : 1);
            for (std::size_t output = 0; output < statistic.outputs(); ++output) {
                series.write_estimates(output, Acceleration::jackknife, out, compact);
                double* row = values + series.element(output) * size;
                std::fill_n(row, size, kNaN);
                if (series.bound()) write_aligned(series.samples(), compact, row);
            }
        }
    });
}

}  // namespace bootjack
