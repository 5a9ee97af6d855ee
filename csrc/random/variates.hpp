// Exact samplers for the distributions that the shortcuts need.
#pragma once

#include <cmath>
#include <cstdint>

#include "random/generator.hpp"
#include "simd/kernels.hpp"

namespace bootjack {

// Shapes, here and for the beta, must be at least 1.
inline GammaShape gamma_shape(double shape) {
    const double d = shape - 1. / 3;
    return {d, 1 / std::sqrt(9 * d), shape == 1};
}
double gamma_variate(Generator& generator, const GammaShape& shape);

double normal_variate(Generator& generator);
double beta_variate(Generator& generator, double a, double b);
std::uint64_t binomial_variate(Generator& generator, std::uint64_t trials, double probability);

}  // namespace bootjack
