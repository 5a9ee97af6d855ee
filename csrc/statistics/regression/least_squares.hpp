// One least-squares fit, in an orthonormal basis of its design.
#pragma once

#include <vector>

#include "statistics/regression/triangle.hpp"

namespace bootjack {

// With the columns centred and scaled, the design is Q R, where the columns of Q are orthonormal.
// Weights C on the rows then move the fit by (Q' C Q)^-1 Q' C e in that basis, where e holds the
// residuals. For a resample Q' C Q is near the identity, however ill-conditioned the design is.
// Each row of a frequency table is multiplied by the root of its count.
class LeastSquares {
   public:
    // The response is the first column.
    LeastSquares(Columns data, bool has_intercept);
    // The fit of a longer series, from its triangle, with the basis and residuals of these rows.
    LeastSquares(Columns data, bool has_intercept, const Triangle& whole);

    std::size_t size() const { return size_; }
    // How many coefficients there are.
    std::size_t width() const { return width_; }
    bool is_singular() const { return is_singular_; }
    // NaN if the design is singular, and then nothing below may be read.
    double coefficient(std::size_t j) const { return coefficients_[j]; }

    const double* basis(std::size_t k) const { return columns_.data() + k * size_; }
    const double* residuals() const { return basis(width_); }
    // Centred, and in the unit of the residuals.
    const double* response() const { return basis(width_ + 1); }
    // How far a step along column k of the basis moves coefficient j.
    double slope(std::size_t j, std::size_t k) const { return slopes_[j * width_ + k]; }

   private:
    double* column(std::size_t k) { return columns_.data() + k * size_; }
    void fill(Columns data, bool has_intercept, const std::vector<Frame>& frames);
    void find_coefficients(const std::vector<double>& r, bool has_intercept,
                           const std::vector<Frame>& frames);
    void project_out(std::size_t k, double* along);
    void drop_rounding();

    std::size_t size_, width_;
    bool is_singular_ = true;
    Buffer<double> columns_;
    std::vector<double> coefficients_, slopes_;
};

}  // namespace bootjack
