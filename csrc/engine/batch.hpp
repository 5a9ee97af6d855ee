// The bootstrap and the jackknife of a compiled statistic, for every series of a batch.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/second_level.hpp"

namespace bootjack {

struct Batch {
    std::vector<SampleBatch> samples;
    std::size_t series;
    bool omit_missing;  // otherwise a series with NaN has no result
    std::size_t workers;

    // Of the longest series.
    std::size_t total_size() const {
        std::size_t size = 0;
        for (const SampleBatch& sample : samples) size += sample.size();
        return size;
    }
    // `joint` asks that the resamples not depend on the order of the values.
    Scheme scheme(const Statistic& statistic, bool joint) const;
};

// Arrays with an element for each output of the statistic and, within that, each series.
struct Estimates {
    double* estimate;
    double* acceleration;
    double* jackknife_bias;
    double* jackknife_error;
    Status* status;
};

struct Resampling {
    std::uint64_t seed;
    std::uint64_t first;  // the number of the first replicate, to continue an earlier run
    std::size_t count;
    bool joint;        // forbids the shortcut, so that all series of one size share their resamples
    bool independent;  // gives each series a stream of its own, as a simulation needs
    std::optional<Acceleration> acceleration;
    std::optional<SecondLevel> second_level;  // of first + count resamples
    std::optional<IntervalRequests> interval;
};

// Each has a part for each element of the estimates. The first two may be null, to keep nothing.
struct Bootstrapped {
    double *replicates, *second_level;
    double* intervals;  // a row for each of an interval's numbers
    Status* interval_status;
};

void evaluate(const Statistic& statistic, const Batch& batch, double* estimates);

// Progress counts replicates, or if there is a second level, its resamples too.
void bootstrap(const Statistic& statistic, const Batch& batch, const Resampling& resampling,
               const Estimates& estimates, const Bootstrapped& out);

// `values` has a value for each row of each sample, NaN for the omitted rows.
void jackknife(const Statistic& statistic, const Batch& batch, const Estimates& out,
               double* values);

}  // namespace bootjack
