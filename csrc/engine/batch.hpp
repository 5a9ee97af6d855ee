// The bootstrap and the jackknife of a compiled statistic, for every series of a batch.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/jackknife.hpp"
#include "engine/statistic.hpp"

namespace bootjack {

struct Batch {
    std::vector<SampleBatch> samples;
    std::size_t series;
    bool omit_missing;  // otherwise a series with NaN has no result
    std::size_t workers;

    std::size_t total_size() const {
        std::size_t size = 0;
        for (const SampleBatch& sample : samples) size += sample.size();
        return size;
    }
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
    bool joint;  // forbids the shortcut, so that all series of one size share their resamples
    Acceleration acceleration;
};

void evaluate(const Statistic& statistic, const Batch& batch, double* estimates);

// `replicates` has `count` values for each element of the estimates. Progress counts replicates.
void bootstrap(const Statistic& statistic, const Batch& batch, const Resampling& resampling,
               const Estimates& out, double* replicates);

// `values` has a value for each row of each sample, NaN for the omitted rows.
void jackknife(const Statistic& statistic, const Batch& batch, const Estimates& out,
               double* values);

}  // namespace bootjack
