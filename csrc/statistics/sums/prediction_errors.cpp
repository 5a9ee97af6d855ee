// The mean absolute error, the root mean square error, and R squared.
#include "statistics/sums/summed.hpp"

namespace bootjack {
namespace {

// Terms: |e| and e^2 about their medians, where e is half the error and so cannot overflow; then
// the truth and its square.
class PredictionErrors {
   public:
    static const Formula<PredictionErrors> formulas[];

    PredictionErrors(Columns data, std::size_t terms) : data_(data), terms_(terms) {
        Buffer<double> errors(data.size);
        for_each_index(data.size, [&](std::size_t i) { errors[i] = error(i); });
        unit_ = unit_of(errors.data(), data.size);
        error_underflow_ = underflow_limit(errors.data(), data.size, Frame(0, unit_));
        const double median = (data.copies ? median_of(errors.data(), data.size, data.copies)
                                           : select(errors.data(), data.size, data.size / 2)) /
                              unit_;
        absolute_ = Frame(median, 1);
        square_ = Frame(median * median, 1);
        if (terms <= 2) return;
        truth_ = frame_at_median(data, 0);
        truth_underflow_ = underflow_limit(data[0], data.size, truth_);
    }

    void turn_to(Columns data) { data_ = data; }
    void write_terms(std::size_t i, double* out) const {
        const double e = error(i) / unit_;
        out[0] = absolute_.local(e);
        if (terms_ > 1) out[1] = square_.local(e * e);
        if (terms_ <= 2) return;
        out[2] = truth_.local(data_[0][i]);
        out[3] = out[2] * out[2];
    }

   private:
    double error(std::size_t i) const { return std::abs(data_[0][i] / 2 - data_[1][i] / 2); }
    double mean_square(const Sums& s) const { return square_.mean(s[1], s.count); }

    double mae(const Sums& s, const double*) const {
        return absolute_.mean(s[0], s.count) * unit_ * 2;
    }
    double rmse(const Sums& s, const double*) const {
        return std::sqrt(mean_square(s)) * unit_ * 2;
    }
    // A constant truth gives 1 if it is predicted exactly and otherwise 0, as in scikit-learn.
    double r2(const Sums& s, const double*) const {
        const double missed = mean_square(s), spread = central_square(s[2], s[3], s.count);
        const double units = unit_ / truth_.unit() * 2;
        if (s.count < 2) return kNaN;
        return missed == 0 ? 1 : spread == 0 ? 0 : 1 - missed / spread * units * units;
    }

    bool absolute_is_swamped(const Sums& s) const {
        return absolute_.mean_cancels(s[0], s.count) ||
               absolute_.total(s[0], s.count) < error_underflow_;
    }
    bool square_error_is_swamped(const Sums& s) const {
        return square_.mean_cancels(s[1], s.count) ||
               square_.total(s[1], s.count) < error_underflow_;
    }
    bool r2_is_swamped(const Sums& s) const {
        return square_error_is_swamped(s) ||
               square_is_swamped(s[2], s[3], s.count, truth_underflow_);
    }

    Columns data_;
    std::size_t terms_;
    double unit_, error_underflow_, truth_underflow_ = 0;
    Frame absolute_{0, 1}, square_{0, 1}, truth_{0, 1};
};

constexpr Formula<PredictionErrors> PredictionErrors::formulas[] = {
    {Description{"mae", "MAE"}.of("truth prediction").pivoted(PivotScale::positive), 1,
     &PredictionErrors::mae, &PredictionErrors::absolute_is_swamped},
    {Description{"rmse", "RMSE"}.of("truth prediction").pivoted(PivotScale::positive), 2,
     &PredictionErrors::rmse, &PredictionErrors::square_error_is_swamped},
    {Description{"r2", "R²"}.of("truth prediction").pivoted(PivotScale::below_one), 4,
     &PredictionErrors::r2, &PredictionErrors::r2_is_swamped},
};

}  // namespace

Family prediction_errors() { return Summed<PredictionErrors>::family(); }

}  // namespace bootjack
