// A block of resamples held as counts of each observation, read in sorted order. No resample is
// ever copied or sorted: an order statistic is a search in the cumulative counts.
#pragma once

#include "runtime/buffer.hpp"
#include "schemes/scheme.hpp"
#include "statistics/ranks/ordered.hpp"

namespace bootjack {

class CountedResamples final : public Summable {
   public:
    explicit CountedResamples(const SortedSample& sample);

    // The counts must last while they are described.
    void read(Counts counts);
    // Whether they are independent draws, as many as the sample has rows.
    bool is_even() const { return wide_.empty(); }
    // The order statistic of a rank of its own in each resample, if they are even.
    void at_each(const TotalRow& ranks, SumRow& values) const;
    // Chooses the resample that the calls below describe.
    void choose(std::size_t lane) { lane_ = lane; }

    std::size_t size() const override { return totals_[spans_].lane[lane_]; }
    double at(std::size_t rank) override { return sample_.values[position_at(rank)]; }
    const Frame& frame() const override { return sample_.frame; }
    std::size_t count_below(double value) override;
    PowerSums sums(std::size_t begin, std::size_t end) override;

   private:
    // Counts that are not even can add up to more within a span than a byte holds.
    struct WideRow {
        std::uint16_t lane[kLanes];
    };

    void read_wide(const CountRow* counts, std::size_t span);
    void fill_wide(std::size_t span) const;
    // The draws in the position's span, up to and including it.
    unsigned through(std::size_t position) const {
        if (is_even()) return running_[position].lane[lane_];
        if (!is_filled_[position / kSpan]) fill_wide(position / kSpan);
        return wide_[position].lane[lane_];
    }
    std::size_t position_at(std::size_t rank) const;
    std::size_t count_before(std::size_t position) const;
    PowerSums scan(std::size_t begin, std::size_t end) const;
    void accumulate_outwards(Buffer<SumRow>& sums) const;

    const SortedSample& sample_;
    std::size_t spans_, lane_ = 0;
    Buffer<CountRow> running_;
    // Most statistics look inside only a few spans, so those are filled on demand.
    const CountRow* counts_ = nullptr;
    mutable Buffer<WideRow> wide_;
    mutable std::vector<std::uint8_t> is_filled_;
    mutable std::size_t latest_span_ = 0;  // the next rank is often in it too
    Buffer<TotalRow> totals_;
    Buffer<SumRow> linear_, quadratic_;
};

}  // namespace bootjack
