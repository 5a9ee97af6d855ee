// Pearson's correlation.
#include "statistics/summed.hpp"

namespace bootjack {
namespace {

// Terms: x, y, x^2, y^2 and x y.
class CrossMoments {
   public:
    static constexpr std::size_t columns = 2;
    static const Formula<CrossMoments> formulas[1];

    CrossMoments(Columns data, std::size_t)
        : data_(data),
          x_frame_(frame_at_median(data.x, data.size)),
          y_frame_(frame_at_median(data.y, data.size)),
          x_underflow_(underflow_limit(data.x, data.size, x_frame_)),
          y_underflow_(underflow_limit(data.y, data.size, y_frame_)) {}

    void write_terms(std::size_t i, double* out) const {
        const double x = x_frame_.local(data_.x[i]), y = y_frame_.local(data_.y[i]);
        out[0] = x;
        out[1] = y;
        out[2] = x * x;
        out[3] = y * y;
        out[4] = x * y;
        out[5] = 0;
    }

   private:
    double correlation(const Sums& s, const double*) const {
        const double product = central_square(s.term[0], s.term[2], s.count) *
                               central_square(s.term[1], s.term[3], s.count);
        if (product == 0) return kNaN;
        const double covariance = (s.term[4] - s.term[0] * s.term[1] / s.count) / s.count;
        return std::clamp(covariance / std::sqrt(product), -1.0, 1.0);
    }

    bool is_swamped(const Sums& s) const {
        return square_is_swamped(s.term[0], s.term[2], s.count, x_underflow_) ||
               square_is_swamped(s.term[1], s.term[3], s.count, y_underflow_);
    }

    Columns data_;
    Frame x_frame_, y_frame_;
    double x_underflow_, y_underflow_;
};

const Formula<CrossMoments> CrossMoments::formulas[1] = {
    {"correlation", 0, kMaxTerms, &CrossMoments::correlation, &CrossMoments::is_swamped},
};

}  // namespace

extern const Family cross_moments = SummedEstimator<CrossMoments>::family();

}  // namespace bootjack
