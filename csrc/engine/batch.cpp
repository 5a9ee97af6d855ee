#include "engine/batch.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <deque>
#include <numeric>

#include "numeric/scale.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// Rough costs, only for deciding how many threads to start and how large a task should be.
constexpr double kNanosecondsPerObservation = 20;
constexpr double kNanosecondsPerTask = 2e4;

double nanoseconds_a_replicate(const Statistic& statistic, const Batch& batch, Scheme scheme) {
    const auto size = static_cast<double>(batch.total_size());
    const auto parts = static_cast<double>(statistic.outputs() * batch.samples.size());
    if (scheme == Scheme::spacings) return 20 * parts;
    if (scheme == Scheme::bridge) return 300 * parts;
    return scheme == Scheme::counts ? 10 * parts + 0.5 * size : 100 + 5 * size;
}

class Series {
   public:
    Series(const Statistic& statistic, const Batch& batch, std::size_t number, Scheme scheme)
        : batch_(batch), number_(number) {
        samples_.reserve(batch.samples.size());
        for (const SampleBatch& source : batch.samples) {
            const Sample& sample = samples_.emplace_back(source, number);
            if (!failure_) failure_ = sample.failure(batch.omit_missing);
        }
        if (!failure_) bound_ = statistic.bind(samples_, scheme);
    }

    std::size_t number() const { return number_; }
    const std::vector<Sample>& samples() const { return samples_; }
    // Null for a series without a result.
    const BoundStatistic* bound() const { return bound_.get(); }
    std::size_t element(std::size_t output) const { return output * batch_.series + number_; }
    double estimate(std::size_t output) const { return bound_ ? bound_->estimate(output) : kNaN; }

    JackknifeSummary write_estimates(std::size_t output, std::optional<Acceleration> kind,
                                     const Estimates& out, LeaveOneOut& values) const {
        JackknifeSummary summary{kNaN, kNaN, 0, failure_};
        const std::size_t at = element(output);
        out.estimate[at] = estimate(output);
        if (bound_ && kind) {
            bound_->leave_one_out(output, values);
            summary = summarize_jackknife(values.values.data(), group_sizes_of(samples_),
                                          values.estimate, *kind);
        }
        out.acceleration[at] = summary.acceleration;
        if (out.jackknife_bias) out.jackknife_bias[at] = summary.bias;
        out.jackknife_error[at] = summary.standard_error;
        out.status[at] = summary.status;
        return summary;
    }

   private:
    const Batch& batch_;
    std::size_t number_;
    Status failure_ = 0;
    std::vector<Sample> samples_;
    std::unique_ptr<BoundStatistic> bound_;
};

// One thread's work on successive series. With more `workers`, it shares out each one's replicates.
class SeriesRunner {
   public:
    SeriesRunner(const Statistic& statistic, const Batch& batch, const Resampling& resampling,
                 std::size_t workers)
        : statistic_(statistic),
          batch_(batch),
          resampling_(resampling),
          workers_(workers),
          scheme_(batch.scheme(statistic, resampling.joint)),
          sources_(batch.series > 1 && workers == 1 && !resampling.independent),
          rows_(statistic.outputs()),
          second_rows_(rows_.size()),
          jackknives_(rows_.size()),
          statuses_(rows_.size()) {}

    void run(const std::size_t* numbers, std::size_t count, const Estimates& estimates,
             const Bootstrapped& out) {
        const bool pools =
            scheme_ == Scheme::counts && resampling_.first == 0 && !resampling_.independent;
        const std::size_t together =
            pools && batch_.total_size() <= 2 * PooledSums::kLongest ? kLanes : 1;
        for (std::size_t first = 0; first < count; first += together) {
            neighbours_.clear();
            for (std::size_t i = first; i < std::min(first + together, count); ++i)
                neighbours_.emplace_back(statistic_, batch_, numbers[i], scheme_);
            for (std::size_t s = 0; neighbours_.size() > 1 && s < batch_.samples.size(); ++s)
                pool(s);
            for (const Series& series : neighbours_) run_one(series, estimates, out);
        }
    }

   private:
    void pool(std::size_t s) {
        const Strata& strata = neighbours_.back().samples()[s].strata;
        std::vector<TermTable*> tables;
        for (const Series& series : neighbours_) {
            if (series.bound() && series.samples()[s].strata == strata)
                series.bound()->list_tables(s, tables);
        }
        pooled_[s].supply(Key(resampling_.seed).child(s), strata, resampling_.count, tables);
    }

    void run_one(const Series& series, const Estimates& estimates, const Bootstrapped& out) {
        const std::size_t outputs = rows_.size(), count = resampling_.count;
        const std::size_t second_count = resampling_.second_level ? resampling_.first + count : 0;
        if (series.bound() && resampling_.acceleration) series.bound()->prepare_jackknife(workers_);
        point(rows_, series, out.replicates, count, room_);
        point(second_rows_, series, out.second_level, second_count, second_room_);
        for (std::size_t output = 0; output < outputs; ++output) {
            LeaveOneOut values;
            jackknives_[output] =
                series.write_estimates(output, resampling_.acceleration, estimates, values);
            statuses_[output] = 0;
        }
        const Key seed = resampling_.independent ? Key(resampling_.seed).child(series.number())
                                                 : Key(resampling_.seed);
        if (series.bound()) {
            write_replicates(*series.bound(), seed);
            if (second_count)
                write_second_level(statistic_, series.samples(), *resampling_.second_level, seed,
                                   second_count, workers_, second_rows_.data(), statuses_.data());
        } else {
            for (double* row : rows_) std::fill_n(row, count, kNaN);
            for (double* row : second_rows_) std::fill_n(row, second_count, kNaN);
            report_progress(count + second_count);
        }
        for (std::size_t output = 0; output < outputs; ++output) {
            const std::size_t at = series.element(output);
            estimates.status[at] |= statuses_[output];
            if (!resampling_.interval) continue;
            const Evidence evidence{estimates.estimate[at], rows_[output], count,
                                    jackknives_[output], second_rows_[output]};
            const Interval interval = bootstrap_interval(evidence, *resampling_.interval, scratch_);
            interval.write(out.intervals + at, outputs * batch_.series);
            out.interval_status[at] = interval.status;
        }
    }

    static void point(std::vector<double*>& rows, const Series& series, double* kept,
                      std::size_t count, Buffer<double>& room) {
        if (!kept) room.resize(rows.size() * count);
        for (std::size_t output = 0; output < rows.size(); ++output)
            rows[output] =
                kept ? kept + series.element(output) * count : room.data() + output * count;
    }

    void write_replicates(const BoundStatistic& bound, Key seed) {
        const double each = nanoseconds_a_replicate(statistic_, batch_, scheme_);
        // Positions count from the start of the block that holds the first replicate.
        const std::size_t per_task =
            static_cast<std::size_t>(std::ceil(kNanosecondsPerTask / (each * kLanes))) * kLanes;
        const std::size_t skipped = resampling_.first % kLanes, total = skipped + resampling_.count;
        const std::size_t workers = worthwhile_workers(workers_, each * static_cast<double>(total));
        run_tasks((total + per_task - 1) / per_task, workers, [&](Tasks& tasks) {
            Sources own;
            const auto worker = bound.worker(workers == 1 ? sources_ : own);
            while (const auto task = tasks.next()) {
                const std::size_t begin = *task * per_task, end = std::min(begin + per_task, total);
                for (std::size_t block = begin; block < end; block += kLanes) {
                    const LaneValues* const values =
                        worker->replicate(seed, resampling_.first - skipped + block);
                    const std::size_t from = std::max(block, skipped),
                                      to = std::min(block + kLanes, end);
                    for (std::size_t output = 0; output < rows_.size(); ++output) {
                        double* const place = rows_[output] + (from - skipped);
                        const double* const first = values[output].data() + (from - block);
                        to - from == kLanes ? std::memcpy(place, first, sizeof(LaneValues))
                                            : std::copy_n(first, to - from, place);
                    }
                }
                report_progress(end - std::max(begin, skipped));
            }
        });
    }

    const Statistic& statistic_;
    const Batch& batch_;
    const Resampling& resampling_;
    std::size_t workers_;
    Scheme scheme_;
    Sources sources_;
    std::deque<Series> neighbours_;
    PooledSums pooled_[2];
    std::vector<double*> rows_, second_rows_;
    std::vector<JackknifeSummary> jackknives_;
    std::vector<Status> statuses_;
    Buffer<double> room_, second_room_;
    IntervalScratch scratch_;
};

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
