// What the studentized and calibrated intervals find inside each resample. These resamples have a
// stream of their own, so the replicates are the same whichever interval is asked for.
#pragma once

#include "engine/intervals.hpp"
#include "engine/statistic.hpp"

namespace bootjack {

// Where a measure is studentized, and what values it can take.
enum class PivotScale { plain, positive, root, log, fisher };

struct Pivot {
    PivotScale scale;
    bool by_jackknife;  // otherwise its standard error comes from an inner bootstrap
    // For order statistics. The skew of their replicates is mostly the chance spacing of the data,
    // which inverting the pivot would count twice.
    bool is_symmetric;
};

struct SecondLevel {
    IntervalKind kind;
    std::size_t inner;          // resamples of each resample
    std::vector<Pivot> pivots;  // for each output, if studentized
};

// Writes `count` values to each output's row, and adds to each output's status.
//
// Studentized: estimate - t* se, whose quantiles are the ends. Each of two independent samples is
// studentized on its own, and the two values are contrasted.
// Calibrated: the share of inner replicates that lie below the estimate.
void write_second_level(const Statistic& statistic, const std::vector<Sample>& samples,
                        const SecondLevel& options, Key seed, std::size_t count,
                        std::size_t workers, double* const* rows, Status* statuses);

}  // namespace bootjack
