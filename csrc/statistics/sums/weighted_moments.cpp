// The mean of x with non-negative weights y.
#include "statistics/sums/summed.hpp"

namespace bootjack {
namespace {

// Terms: w x and w.
class WeightedMoments {
   public:
    static const Formula<WeightedMoments> formulas[];

    WeightedMoments(Columns data, std::size_t)
        : data_(data), per_weight_(1 / unit_of(data[1], data.size)), frame_(frame_for(data)) {}

    void turn_to(Columns data) { data_ = data; }
    void write_terms(std::size_t i, double* out) const {
        out[1] = data_[1][i] * per_weight_;
        out[0] = data_[1][i] == 0 ? 0 : out[1] * frame_.local(data_[0][i]);
    }

   private:
    // Values without weight are often placeholders, and must not set the centre or the unit.
    static Frame frame_for(Columns data) {
        double largest = 0;
        for (std::size_t i = 0; i < data.size; ++i) {
            if (data[1][i] != 0) largest = std::max(largest, std::abs(data[0][i]));
        }
        std::size_t heaviest = 0;
        double most = 0;
        for (std::size_t i = 0; i < data.size; ++i) {
            if (const double weight = data[1][i] * data.copies_of(i); weight > most)
                most = weight, heaviest = i;
        }
        return Frame(data[0][heaviest], unit_near(largest));
    }

    double mean(const Sums& s, const double*) const { return frame_.mean(s[0], s[1]); }
    double origin() const { return frame_.centre(); }
    double offset(const Sums& s) const { return s[0] / s[1] * frame_.unit(); }
    bool is_swamped(const Sums& s) const { return frame_.mean_cancels(s[0], s[1]); }

    Columns data_;
    double per_weight_;
    Frame frame_;
};

constexpr Formula<WeightedMoments> WeightedMoments::formulas[] = {
    {Description{"weighted_mean", "weighted mean"}.of("values weights"), 2, &WeightedMoments::mean,
     &WeightedMoments::is_swamped, &WeightedMoments::origin, &WeightedMoments::offset},
};

}  // namespace

Family weighted_moments() { return Summed<WeightedMoments>::family(); }

}  // namespace bootjack
