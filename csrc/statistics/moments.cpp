// The mean, sum, variance, standard deviation, skewness and kurtosis.
#include "statistics/summed.hpp"

namespace bootjack {
namespace {

// Terms: the first four powers of x.
class Moments {
   public:
    static constexpr std::size_t columns = 1;
    static const Formula<Moments> formulas[6];

    Moments(Columns data, std::size_t terms)
        : data_(data),
          terms_(terms),
          frame_(frame_at_median(data.x, data.size)),
          underflow_(terms > 1 ? underflow_limit(data.x, data.size, frame_) : 0) {}

    void write_terms(std::size_t i, double* out) const {
        out[0] = frame_.local(data_.x[i]);
        for (std::size_t k = 1; k < terms_; ++k) out[k] = out[k - 1] * out[0];
    }

   private:
    double mean(const Sums& s, const double*) const { return frame_.mean(s.term[0], s.count); }
    double mean_origin() const { return frame_.centre(); }
    double mean_offset(const Sums& s) const { return s.term[0] / s.count * frame_.unit(); }

    double sum(const Sums& s, const double*) const { return frame_.total(s.term[0], s.count); }
    double sum_origin() const { return frame_.total(0, static_cast<double>(data_.size - 1)); }
    double sum_offset(const Sums& s) const {
        return frame_.total(s.term[0], s.count - static_cast<double>(data_.size - 1));
    }

    static double second(const Sums& s) { return central_square(s.term[0], s.term[1], s.count); }

    static double local_variance(const Sums& s, double ddof) {
        return s.count > ddof ? second(s) * (s.count / (s.count - ddof)) : kNaN;
    }
    double variance(const Sums& s, const double* ddof) const {
        return local_variance(s, *ddof) * frame_.unit() * frame_.unit();
    }
    double deviation(const Sums& s, const double* ddof) const {
        return std::sqrt(local_variance(s, *ddof)) * frame_.unit();
    }

    // g1, or G1 when not biased (Joanes and Gill 1998).
    double skewness(const Sums& s, const double* biased) const {
        const double n = s.count, mean = s.term[0] / n, m2 = second(s);
        if (m2 == 0) return kNaN;
        const double m3 = (s.term[2] - mean * (3 * s.term[1] - 2 * mean * s.term[0])) / n;
        const double g1 = m3 / (m2 * std::sqrt(m2));
        return *biased != 0 || n < 3 ? g1 : g1 * std::sqrt(n * (n - 1)) / (n - 2);
    }

    // g2, or G2 when not biased; 3 more unless the excess is wanted.
    double kurtosis(const Sums& s, const double* parameters) const {
        const bool excess = parameters[0] != 0, biased = parameters[1] != 0;
        const double n = s.count, mean = s.term[0] / n, m2 = second(s);
        if (m2 == 0) return kNaN;
        const double m4 =
            (s.term[3] - mean * (4 * s.term[2] - mean * (6 * s.term[1] - 3 * mean * s.term[0]))) /
            n;
        double g2 = m4 / (m2 * m2) - 3;
        if (!biased && n > 3) g2 = ((n + 1) * g2 + 6) * (n - 1) / ((n - 2) * (n - 3));
        return excess ? g2 : g2 + 3;
    }

    bool location_is_swamped(const Sums& s) const {
        return frame_.mean_cancels(s.term[0], s.count);
    }
    bool spread_is_swamped(const Sums& s) const {
        return square_is_swamped(s.term[0], s.term[1], s.count, underflow_);
    }

    Columns data_;
    std::size_t terms_;
    Frame frame_;
    double underflow_;
};

const Formula<Moments> Moments::formulas[6] = {
    {"mean", 0, 1, &Moments::mean, &Moments::location_is_swamped, &Moments::mean_origin,
     &Moments::mean_offset},
    {"sum", 0, 1, &Moments::sum, &Moments::location_is_swamped, &Moments::sum_origin,
     &Moments::sum_offset},
    {"var", 1, 2, &Moments::variance, &Moments::spread_is_swamped},
    {"std", 1, 2, &Moments::deviation, &Moments::spread_is_swamped},
    {"skewness", 1, 4, &Moments::skewness, &Moments::spread_is_swamped},
    {"kurtosis", 2, 4, &Moments::kurtosis, &Moments::spread_is_swamped},
};

}  // namespace

extern const Family moments = SummedEstimator<Moments>::family();

}  // namespace bootjack
