// A tolerance bound that is calibrated for all variance components at once. It is
//
//     mean + z sd + c(shares) se,
//
// where se is a rough standard error of the first two terms, and `shares` are the sources' parts in
// the variance of the mean. The critical value c depends on the design, the quantile and the level,
// but not on the data.
#pragma once

#include "tolerance/forms.hpp"
#include "tolerance/surface.hpp"

namespace bootjack {

class UniformBound {
   public:
    UniformBound(const Design& design, const std::vector<Forms>& forms, double score, double alpha,
                 std::size_t workers);

    double margin(const Squares& squares) const;

   private:
    const Design& design_;
    double score_;
    Coefficients surface_{};  // of asinh(c), which is like log(c) but allows any level
};

}  // namespace bootjack
