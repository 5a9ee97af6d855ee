// The statistics of resampled curves. At each point, `between` is the sum of squares between the
// groups, and `spread` a weighted sum of the sums of squares within them. A single group
// is compared with zero.
#pragma once

#include "functional/panels.hpp"
#include "functional/regrouping.hpp"

namespace bootjack {

class CurveResampler {
   public:
    // Without weights for the points, it tallies `between` and `spread` summed over the points.
    // With them, it tallies the weighted sum and the maximum of between / spread, where a
    // spread counts as no less than its point's floor, if there are floors.
    CurveResampler(Panels curves, std::vector<CurveGroup> groups, const double* weights,
                   const double* floors);

    std::size_t size() const { return size_; }  // of a resample
    std::size_t row_count() const { return curves_.rows(); }
    std::size_t points() const { return curves_.columns(); }

    bool has_weights() const { return !weights_.empty(); }

    void tally(const Regrouping& resamples, std::size_t workers, double* first,
               double* second) const;

    // At each point, how many resampled ratios reach `observed`, and the one of the given rank; and
    // for each resample, the largest ratio. It needs weights. Progress is counted in points.
    struct Pointwise {
        const double* observed;
        std::size_t rank;
        double *reached, *ranked, *largest;
    };
    void tally_pointwise(const Regrouping& resamples, std::size_t workers,
                         const Pointwise& out) const;

   private:
    PanelJob job(std::size_t panel) const;
    std::size_t batch() const;
    double nanoseconds(std::size_t resamples) const;
    double squares_within(const std::uint32_t* rows) const;

    Panels curves_;
    std::vector<CurveGroup> groups_;
    std::size_t size_ = 0;
    std::vector<Strip> weights_, floors_;
    std::vector<double> squared_lengths_;
};

}  // namespace bootjack
