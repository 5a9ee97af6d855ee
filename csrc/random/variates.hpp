// Exact samplers for the distributions that the shortcuts need.
#pragma once

#include "random/generator.hpp"

namespace bootjack {

double normal_variate(Generator& generator);
// Shapes must be at least 1.
double beta_variate(Generator& generator, double a, double b);

}  // namespace bootjack
