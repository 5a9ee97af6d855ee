// Work on resamples that are given as a table of indices, as R's stream requires.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/measures.hpp"

namespace bootjack::r {

// A resample in each row, stored column by column, which is the order in which R draws them.
struct IndexTable {
    const std::int32_t* indices;
    std::size_t rows, length;
    std::size_t population;  // an index outside it throws std::invalid_argument
};

struct IndexedSample {
    std::vector<const double*> columns;  // of `population` values each, all finite
    IndexTable resamples;
};

// Writes a row of replicates for each output, rounded as in R. Progress counts replicates.
void replicate(const Measures& statistic, const std::vector<IndexedSample>& samples,
               std::size_t workers, double* out);

// Writes, for each resample in turn, how often it holds each index.
void count_indices(const IndexTable& resamples, std::int32_t* out);

}  // namespace bootjack::r
