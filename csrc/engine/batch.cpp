#include "engine/batch.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/scale.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// Rough costs, only for deciding how many threads to start and how large a task should be.
constexpr double kNanosecondsPerDraw = 0.7;
constexpr double kNanosecondsPerReplicate = 30;
constexpr double kNanosecondsPerOrderStatistic = 100;
constexpr double kNanosecondsPerObservation = 40;
constexpr double kNanosecondsPerTask = 2e4;

class Series {
   public:
    Series(const Statistic& statistic, const Batch& batch, std::size_t number, Scheme scheme)
        : batch_(batch), number_(number) {
        for (const SampleBatch& source : batch.samples) {
            const Sample& sample = samples_.emplace_back(source, number);
            if (!failure_) failure_ = sample.failure(batch.omit_missing);
            for (std::size_t s = 0; s + 1 < sample.strata.size(); ++s) {
                group_sizes_.push_back(sample.strata[s + 1] - sample.strata[s]);
            }
        }
        if (!failure_) bound_.emplace(statistic, samples_, scheme);
    }

    const std::vector<Sample>& samples() const { return samples_; }
    // Null for a series without a result.
    const BoundStatistic* bound() const { return bound_ ? &*bound_ : nullptr; }
    std::size_t element(std::size_t output) const { return output * batch_.series + number_; }
    double estimate(std::size_t output) const { return bound_ ? bound_->estimate(output) : kNaN; }

    void write_estimates(std::size_t output, Acceleration kind, const Estimates& out,
                         LeaveOneOut& values) const {
        JackknifeSummary summary{kNaN, kNaN, 0, failure_};
        const std::size_t at = element(output);
        out.estimate[at] = estimate(output);
        if (bound_) {
            bound_->leave_one_out(output, values);
            summary =
                summarize_jackknife(values.values.data(), group_sizes_, values.estimate, kind);
        }
        out.acceleration[at] = summary.acceleration;
        out.jackknife_bias[at] = summary.bias;
        out.jackknife_error[at] = summary.standard_error;
        out.status[at] = summary.status;
    }

   private:
    const Batch& batch_;
    std::size_t number_;
    Status failure_ = 0;
    std::vector<Sample> samples_;
    std::vector<std::size_t> group_sizes_;
    std::optional<BoundStatistic> bound_;
};

// `shared` serves successive series on this thread; without it, `workers` threads draw their own.
void write_replicates(const BoundStatistic& bound, const Resampling& resampling,
                      double nanoseconds_each, std::size_t workers, Multinomial* shared,
                      const std::vector<double*>& rows) {
    const auto blocks_per_task =
        static_cast<std::size_t>(std::ceil(kNanosecondsPerTask / (nanoseconds_each * kLanes)));
    // Positions count from the start of the block that holds the first replicate.
    const std::size_t per_task = blocks_per_task * kLanes, skipped = resampling.first % kLanes;
    const std::size_t total = skipped + resampling.count;
    workers =
        shared ? 1 : worthwhile_workers(workers, nanoseconds_each * static_cast<double>(total));
    run_tasks((total + per_task - 1) / per_task, workers, [&](Tasks& tasks) {
        Multinomial own[2];
        BoundStatistic::Worker worker(bound, shared ? shared : own);
        while (const auto task = tasks.next()) {
            const std::size_t begin = *task * per_task, end = std::min(begin + per_task, total);
            for (std::size_t block = begin; block < end; block += kLanes) {
                worker.replicate(Key(resampling.seed), resampling.first - skipped + block);
                const std::size_t from = std::max(block, skipped),
                                  to = std::min(block + kLanes, end);
                for (std::size_t output = 0; output < rows.size(); ++output) {
                    for (std::size_t i = from; i < to; ++i) {
                        rows[output][i - skipped] = worker.value(output, i - block);
                    }
                }
            }
            report_progress(end - std::max(begin, skipped));
        }
    });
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

void evaluate(const Statistic& statistic, const Batch& batch, double* estimates) {
    for (std::size_t number = 0; number < batch.series; ++number) {
        checkpoint();
        const Series series(statistic, batch, number, statistic.scheme(batch.samples, false));
        for (std::size_t output = 0; output < statistic.outputs(); ++output) {
            estimates[series.element(output)] = series.estimate(output);
        }
    }
}

void bootstrap(const Statistic& statistic, const Batch& batch, const Resampling& resampling,
               const Estimates& out, double* replicates) {
    const Scheme scheme = statistic.scheme(batch.samples, resampling.joint);
    const auto size = static_cast<double>(batch.total_size());
    const double per_replicate =
        scheme != Scheme::order_statistics
            ? kNanosecondsPerReplicate + kNanosecondsPerDraw * size
            : kNanosecondsPerOrderStatistic *
                  static_cast<double>(statistic.outputs() * batch.samples.size());
    const double setup = kNanosecondsPerObservation * size;
    const double replication = per_replicate * static_cast<double>(resampling.count);
    // Threads share out the series, unless a few long ones would leave some of them idle.
    const bool by_series = batch.series >= 4 * batch.workers || setup > replication ||
                           worthwhile_workers(batch.workers, replication / 8) < batch.workers;
    const std::size_t outer =
        by_series ? worthwhile_workers(std::min(batch.workers, batch.series),
                                       (setup + replication) * static_cast<double>(batch.series))
                  : 1;

    const bool is_serial = batch.series > 1 && (outer > 1 || batch.workers == 1);
    // Neighbouring series often have the same size, so a thread takes several at a time.
    const std::size_t stretch = std::clamp<std::size_t>(batch.series / (16 * outer), 1, 64);

    run_tasks((batch.series + stretch - 1) / stretch, outer, [&](Tasks& tasks) {
        Multinomial shared[2] = {Multinomial(true), Multinomial(true)};
        const auto run_series = [&](std::size_t number) {
            const Series series(statistic, batch, number, scheme);
            std::vector<double*> rows;
            for (std::size_t output = 0; output < statistic.outputs(); ++output) {
                LeaveOneOut values;
                series.write_estimates(output, resampling.acceleration, out, values);
                rows.push_back(replicates + series.element(output) * resampling.count);
            }
            if (series.bound()) {
                write_replicates(*series.bound(), resampling, per_replicate, batch.workers,
                                 is_serial ? shared : nullptr, rows);
            } else {
                for (double* row : rows) std::fill_n(row, resampling.count, kNaN);
                report_progress(resampling.count);
            }
        };
        while (const auto task = tasks.next()) {
            const std::size_t end = std::min((*task + 1) * stretch, batch.series);
            for (std::size_t number = *task * stretch; number < end; ++number) run_series(number);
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
            // Scheme::counts keeps the values in the order of the data.
            const Series series(statistic, batch, *number, Scheme::counts);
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
