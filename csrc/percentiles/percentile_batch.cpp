#include "percentiles/percentile_batch.hpp"

#include "evaluation/replication.hpp"

namespace bootjack {
namespace {

// A binomial count for a cell costs about as much as this many draws of single observations.
constexpr std::uint64_t kDrawsPerCell = 64;

// A row for each observation, in the order of the cells.
Sample expanded(const Table& table) {
    SampleBatch source;
    source.strata = {0, static_cast<std::uint32_t>(table.size)};
    check_strata(source.strata, table.size);
    Buffer<double> values(table.columns.size() * table.size);
    double* next = values.data();
    for (const TableColumn& column : table.columns) {
        source.columns.push_back({reinterpret_cast<const char*>(next), 0, sizeof(double)});
        for_each_index(table.counts.size(), [&](std::size_t cell) {
            next = std::fill_n(next, table.counts[cell], column.values[column.value_of_cell[cell]]);
        });
    }
    return {source, 0};
}

// One thread's work on successive series. With more `workers`, it shares out each one's replicates.
class Comparer {
   public:
    Comparer(const Batch& batch, const Comparison& comparison, const Statistic* of_rows, Key seed,
             std::size_t count, std::size_t workers)
        : batch_(batch),
          comparison_(comparison),
          of_rows_(of_rows),
          seed_(seed),
          count_(count),
          workers_(workers),
          rows_(comparison.family.rates.size()),
          spacings_(batch.samples.size(), Spacings(batch.series > 1)),
          resamples_(*batch.scheme, batch.series > 1 && workers == 1),
          percentiles_(comparison.percentiles()),
          differences_(rows_ * count),
          estimates_(rows_),
          rounding_(rows_),
          drawn_(rows_in(room_, percentiles_.size(), count + kLanes)) {}

    void run(std::size_t series, const PercentileOutputs& out) {
        if (const Status failure = replicate(series)) {
            out.write_failure(series, comparison_, failure);
            std::fill(differences_.begin(), differences_.end(), kNaN);
        } else {
            subtract();
            out.write_percentiles(series, percentiles_);
            out.statuses[series] =
                simultaneous_ends(differences_.data(), count_, estimates_.data(), rounding_.data(),
                                  comparison_.family, scratch_, out.ends + series, out.series);
        }
        for (std::size_t i = 0; i < rows_ && out.replicates; ++i)
            std::copy_n(&differences_[i * count_], count_,
                        out.replicates + (i * out.series + series) * count_);
    }

   private:
    Status replicate(std::size_t series) {
        if (batch_.samples[0].labels) {
            Samples samples;
            const Status failure = batch_.copy(series, samples);
            return failure ? passed_over(failure) : replicate_rows(samples);
        }
        Status failure = 0;
        for (std::size_t s = 0; s < batch_.samples.size(); ++s) {
            const Sample sample(batch_.samples[s], series);
            failure |= sample.is_table() || comparison_.is_paired()
                           ? replicate_table(s, Table(sample.columns()))
                           : replicate_values(s, sample);
        }
        return failure;
    }

    Status passed_over(Status failure) const {
        report_progress(count_);
        return failure;
    }

    Status replicate_values(std::size_t s, const Sample& sample) {
        if (const Status failure = sample.failure(true)) return passed_over(failure);
        const QuantileRequest& quantiles = comparison_.quantiles;
        const std::size_t levels = comparison_.levels();
        const SortedSample sorted(sample.columns()[0], sample.size(), false, false);
        SampleView whole(sorted);
        for (std::size_t q = 0; q < levels; ++q)
            percentiles_[s * levels + q] =
                quantile(whole, quantiles.probabilities[q], quantiles.type);
        const QuantilePlan plan = quantiles.plan(sample.size());
        Buffer<SumRow> values(plan.ranks().count());
        for (std::size_t first = 0; first < count_; first += kLanes) {
            if (first % 0x10000 == 0xFFF0) checkpoint();
            plan.look_up(sorted.values, spacings_[s].draw(seed_.child(s), plan.ranks(), first),
                         values.data());
            for (std::size_t q = 0; q < levels; ++q)
                plan.combine(values.data(), q, drawn_[s * levels + q] + first);
        }
        report_progress(count_);
        return 0;
    }

    Status replicate_table(std::size_t s, const Table& table) {
        if (table.size < 2) return passed_over(status::too_few_observations);
        if (comparison_.is_paired() && table.size <= kDrawsPerCell * table.counts.size()) {
            Samples samples;
            samples.push_back(expanded(table));
            return replicate_rows(samples);
        }
        const std::size_t first = s * comparison_.levels();
        table_quantiles(table, comparison_.quantiles, &percentiles_[first]);
        replicate_quantiles(table, comparison_.quantiles, seed_.child(s), count_, workers_,
                            spacings_[s], &drawn_[first]);
        return 0;
    }

    Status replicate_rows(const Samples& samples) {
        const Replication replication(*of_rows_, samples, of_rows_->form_if(false));
        for (std::size_t i = 0; i < percentiles_.size(); ++i)
            percentiles_[i] = replication.bound->estimate(i);
        replication.write(*batch_.scheme, {seed_, 0, count_, true}, drawn_.data(), workers_,
                          &resamples_);
        return 0;
    }

    void subtract() {
        comparison_.for_each_difference([&](std::size_t row, std::size_t i, std::size_t j) {
            estimates_[row] = percentiles_[i] - percentiles_[j];
            rounding_[row] = rounding_of_difference(percentiles_[i], percentiles_[j]);
            std::transform(drawn_[i], drawn_[i] + count_, drawn_[j], &differences_[row * count_],
                           std::minus());
        });
    }

    const Batch& batch_;
    const Comparison& comparison_;
    const Statistic* of_rows_;
    Key seed_;
    std::size_t count_, workers_, rows_;
    std::vector<Spacings> spacings_;
    Resamples resamples_;
    std::vector<double> percentiles_;
    Buffer<double> differences_, estimates_, rounding_, room_;
    std::vector<double*> drawn_;
    Replicates::Scratch scratch_;
};

}  // namespace

void compare_percentiles(const Batch& batch, const Comparison& comparison, const Statistic* of_rows,
                         Key seed, std::size_t count, const PercentileOutputs& out) {
    const auto size = static_cast<double>(batch.size()), replicates = static_cast<double>(count);
    const bool draws_rows = comparison.is_paired() || batch.samples[0].labels;
    const double each =
        10 * (size + replicates * static_cast<double>(comparison.family.rates.size())) +
        (draws_rows ? size * replicates / 2 : 0);
    // Threads share out the series, unless a few long ones would leave some of them idle.
    const std::size_t outer =
        draws_rows && batch.series < 4 * batch.workers
            ? 1
            : worthwhile_workers(std::clamp<std::size_t>(batch.series, 1, batch.workers),
                                 each * static_cast<double>(batch.series));
    run_tasks(batch.series, outer, [&](Tasks& tasks) {
        Comparer comparer(batch, comparison, of_rows, seed, count, outer > 1 ? 1 : batch.workers);
        while (const auto series = tasks.next()) comparer.run(*series, out);
    });
}

}  // namespace bootjack
