// From the data of successive series to their replicates and intervals. For batch.cpp alone.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <deque>

#include "engine/series.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {

// Rough costs, only for deciding how many threads to start and how large a task should be.
constexpr double kNanosecondsPerObservation = 20;
constexpr double kNanosecondsPerTask = 2e4;

inline double nanoseconds_a_replicate(const Statistic& statistic, const Batch& batch,
                                      Scheme scheme) {
    const auto size = static_cast<double>(batch.total_size());
    const auto parts = static_cast<double>(statistic.outputs() * batch.samples.size());
    if (scheme == Scheme::spacings) return 20 * parts;
    if (scheme == Scheme::bridge) return 300 * parts;
    return scheme == Scheme::counts ? 10 * parts + 0.5 * size : 100 + 5 * size;
}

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
            const Interval interval =
                bootstrap_interval(evidence, resampling_.interval->of(at), scratch_);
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

}  // namespace bootjack
