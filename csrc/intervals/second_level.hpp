// What the studentized and calibrated intervals find inside each resample. These resamples have a
// stream of their own, so the replicates are the same whichever interval is asked for.
#pragma once

#include "intervals/intervals.hpp"
#include "statistics/registry.hpp"

namespace bootjack {

// The data's own standard error scales the whole interval, so it gets more resamples.
constexpr std::size_t kLeastForOwnError = 4000;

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

// The studentized interval's value from one resample: estimate - t* se, whose quantiles are the
// ends. `sign` flips t*.
struct WithError {
    double value, error;
};
double studentize(WithError estimate, WithError replicate, Pivot pivot, double sign, Status& found);

// The calibrated interval's value from one resample: the share of its replicates below the
// estimate.
double share_below(const Replicates& inner, double estimate);

// Writes `count` of those values to each output's row, and returns each output's status. Each of
// two independent samples is studentized on its own, and the two values are contrasted.
std::vector<Status> write_second_level(const Statistic& statistic, const Samples& samples,
                                       const Scheme& scheme, const SecondLevel& options, Key seed,
                                       std::size_t count, std::size_t workers, double* const* rows);

}  // namespace bootjack
