// From the data of successive series to their replicates and intervals. For batch.cpp alone.
#pragma once

#include <deque>

#include "evaluation/batch.hpp"
#include "statistics/sums/pooled_sums.hpp"

namespace bootjack {

// One series of a batch, with its statistic unless it can have no result.
struct Series {
    Series(const Statistic& statistic, const Batch& batch, std::size_t its_number, Form form)
        : number(its_number), failure(batch.copy(number, samples)), stride(batch.series) {
        if (!failure) replication.emplace(statistic, samples, form);
    }

    std::size_t element(std::size_t output) const { return output * stride + number; }

    void write_estimate(std::size_t output, const Outputs& out) const {
        out.estimate[element(output)] = replication ? replication->bound->estimate(output) : kNaN;
        out.status[element(output)] = failure;
        if (out.jackknife) out.jackknife[element(output)] = kNoJackknife;
    }

    std::size_t number;
    Samples samples;
    Status failure;
    std::size_t stride;
    std::optional<Replication> replication;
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
          form_(resampling.form(statistic, batch)),
          resamples_(*batch.scheme, batch.series > 1 && workers == 1 && !resampling.independent),
          pooled_(batch.samples.size()),
          rows_(statistic.outputs()),
          second_rows_(rows_.size()) {}

    void run(const std::size_t* numbers, std::size_t count, const Outputs& out) {
        const bool pools = form_ == Form::counts && batch_.scheme->is_independent() &&
                           resampling_.first == 0 && !resampling_.independent &&
                           !batch_.samples[0].is_table();
        const std::size_t together =
            pools && batch_.size() <= 2 * PooledSums::kLongest ? kLanes : 1;
        for (std::size_t first = 0; first < count; first += together) {
            neighbours_.clear();
            for (std::size_t i = first; i < std::min(first + together, count); ++i)
                neighbours_.emplace_back(statistic_, batch_, numbers[i], form_of(numbers[i]));
            for (std::size_t s = 0; neighbours_.size() > 1 && s < batch_.samples.size(); ++s)
                pool(s);
            for (const Series& series : neighbours_) run_one(series, out);
        }
    }

   private:
    // Ragged series differ in whether they have strata, and each takes the form that it would
    // alone.
    Form form_of(std::size_t series) const {
        for (const SampleBatch& sample : batch_.samples) {
            if (!sample.ragged_strata.empty() && sample.strata_of(series).size() > 2)
                return statistic_.form_if(false);
        }
        return form_;
    }

    void pool(std::size_t s) {
        const Strata& strata = neighbours_.back().samples[s].strata;
        std::vector<TermTable*> tables;
        for (const Series& series : neighbours_) {
            if (series.replication && series.samples[s].strata == strata)
                series.replication->bound->list_tables(s, tables);
        }
        pooled_[s].supply(Key(resampling_.seed).child(s), strata, resampling_.count, tables);
    }

    void run_one(const Series& series, const Outputs& out) {
        const std::size_t outputs = rows_.size(), count = resampling_.count;
        const std::size_t second_count = resampling_.second_level ? resampling_.first + count : 0;
        point(rows_, series, out.values, count, room_);
        point(second_rows_, series, out.second_level, second_count, second_room_);
        for (std::size_t output = 0; output < outputs; ++output) series.write_estimate(output, out);
        if (series.replication) {
            replicate(series, second_count, out);
        } else {
            for (double* row : rows_) std::fill_n(row, count, kNaN);
            for (double* row : second_rows_) std::fill_n(row, second_count, kNaN);
            report_progress(count + second_count);
        }
        for (std::size_t output = 0; out.interval && output < outputs; ++output) {
            const std::size_t at = series.element(output);
            const IntervalInputs inputs{out.estimate[at], rows_[output], count,
                                        out.jackknife ? out.jackknife[at] : kNoJackknife,
                                        second_rows_[output]};
            out.interval[at] = bootstrap_interval(inputs, resampling_.interval->of(at), scratch_);
        }
    }

    void replicate(const Series& series, std::size_t second_count, const Outputs& out) {
        const Scheme& scheme = *batch_.scheme;
        if (out.jackknife) {
            Jackknife jackknife(*series.replication, scheme, workers_);
            for (std::size_t output = 0; output < rows_.size(); ++output)
                out.jackknife[series.element(output)] =
                    jackknife.summarize(output, *resampling_.acceleration);
        }
        const Key seed = resampling_.independent ? Key(resampling_.seed).child(series.number)
                                                 : Key(resampling_.seed);
        if (resampling_.count > 0) {
            const Status notes = series.replication->write(
                scheme, {seed, resampling_.first, resampling_.count, true}, rows_.data(), workers_,
                &resamples_);
            for (std::size_t output = 0; output < rows_.size(); ++output)
                out.status[series.element(output)] |= notes;
        }
        if (second_count == 0) return;
        const std::vector<Status> found =
            write_second_level(statistic_, series.samples, scheme, *resampling_.second_level, seed,
                               second_count, workers_, second_rows_.data());
        for (std::size_t output = 0; output < found.size(); ++output)
            out.status[series.element(output)] |= found[output];
    }

    static void point(std::vector<double*>& rows, const Series& series, double* kept,
                      std::size_t count, Buffer<double>& room) {
        if (!kept) room.resize(rows.size() * count);
        for (std::size_t output = 0; output < rows.size(); ++output)
            rows[output] =
                kept ? kept + series.element(output) * count : room.data() + output * count;
    }

    const Statistic& statistic_;
    const Batch& batch_;
    const Resampling& resampling_;
    std::size_t workers_;
    Form form_;
    Resamples resamples_;
    std::deque<Series> neighbours_;
    std::vector<PooledSums> pooled_;
    std::vector<double*> rows_, second_rows_;
    Buffer<double> room_, second_room_;
    IntervalScratch scratch_;
};

}  // namespace bootjack
