// The one loop that turns resamples into replicates, and its share among threads.
#pragma once

#include <cmath>
#include <cstring>

#include "evaluation/redrawing.hpp"
#include "runtime/parallel.hpp"
#include "statistics/statistic.hpp"

namespace bootjack {

// Rough costs, only for deciding how many threads to start and how large a task should be.
constexpr double kNanosecondsPerObservation = 20;
constexpr double kNanosecondsPerTask = 2e4;

template <class AnySample>
double nanoseconds_a_replicate(const Statistic& statistic, const std::vector<AnySample>& samples,
                               Form form) {
    const auto size = static_cast<double>(total_size(samples));
    const auto parts = static_cast<double>(statistic.outputs() * samples.size());
    if (samples[0].is_table()) return 300 * parts + (form < Form::counts ? 0 : 100 * size);
    if (form == Form::spacings) return 20 * parts;
    if (form == Form::bridge) return 300 * parts;
    return form == Form::counts ? 10 * parts + 0.5 * size : 100 + 5 * size;
}

// A statistic with the samples of one series.
struct Replication {
    Replication(const Statistic& its_statistic, const Samples& its_samples, Form its_form)
        : statistic(its_statistic),
          samples(its_samples),
          form(its_form),
          bound(statistic.bind(columns_of(samples), form)) {}

    struct Range {
        Key seed;
        std::uint64_t first;
        std::size_t count;
        bool is_reported = false;  // as progress
    };

    // Writes the range to each output's row. `reusable` serves if one thread does all the work.
    // Returns what the statistic noted about the resamples.
    Status write(const Scheme& scheme, Range range, double* const* rows, std::size_t workers,
                 Resamples* reusable = nullptr) const {
        const double each = nanoseconds_a_replicate(statistic, samples, form);
        // Positions count from the start of the block that holds the first replicate.
        const std::size_t per_task =
            static_cast<std::size_t>(std::ceil(kNanosecondsPerTask / (each * kLanes))) * kLanes;
        const std::size_t skipped = range.first % kLanes, total = skipped + range.count;
        workers = worthwhile_workers(workers, each * static_cast<double>(total));
        std::atomic<Status> notes{0};
        run_tasks((total + per_task - 1) / per_task, workers, [&](Tasks& tasks) {
            std::optional<Resamples> own;
            Resamples& resamples = workers == 1 && reusable ? *reusable : own.emplace(scheme);
            resamples.start(samples);
            resamples.choose(range.seed, 0, 0);
            if (resamples.remembers() && range.first == 0 &&
                bound->write_shared(resamples, range.count, rows)) {
                if (range.is_reported) report_progress(range.count);
                return checkpoint();
            }
            const auto replicator = samples[0].is_table() && form >= Form::counts
                                        ? std::make_unique<Redrawing>(statistic, samples, *bound)
                                        : bound->replicator();
            std::vector<LaneValues> values(statistic.outputs());
            while (const auto task = tasks.next()) {
                const std::size_t begin = *task * per_task, end = std::min(begin + per_task, total);
                for (std::size_t block = begin; block < end; block += kLanes) {
                    const std::size_t from = std::max(block, skipped),
                                      to = std::min(block + kLanes, end);
                    resamples.choose(range.seed, range.first - skipped + block, to - block);
                    replicator->replicate(resamples, values.data());
                    for (std::size_t output = 0; output < values.size(); ++output) {
                        double* const place = rows[output] + (from - skipped);
                        const double* const first = values[output].data() + (from - block);
                        to - from == kLanes ? std::memcpy(place, first, sizeof(LaneValues))
                                            : std::copy_n(first, to - from, place);
                    }
                }
                if (range.is_reported) report_progress(end - std::max(begin, skipped));
            }
            notes |= resamples.take_notes();
        });
        return notes;
    }

    const Statistic& statistic;
    const Samples& samples;
    Form form;
    std::unique_ptr<BoundStatistic> bound;
};

// Where each of some rows of `count` values starts.
inline std::vector<double*> rows_in(Buffer<double>& room, std::size_t rows, std::size_t count) {
    room.resize(rows * count);
    std::vector<double*> starts(rows);
    for (std::size_t row = 0; row < rows; ++row) starts[row] = room.data() + row * count;
    return starts;
}

}  // namespace bootjack
