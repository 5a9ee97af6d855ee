// A block of resamples held as counts of each observation, read in sorted order. No resample is
// ever copied or sorted: an order statistic is a search in the cumulative counts.
#pragma once

#include "resample/ordered.hpp"
#include "runtime/buffer.hpp"
#include "simd/kernels.hpp"

namespace bootjack {

class CountedResamples final : public Summable {
   public:
    explicit CountedResamples(const SortedSample& sample);

    void read(const CountRow* counts);
    // The order statistic of a rank of its own in each resample.
    void at_each(const TotalRow& ranks, SumRow& values) const;
    // Chooses the resample that the calls below describe.
    void choose(std::size_t lane) { lane_ = lane; }

    std::size_t size() const override { return sample_.values.size(); }
    double at(std::size_t rank) override { return sample_.values[position_at(rank)]; }
    const Frame& frame() const override { return sample_.frame; }
    std::size_t count_below(double value) override;
    PowerSums sums(std::size_t begin, std::size_t end) override;

   private:
    std::size_t position_at(std::size_t rank) const;
    std::size_t count_before(std::size_t position) const;
    PowerSums scan(std::size_t begin, std::size_t end) const;
    void accumulate_outwards(Buffer<SumRow>& sums) const;

    const SortedSample& sample_;
    std::size_t spans_, lane_ = 0;
    Buffer<CountRow> running_;
    Buffer<TotalRow> totals_;
    Buffer<SumRow> linear_, quadratic_;
};

}  // namespace bootjack
