#include "r/quantile.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "statistics/ranks/quantiles.hpp"

namespace bootjack::r {
namespace {

// R's manual calls it `fuzz`, and exempts type 7.
constexpr double kAllowance = 4 * DBL_EPSILON;

// The paper's j and g: a position is the knot j, where the j-th order statistic stands, plus g.
struct Place {
    double knot, offset;
};

// A position that falls short of a knot by a relative `allowance` belongs to it, at an offset just
// below zero.
Place place_of(double position, double allowance) {
    const double knot = std::floor(position * (1 + allowance));
    return {knot, position - knot};
}

// Beyond the first and the last order statistic, the quantile function is flat.
class Sample {
   public:
    explicit Sample(std::size_t size) : n_(static_cast<double>(size)) {}

    // Type 1.
    Mixture inverse_distribution(double p) const {
        const auto [knot, offset] = place_of(n_ * p, kAllowance);
        return at(offset > 0 ? knot + 1 : knot);
    }

    // Type 2.
    Mixture averaged_at_jumps(double p) const {
        const auto [knot, offset] = place_of(n_ * p, kAllowance);
        return offset > 0 ? at(knot + 1) : beyond(knot, 0.5);
    }

    // Type 3.
    Mixture nearest_even(double p) const {
        const auto [knot, offset] = place_of(n_ * p - 0.5, kAllowance);
        return at(offset == 0 ? 2 * std::ceil(knot / 2) : knot + 1);
    }

    // Types 4 to 9 join the points ((k - alpha) / (n + 1 - alpha - beta), k-th order statistic).
    Mixture joined(double p, PlottingPosition constants, double allowance) const {
        const auto [alpha, beta] = constants;
        const auto [knot, offset] = place_of(alpha + p * (n_ + 1 - alpha - beta), allowance);
        return offset > 0 && offset >= allowance ? beyond(knot, offset) : at(knot);
    }

   private:
    std::size_t rank(double knot) const {
        return static_cast<std::size_t>(std::clamp(knot, 1.0, n_)) - 1;
    }
    Mixture at(double knot) const { return {rank(knot), rank(knot), 0}; }
    Mixture beyond(double knot, double share) const { return {rank(knot), rank(knot + 1), share}; }

    double n_;
};

}  // namespace

Mixture quantile_mixture(std::size_t size, double probability, int type) {
    const Sample sample(size);
    switch (type) {
        case 1:
            return sample.inverse_distribution(probability);
        case 2:
            return sample.averaged_at_jumps(probability);
        case 3:
            return sample.nearest_even(probability);
        default:
            return sample.joined(probability, plotting_position(type), type == 7 ? 0 : kAllowance);
    }
}

}  // namespace bootjack::r
