// The geometric mean of values that are not negative.
#include "numeric/elementary.hpp"
#include "statistics/sums/summed.hpp"

namespace bootjack {
namespace {

// Terms: the logarithm of x over the median, and 1 for a zero.
class Logarithms {
   public:
    static const Formula<Logarithms> formulas[];

    Logarithms(Columns data, std::size_t)
        : data_(data), centre_(median_of(data[0], data.size, data.copies)) {
        if (!(centre_ > 0)) centre_ = 1;
    }

    void turn_to(Columns data) { data_ = data; }
    void write_terms(std::size_t i, double* out) const {
        const double x = data_[0][i], ratio = x / centre_;
        out[0] = x == 0                 ? 0
                 : std::isnormal(ratio) ? portable::log(ratio)
                                        : portable::log(x) - portable::log(centre_);
        out[1] = x == 0;
    }

   private:
    double geometric_mean(const Sums& s, const double*) const {
        const double root = portable::exp(s[0] / s.count / 2);  // its square may overflow
        // A zero makes it 0, unless a negative value has made it NaN.
        return s[1] > 0 && !std::isnan(root) ? 0 : centre_ * root * root;
    }
    bool is_swamped(const Sums&) const { return false; }

    Columns data_;
    double centre_;
};

constexpr Formula<Logarithms> Logarithms::formulas[] = {
    {Description{"geometric_mean", "geometric mean"}.of("magnitudes").pivoted(PivotScale::positive),
     2, &Logarithms::geometric_mean, &Logarithms::is_swamped},
};

}  // namespace

Family logarithms() { return Summed<Logarithms>::family(); }

}  // namespace bootjack
