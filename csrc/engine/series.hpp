// One series of a batch, bound to a statistic.
#pragma once

#include "engine/batch.hpp"
#include "numeric/scale.hpp"

namespace bootjack {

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

}  // namespace bootjack
