// Statistics rounded as R rounds them.
//
// BCa counts the replicates below the estimate, so on tied data the last bit matters. R sums in
// long double, in the order of the data; the engine's own kernels, which do neither, cannot give
// its counts.
#pragma once

#include <vector>

#include "statistics/estimator.hpp"

namespace bootjack::r {

// A measure on a sample of finite values. Those that base R lacks are left to the engine.
class RoundedMeasure {
   public:
    explicit RoundedMeasure(const Measure& measure);
    double operator()(Columns data);

    using Formula = double (*)(Columns data, const double* parameters,
                               std::vector<double>& scratch);

   private:
    Measure measure_;
    Formula formula_ = nullptr;
    std::vector<double> scratch_;
};

}  // namespace bootjack::r
