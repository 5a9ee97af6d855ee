// The mean of x with non-negative weights y.
#include "statistics/summed.hpp"

namespace bootjack {
namespace {

// Terms: w x and w.
class WeightedMoments {
   public:
    static constexpr std::size_t columns = 2;
    static const Formula<WeightedMoments> formulas[1];

    WeightedMoments(Columns data, std::size_t)
        : data_(data), per_weight_(1 / unit_of(data.y, data.size)), frame_(frame_for(data)) {}

    void write_terms(std::size_t i, double* out) const {
        out[1] = data_.y[i] * per_weight_;
        out[0] = data_.y[i] == 0 ? 0 : out[1] * frame_.local(data_.x[i]);
    }

   private:
    // Values without weight are often placeholders, and must not set the centre or the unit.
    static Frame frame_for(Columns data) {
        double largest = 0;
        for (std::size_t i = 0; i < data.size; ++i) {
            if (data.y[i] != 0) largest = std::max(largest, std::abs(data.x[i]));
        }
        const auto heaviest = std::max_element(data.y, data.y + data.size) - data.y;
        return Frame(data.x[heaviest], unit_near(largest));
    }

    double mean(const Sums& s, const double*) const { return frame_.mean(s.term[0], s.term[1]); }
    double origin() const { return frame_.centre(); }
    double offset(const Sums& s) const { return s.term[0] / s.term[1] * frame_.unit(); }
    bool is_swamped(const Sums& s) const { return frame_.mean_cancels(s.term[0], s.term[1]); }

    Columns data_;
    double per_weight_;
    Frame frame_;
};

const Formula<WeightedMoments> WeightedMoments::formulas[1] = {
    {"weighted_mean", 0, 2, &WeightedMoments::mean, &WeightedMoments::is_swamped,
     &WeightedMoments::origin, &WeightedMoments::offset},
};

}  // namespace

extern const Family weighted_moments = SummedEstimator<WeightedMoments>::family();

}  // namespace bootjack
