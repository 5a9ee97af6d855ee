// Exact samplers for the distributions that the shortcuts need.
#pragma once

#include <cmath>
#include <cstdint>

#include "random/generator.hpp"

namespace bootjack {

// Shapes, here and for the beta, must be at least 1.
class Gamma {
   public:
    explicit Gamma(double shape) : d_(shape - 1. / 3), c_(1 / std::sqrt(9 * d_)) {}
    double draw(Generator& generator) const;

   private:
    double d_, c_;
};

double normal_variate(Generator& generator);
double beta_variate(Generator& generator, double a, double b);
std::uint64_t binomial_variate(Generator& generator, std::uint64_t trials, double probability);

}  // namespace bootjack
