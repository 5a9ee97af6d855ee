#include "percentiles/percentile_batch.hpp"

namespace bootjack {
namespace {

class Comparer {
   public:
    Comparer(const Batch& batch, const QuantileRequest& quantiles, const FamilyRequest& family,
             Key seed, std::size_t count)
        : batch_(batch),
          quantiles_(quantiles),
          family_(family),
          seed_(seed),
          count_(count),
          stride_(count + kLanes),
          levels_(quantiles.probabilities.size()),
          rows_(family.rates.size()),
          spacings_(batch.samples.size(), Spacings(batch.series > 1)),
          percentiles_(batch.samples.size() * levels_),
          drawn_(percentiles_.size() * stride_),
          differences_(rows_ * count),
          estimates_(rows_),
          rounding_(rows_) {}

    void run(std::size_t series, const PercentileOutputs& out) {
        const std::size_t total = batch_.series;
        Status failure = 0;
        for (std::size_t s = 0; s < batch_.samples.size(); ++s)
            failure |= replicate(s, Sample(batch_.samples[s], series));
        if (failure) {
            std::fill(percentiles_.begin(), percentiles_.end(), kNaN);
            std::fill(differences_.begin(), differences_.end(), kNaN);
            for (std::size_t i = 0; i < rows_; ++i) out.ends[i * total + series] = {};
            out.statuses[series] = failure;
        } else {
            subtract();
            out.statuses[series] =
                simultaneous_ends(differences_.data(), count_, estimates_.data(), rounding_.data(),
                                  family_, scratch_, out.ends + series, total);
        }
        for (std::size_t i = 0; i < percentiles_.size(); ++i)
            out.percentiles[i * total + series] = percentiles_[i];
        for (std::size_t i = 0; i < rows_ && out.replicates; ++i)
            std::copy_n(&differences_[i * count_], count_,
                        out.replicates + (i * total + series) * count_);
        report_progress(count_);
    }

   private:
    Status replicate(std::size_t s, const Sample& sample) {
        if (const Status failure = sample.failure(true)) return failure;
        const SortedSample sorted(sample.columns()[0], sample.size(), false, false);
        SampleView whole(sorted);
        for (std::size_t q = 0; q < levels_; ++q)
            percentiles_[s * levels_ + q] =
                quantile(whole, quantiles_.probabilities[q], quantiles_.type);
        const QuantilePlan plan = quantiles_.plan(sample.size());
        Buffer<SumRow> values(plan.ranks().count());
        for (std::size_t first = 0; first < count_; first += kLanes) {
            if (first % 0x10000 == 0xFFF0) checkpoint();
            plan.look_up(sorted.values, spacings_[s].draw(seed_.child(s), plan.ranks(), first),
                         values.data());
            for (std::size_t q = 0; q < levels_; ++q)
                plan.combine(values.data(), q, &drawn_[(s * levels_ + q) * stride_ + first]);
        }
        return 0;
    }

    void subtract() {
        std::size_t row = 0;
        for (std::size_t a = 0; a < batch_.samples.size(); ++a) {
            for (std::size_t b = a + 1; b < batch_.samples.size(); ++b) {
                for (std::size_t i = a * levels_, j = b * levels_; i < (a + 1) * levels_;
                     ++i, ++j, ++row) {
                    estimates_[row] = percentiles_[i] - percentiles_[j];
                    rounding_[row] = rounding_of_difference(percentiles_[i], percentiles_[j]);
                    const double* const first = &drawn_[i * stride_];
                    std::transform(first, first + count_, &drawn_[j * stride_],
                                   &differences_[row * count_], std::minus());
                }
            }
        }
    }

    const Batch& batch_;
    const QuantileRequest& quantiles_;
    const FamilyRequest& family_;
    Key seed_;
    std::size_t count_, stride_, levels_, rows_;
    std::vector<Spacings> spacings_;
    Buffer<double> percentiles_, drawn_, differences_, estimates_, rounding_;
    Replicates::Scratch scratch_;
};

}  // namespace

void compare_percentiles(const Batch& batch, const QuantileRequest& quantiles,
                         const FamilyRequest& family, Key seed, std::size_t count,
                         const PercentileOutputs& out) {
    const double each = 10 * static_cast<double>(batch.size() + count * family.rates.size());
    run_tasks(batch.series,
              worthwhile_workers(batch.workers, each * static_cast<double>(batch.series)),
              [&](Tasks& tasks) {
                  Comparer comparer(batch, quantiles, family, seed, count);
                  while (const auto series = tasks.next()) comparer.run(*series, out);
              });
}

}  // namespace bootjack
