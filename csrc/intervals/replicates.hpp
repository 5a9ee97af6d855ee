// One set of replicates: its moments and order statistics.
#pragma once

#include <array>

#include "runtime/buffer.hpp"
#include "simd/kernels.hpp"

namespace bootjack {

// Where an estimate stands among its replicates. The rest of the `count` tie with it.
struct Standing {
    Beyond beyond;
    std::size_t count;

    // Ties count as half below.
    double share_below() const {
        return static_cast<double>(count + beyond.below - beyond.above) /
               static_cast<double>(2 * count);
    }
    // Ties at an edge say nothing of bias: the replicates cannot pass it.
    bool is_at_edge() const { return beyond.below == 0 || beyond.above == 0; }
    bool is_one_sided() const { return (beyond.below == 0) != (beyond.above == 0); }
};

// NaN values are left out. Infinite ones keep their place in the order.
class Replicates {
   public:
    // Room that successive sets share, and that one holds for as long as it is used.
    struct Scratch {
        Buffer<double> defined, tail;
    };

    Replicates(const double* values, std::size_t count, Scratch& scratch);

    std::size_t size() const { return size_; }
    bool is_constant() const { return size_ > 1 && extent_.lowest == extent_.highest; }
    bool has_infinity() const { return has_infinity_; }

    double mean_less(double origin) const {
        return has_infinity_ ? extent_.lowest + extent_.highest : (values_[0] - origin) + shift_;
    }
    double sd() const { return sd_; }
    // The standard error of `sd`.
    double error_of_sd() const { return error_of_sd_; }
    double skewness() const { return skewness_; }

    Standing standing_of(double estimate) const;

    // The value at a rank, from 0, interpolated linearly; and its standard error, if the rank has
    // this one.
    struct Quantile {
        double value, error;
    };
    Quantile at(double rank, double error_of_rank) const;

   private:
    void find_moments();
    std::size_t keep_tail(double sign, std::size_t count) const;

    const Kernels& kernels_ = kernels();
    const double* values_;
    std::size_t size_;
    Scratch& scratch_;
    Extent extent_{};
    bool has_infinity_ = false;
    double shift_ = 0;  // the mean less the first value
    double sd_, error_of_sd_, skewness_ = 0;
};

}  // namespace bootjack
