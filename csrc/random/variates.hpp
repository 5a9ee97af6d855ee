// Exact samplers for the distributions that the shortcuts need.
#pragma once

#include <cstdint>

#include "random/generator.hpp"

namespace bootjack {

double normal_variate(Generator& generator);
// Shapes must be at least 1.
double beta_variate(Generator& generator, double a, double b);
std::uint64_t binomial_variate(Generator& generator, std::uint64_t trials, double probability);

}  // namespace bootjack
