// Quantiles of kLanes resamples at once, from the order statistics that they read.
#pragma once

#include "schemes/spacings.hpp"
#include "statistics/ranks/quantiles.hpp"

namespace bootjack {

class QuantilePlan {
   public:
    QuantilePlan(std::vector<QuantilePosition> positions, std::uint64_t size);

    std::size_t quantiles() const { return positions_.size(); }
    const RankSet& ranks() const { return ranks_; }

    // The value of each rank, in each lane, at the places that `Spacings` drew.
    void look_up(const SortedValues& sorted, const SumRow* places, SumRow* values) const;
    // Writes kLanes values of one quantile.
    void combine(const SumRow* values, std::size_t quantile, double* out) const;
    // Both steps for many resamples, from `Spacings::all_places`. No sum of two values may
    // overflow.
    void read_all(const double* sorted, const std::uint32_t* places, std::size_t count,
                  std::size_t quantile, double* out) const;

   private:
    std::vector<QuantilePosition> positions_;
    RankSet ranks_;
    std::vector<std::size_t> slots_;
};

}  // namespace bootjack
