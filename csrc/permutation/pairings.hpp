// Statistics of columns whose rows are matched anew in each resample, which counts cannot express.
#pragma once

#include "statistics/statistic.hpp"

namespace bootjack {

// Of one sample's two columns, the sum of the first as it stands times the second as resampled.
// With standardized columns it is their correlation, whose other sums no order can change.
std::unique_ptr<Statistic> cross_product();

// A statistic of one sample, whose columns are the resamples of the samples listed. It must outlive
// the result.
std::unique_ptr<Statistic> side_by_side(const Statistic& statistic,
                                        std::vector<std::size_t> samples);

}  // namespace bootjack
