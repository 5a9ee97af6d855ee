// Upper bounds of simulated data sets with mean 0 (Smith 2002, section 4).
#pragma once

#include "tolerance/rule.hpp"

namespace bootjack {

struct Experiment {
    const Design& design;
    Components truth;
    Key key;
    std::size_t datasets, workers;
};

// The rule must have one quantile.
void simulate_bounds(const Experiment& experiment, const BoundRule& rule, double* bounds);
// The mean plus `factor` times the SD of all observations.
void simulate_standard_bounds(const Experiment& experiment, double factor, double* bounds);
// The observation with this rank, counted from 0.
void simulate_order_statistics(const Experiment& experiment, std::size_t rank, double* bounds);

}  // namespace bootjack
