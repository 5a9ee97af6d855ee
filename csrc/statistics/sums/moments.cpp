// The mean, and the measures of spread and shape that follow from powers.
#include "statistics/sums/summed.hpp"

namespace bootjack {
namespace {

// Terms: the first four powers of x.
class Moments {
   public:
    static const Formula<Moments> formulas[];

    Moments(Columns data, std::size_t terms)
        : data_(data),
          terms_(terms),
          frame_(frame_at_median(data, 0)),
          underflow_(terms > 1 ? underflow_limit(data[0], data.size, frame_) : 0) {}

    void turn_to(Columns data) { data_ = data; }
    void write_terms(std::size_t i, double* out) const {
        out[0] = frame_.local(data_[0][i]);
        for (std::size_t k = 1; k < terms_; ++k) out[k] = out[k - 1] * out[0];
    }

   private:
    double mean(const Sums& s, const double*) const { return frame_.mean(s[0], s.count); }
    bool means(const double* sums, std::size_t count, double size, double* out) const {
        return kernels().means(sums, count, size, frame_.local_centre(), frame_.unit(), out);
    }
    double mean_origin() const { return frame_.centre(); }
    double mean_offset(const Sums& s) const { return s[0] / s.count * frame_.unit(); }

    double sum(const Sums& s, const double*) const { return frame_.total(s[0], s.count); }
    double sum_origin() const { return frame_.total(0, data_.observations() - 1); }
    double sum_offset(const Sums& s) const {
        return frame_.total(s[0], s.count - (data_.observations() - 1));
    }

    static double second(const Sums& s) { return central_square(s[0], s[1], s.count); }

    static double local_variance(const Sums& s, double ddof) {
        return s.count > ddof ? second(s) * (s.count / (s.count - ddof)) : kNaN;
    }
    double variance(const Sums& s, const double* ddof) const {
        return local_variance(s, *ddof) * frame_.unit() * frame_.unit();
    }
    double deviation(const Sums& s, const double* ddof) const {
        return std::sqrt(local_variance(s, *ddof)) * frame_.unit();
    }
    double variation(const Sums& s, const double* ddof) const {
        return deviation(s, ddof) / mean(s, nullptr);
    }

    static double third(const Sums& s) {
        const double mean = s[0] / s.count;
        return (s[2] - mean * (3 * s[1] - 2 * mean * s[0])) / s.count;
    }
    static double fourth(const Sums& s) {
        const double mean = s[0] / s.count;
        return (s[3] - mean * (4 * s[2] - mean * (6 * s[1] - 3 * mean * s[0]))) / s.count;
    }
    // The third or the fourth.
    double central_moment(const Sums& s, const double* order) const {
        const double unit = frame_.unit();
        return (*order == 3 ? third(s) : fourth(s) * unit) * unit * unit * unit;
    }

    // g1, or G1 when not biased (Joanes and Gill 1998).
    double skewness(const Sums& s, const double* biased) const {
        const double n = s.count, m2 = second(s);
        if (m2 == 0) return kNaN;
        const double g1 = third(s) / (m2 * std::sqrt(m2));
        return *biased != 0 || n < 3 ? g1 : g1 * std::sqrt(n * (n - 1)) / (n - 2);
    }

    // g2, or G2 when not biased; 3 more unless the excess is wanted.
    double kurtosis(const Sums& s, const double* parameters) const {
        const bool excess = parameters[0] != 0, biased = parameters[1] != 0;
        const double n = s.count, m2 = second(s);
        if (m2 == 0) return kNaN;
        double g2 = fourth(s) / (m2 * m2) - 3;
        if (!biased && n > 3) g2 = ((n + 1) * g2 + 6) * (n - 1) / ((n - 2) * (n - 3));
        return excess ? g2 : g2 + 3;
    }

    bool location_is_swamped(const Sums& s) const { return frame_.mean_cancels(s[0], s.count); }
    bool spread_is_swamped(const Sums& s) const {
        return square_is_swamped(s[0], s[1], s.count, underflow_);
    }
    bool either_is_swamped(const Sums& s) const {
        return location_is_swamped(s) || spread_is_swamped(s);
    }

    Columns data_;
    std::size_t terms_;
    Frame frame_;
    double underflow_;
};

constexpr Formula<Moments> Moments::formulas[] = {
    {{"mean", "mean"},
     1,
     &Moments::mean,
     &Moments::location_is_swamped,
     &Moments::mean_origin,
     &Moments::mean_offset,
     nullptr,
     &Moments::means},
    {{"sum", "sum"},
     1,
     &Moments::sum,
     &Moments::location_is_swamped,
     &Moments::sum_origin,
     &Moments::sum_offset},
    {Description{"var", "variance"}.with(1).scale(PivotScale::root), 2, &Moments::variance,
     &Moments::spread_is_swamped},
    {Description{"std", "SD"}.with(1).scale(), 2, &Moments::deviation, &Moments::spread_is_swamped},
    {Description{"coefficient_of_variation", "coefficient of variation"}.with(1), 2,
     &Moments::variation, &Moments::either_is_swamped},
    {Description{"skewness", "skewness"}.with(true), 4, &Moments::skewness,
     &Moments::spread_is_swamped},
    {Description{"kurtosis", "kurtosis"}.with(true).with(true), 4, &Moments::kurtosis,
     &Moments::spread_is_swamped},
    {Description{"central_moment", "central moment"}.with(3).inner(), 4, &Moments::central_moment,
     &Moments::spread_is_swamped},
};

}  // namespace

Family moments() { return Summed<Moments>::family(); }

}  // namespace bootjack
