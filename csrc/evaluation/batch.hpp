// The bootstrap and the jackknife of a compiled statistic, for every series of a batch.
#pragma once

#include <optional>

#include "data/batch.hpp"
#include "intervals/second_level.hpp"

namespace bootjack {

struct Resampling {
    std::uint64_t seed;
    std::uint64_t first;  // the number of the first replicate, to continue an earlier run
    std::size_t count;
    bool joint;        // forbids sorting, so that all series of one size share their resamples
    bool independent;  // gives each series a stream of its own, as a simulation needs
    std::optional<AccelerationKind> acceleration;
    std::optional<SecondLevel> second_level;  // of first + count resamples
    std::optional<IntervalRequests> interval;

    Form form(const Statistic& statistic, const Batch& batch) const {
        return statistic.form_if(!joint && may_sort(*batch.scheme, batch.samples));
    }
};

// Each has a part for each output of the statistic and, within that, each series. All but the first
// two are null if they are not wanted.
struct Outputs {
    double* estimate;
    Status* status;  // of the data, the resamples and the second level
    JackknifeSummary* jackknife;
    Interval* interval;
    double *values, *second_level;  // the first are replicates, or leave-one-out values
};

// Progress counts replicates, or if there is a second level, its resamples too.
void bootstrap(const Statistic& statistic, const Batch& batch, const Resampling& resampling,
               const Outputs& out);

// There is a value for each of the batch's places, NaN for what is omitted.
void jackknife(const Statistic& statistic, const Batch& batch, const Outputs& out);

}  // namespace bootjack
