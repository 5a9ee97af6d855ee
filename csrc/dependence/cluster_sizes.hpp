// How many clusters a series has, and what they are worth, given their sizes.
#pragma once

#include "data/batch.hpp"

namespace bootjack {

struct ClusterSizes {
    std::int64_t count, spanning;
    std::int64_t parts, lone;  // all that are resampled on their own, and those of one cluster
    double effective;          // Kish's number of clusters, in the sample where it is least
    double df;                 // Satterthwaite's, for the variance of a mean
    double inflation;          // that variance over its bootstrap estimate
    Status status;
    std::uint32_t digest;  // of which rows lie together, whatever the labels
};

// With `is_weighted`, a cluster's size is the sum of the last column.
void cluster_sizes(const Batch& batch, bool is_weighted, ClusterSizes* out);

}  // namespace bootjack
