// The upper tolerance bounds of Smith (2002). A lower bound lies as far below the mean.
#pragma once

#include <vector>

#include "tolerance/simulation.hpp"

namespace bootjack {

// Bounds on the quantiles that lie `scores` (at least 0) SDs above the mean, each to be too low
// with probability `alpha`.
struct Goal {
    std::vector<double> scores;
    double alpha;
};

struct Margin {
    double above_mean;
    double alpha;      // the level that the calibration put in place of the nominal one
    double error = 0;  // the SD of `above_mean` over seeds
    // The calibration's curve (Figure 1): levels, and how often the bound missed at each.
    std::vector<double> levels{}, misses{};
};
using Margins = std::vector<Margin>;

// Section 3.2.
Margins bagui(const Design& design, const Squares& squares, const Goal& goal);
// Section 5.
Margins calibrated_bagui(const Design& design, const Squares& squares, const Goal& goal, Key key,
                         std::size_t calibrations, Effort effort);
// Section 3.3.
Margins parametric_bootstrap(const Design& design, const Squares& squares, const Goal& goal,
                             Key key, std::size_t resamples, const Effort& effort);
// Section 5.
Margins calibrated_bootstrap(const Design& design, const Squares& squares, const Goal& goal,
                             Key key, std::size_t calibrations, std::size_t resamples,
                             Effort effort);

}  // namespace bootjack
