// Many series of the same samples, and how they are resampled.
#pragma once

#include <algorithm>

#include "data/clusters.hpp"
#include "data/sample.hpp"

namespace bootjack {

class Scheme;

struct Batch {
    std::vector<SampleBatch> samples;
    std::size_t series;
    const Scheme* scheme;
    bool omit_missing;   // otherwise a series with NaN has no result
    std::size_t fewest;  // observations in each sample, for a series to have a result
    std::size_t workers;

    // Of the longest series.
    std::size_t size() const { return total_size(samples); }
    std::vector<std::size_t> widths() const {
        std::vector<std::size_t> found;
        for (const SampleBatch& sample : samples) found.push_back(sample.width());
        return found;
    }

    // Of the jackknife's values: one for each row, or with clusters, for each label.
    std::size_t places() const {
        if (!samples[0].labels) return size();
        std::size_t count = 0;
        for (const SampleBatch& sample : samples) {
            const std::size_t rows = sample.offsets.empty() ? sample.size() : sample.offsets.back();
            for (std::size_t row = 0; row < rows; ++row)
                count = std::max(count, std::size_t{sample.labels[row]} + 1);
        }
        return count;
    }

    // One series, and why it can have no result if it cannot.
    Status copy(std::size_t number, Samples& out) const {
        Status failure = 0;
        out.reserve(samples.size());
        for (const SampleBatch& source : samples) {
            const Sample& sample = out.emplace_back(source, number);
            if (!failure) failure = sample.failure(omit_missing, fewest);
        }
        const Status of_clusters = samples[0].labels ? number_clusters(out) : 0;
        return failure ? failure : of_clusters;
    }
};

}  // namespace bootjack
