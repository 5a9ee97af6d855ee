// Simulated data sets in a form that serves for any variance components at once. With the four
// sources' standardized effects fixed, the mean is linear in their SDs and each estimate quadratic,
// so a data set is a few coefficients however large the design.
#pragma once

#include <vector>

#include "tolerance/simulation.hpp"

namespace bootjack {

// Reports each data set as progress if asked to.
std::vector<Forms> simulate_forms(const Design& design, Key key, std::size_t blocks,
                                  const Effort& effort);

}  // namespace bootjack
