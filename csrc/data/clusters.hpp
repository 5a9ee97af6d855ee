// The clusters of one series.
#pragma once

#include "data/sample.hpp"

namespace bootjack {

// Clusters that lie in the same stratum of the same samples make a part, which is resampled on its
// own. So no resample leaves a sample or a stratum empty.
struct Clusters {
    Strata parts;                            // the clusters are numbered part by part
    std::vector<std::uint32_t> labels;       // of each cluster, as the batch has it
    std::vector<std::vector<double>> sizes;  // by sample, the rows of each cluster
    std::size_t spanning = 0;                // how many have rows in several samples

    std::size_t count() const { return labels.size(); }
};

// Replaces the labels of the rows by numbers that depend only on this series. Fails unless each
// sample has two clusters in one part.
Status number_clusters(Samples& samples);

}  // namespace bootjack
