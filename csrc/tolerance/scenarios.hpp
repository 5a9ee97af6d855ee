// The variance components, each set adding up to 1, over which the uniform bound is calibrated.
#pragma once

#include <vector>

#include "tolerance/design.hpp"

namespace bootjack {

// Where a bound could fail: they span every ratio that the design can tell from 0.
std::vector<Components> demanding_scenarios(const Design& design, double alpha);

// Spread evenly over the ways to divide the variance among the design's sources.
std::vector<Components> typical_scenarios(const Design& design);

}  // namespace bootjack
