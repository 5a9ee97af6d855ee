#include "evaluation/batch.hpp"

#include <numeric>

#include "evaluation/series_runner.hpp"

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

void write_aligned(const Samples& samples, const LeaveOneOut& compact, double* out) {
    const double* next = compact.values.data();
    if (samples[0].clusters) {
        for (const std::uint32_t label : samples[0].clusters->labels)
            out[label] = compact.origin + *next++;
        return;
    }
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

void bootstrap(const Statistic& statistic, const Batch& batch, const Resampling& resampling,
               const Outputs& out) {
    const double setup = kNanosecondsPerObservation * static_cast<double>(batch.size());
    const double replication =
        nanoseconds_a_replicate(statistic, batch.samples, resampling.form(statistic, batch)) *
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
            runner.run(&order[first], std::min(stretch, batch.series - first), out);
        }
    });
}

void jackknife(const Statistic& statistic, const Batch& batch, const Outputs& out) {
    const std::size_t size = batch.places();
    const double nanoseconds =
        kNanosecondsPerObservation * static_cast<double>(batch.size() * batch.series);
    run_tasks(batch.series, worthwhile_workers(batch.workers, nanoseconds), [&](Tasks& tasks) {
        while (const auto number = tasks.next()) {
            const Series series(statistic, batch, *number, statistic.form_if(false));
            std::optional<Jackknife> jackknife;
            if (series.replication)
                jackknife.emplace(*series.replication, *batch.scheme,
                                  batch.series == 1 ? batch.workers : 1);
            for (std::size_t output = 0; output < statistic.outputs(); ++output) {
                const std::size_t at = series.element(output);
                series.write_estimate(output, out);
                std::fill_n(out.values + at * size, size, kNaN);
                if (!jackknife) continue;
                out.jackknife[at] = jackknife->summarize(output, AccelerationKind::jackknife);
                write_aligned(series.samples, jackknife->left_out(), out.values + at * size);
            }
        }
    });
}

}  // namespace bootjack
