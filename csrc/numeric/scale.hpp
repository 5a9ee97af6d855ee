// Exact rescaling, so that powers of the data neither overflow nor underflow.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

namespace bootjack {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// A power of two near the magnitude, whose reciprocal is exact too.
inline double unit_near(double magnitude) {
    if (magnitude == 0) return 1;
    return std::ldexp(1.0, std::clamp(std::ilogb(magnitude), -1000, 1000));
}

inline double unit_of(const double* values, std::size_t size) {
    // Several maxima at once, as each must wait for its last.
    constexpr std::size_t kApart = 8;
    double largest[kApart] = {};
    std::size_t i = 0;
    for (; i + kApart <= size; i += kApart) {
        for (std::size_t k = 0; k < kApart; ++k)
            largest[k] = std::max(largest[k], std::abs(values[i + k]));
    }
    for (; i < size; ++i) largest[0] = std::max(largest[0], std::abs(values[i]));
    return unit_near(*std::max_element(largest, largest + kApart));
}

// Measures values from a centre, in a unit that is a power of two. With one of the data as the
// centre, integer data stay exact, and so do their ties.
class Frame {
   public:
    Frame(double centre, double unit) : unit_(unit), inverse_(1 / unit), centre_(centre / unit) {}

    double local(double value) const { return value * inverse_ - centre_; }
    double value(double local) const { return (local + centre_) * unit_; }
    // The total and mean of `count` values whose local values add up to `sum`.
    double total(double sum, double count) const { return (sum + count * centre_) * unit_; }
    double mean(double sum, double count) const {
        const double found = (sum + count * centre_) / count;
        return (((sum == 0) & (count > 0)) ? centre_ : found) * unit_;
    }
    double centre() const { return centre_ * unit_; }
    double local_centre() const { return centre_; }
    double unit() const { return unit_; }

    // Whether rounding has swamped that mean, because it is far nearer to zero than the centre.
    bool mean_cancels(double sum, double count) const {
        return std::abs(sum + count * centre_) < 0x1p-20 * std::abs(count * centre_);
    }

   private:
    double unit_, inverse_, centre_;
};

}  // namespace bootjack
