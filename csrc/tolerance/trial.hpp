// A critical surface, tried on simulated data sets under one set of components. Each data set
// counts twice, the second time mirrored about the true mean.
#pragma once

#include "runtime/buffer.hpp"
#include "tolerance/design.hpp"
#include "tolerance/minimax.hpp"

namespace bootjack {

class Trial {
   public:
    Trial(const Design& design, const Coefficients& surface, double score);

    void run(const Components& truth, const Forms* forms, std::size_t blocks);

    // How far the surface must rise to be too low for a share `alpha` of the data sets.
    double shortfall(double alpha);
    // The same, averaged over the data sets near that quantile if `smoothed`, with its slope.
    Shortfall shortfall_with_slope(double alpha, bool smoothed);
    // The slope of the surface's mean height.
    Coefficients mean_basis() const;

   private:
    static constexpr std::size_t kGaps = 2 * kLanes;

    void keep_largest(double share);
    double gap_exceeded_by(double share);
    double gap(std::size_t i) const { return outcomes_[i / kGaps].gap[i % kGaps]; }
    void add_basis_of(std::size_t i, Coefficients& sums) const;

    SurfaceTrial settings_;
    Buffer<Outcomes> outcomes_;
    Buffer<std::size_t> kept_;
    Buffer<double> values_;
};

}  // namespace bootjack
