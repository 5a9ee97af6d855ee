// Quantiles and the MAD of kLanes counted resamples at once. Searches that advance in step have no
// branch to mispredict, and hide one another's waits for memory.
#pragma once

#include "statistics/ranks/counts.hpp"
#include "statistics/ranks/quantiles.hpp"

namespace bootjack {

SumRow quantiles_of(const CountedResamples& resamples, const QuantilePosition& position);
// Unscaled.
SumRow median_absolute_deviations(const CountedResamples& resamples);

}  // namespace bootjack
