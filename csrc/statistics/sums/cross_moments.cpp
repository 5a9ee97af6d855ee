// The covariance, and Pearson's correlation.
#include "statistics/sums/summed.hpp"

namespace bootjack {
namespace {

// Terms: x, y, x^2, y^2 and x y.
class CrossMoments {
   public:
    static const Formula<CrossMoments> formulas[];

    CrossMoments(Columns data, std::size_t)
        : data_(data),
          x_frame_(frame_at_median(data, 0)),
          y_frame_(frame_at_median(data, 1)),
          x_underflow_(underflow_limit(data[0], data.size, x_frame_)),
          y_underflow_(underflow_limit(data[1], data.size, y_frame_)) {}

    void turn_to(Columns data) { data_ = data; }
    void write_terms(std::size_t i, double* out) const {
        const double x = x_frame_.local(data_[0][i]), y = y_frame_.local(data_[1][i]);
        out[0] = x;
        out[1] = y;
        out[2] = x * x;
        out[3] = y * y;
        out[4] = x * y;
    }

   private:
    static double cross(const Sums& s) { return s[4] - s[0] * s[1] / s.count; }

    double covariance(const Sums& s, const double* ddof) const {
        const double local = s.count > *ddof ? cross(s) / (s.count - *ddof) : kNaN;
        return std::ldexp(local, std::ilogb(x_frame_.unit()) + std::ilogb(y_frame_.unit()));
    }

    double correlation(const Sums& s, const double*) const {
        const double product =
            central_square(s[0], s[2], s.count) * central_square(s[1], s[3], s.count);
        if (product == 0) return kNaN;
        return std::clamp(cross(s) / s.count / std::sqrt(product), -1.0, 1.0);
    }

    bool is_swamped(const Sums& s) const {
        return square_is_swamped(s[0], s[2], s.count, x_underflow_) ||
               square_is_swamped(s[1], s[3], s.count, y_underflow_);
    }

    Columns data_;
    Frame x_frame_, y_frame_;
    double x_underflow_, y_underflow_;
};

constexpr Formula<CrossMoments> CrossMoments::formulas[] = {
    {Description{"correlation", "correlation"}.of("x y").pivoted(PivotScale::fisher), 5,
     &CrossMoments::correlation, &CrossMoments::is_swamped},
    {Description{"covariance", "covariance"}.of("x y").with(1), 5, &CrossMoments::covariance,
     &CrossMoments::is_swamped},
};

}  // namespace

Family cross_moments() { return Summed<CrossMoments>::family(); }

}  // namespace bootjack
