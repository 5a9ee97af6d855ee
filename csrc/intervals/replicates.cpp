#include "intervals/replicates.hpp"

#include "numeric/normal.hpp"
#include "statistics/ranks/quantiles.hpp"

namespace bootjack {
namespace {

// Decimals that tie on paper, such as 0.3 - 0.1 and 0.4 - 0.2, differ by rounding. Counting them as
// unequal would make an interval depend on the unit of the data.
constexpr double kTieInStandardErrors = 1e-9;

}  // namespace

Replicates::Replicates(const double* values, std::size_t count, Scratch& scratch)
    : values_(values), size_(count), scratch_(scratch), sd_(kNaN), error_of_sd_(kNaN) {
    if (size_ == 0) return;
    extent_ = kernels_.extent(values_, size_, 1);
    if (std::isnan(extent_.sum)) {
        scratch.defined.resize(size_);
        size_ = kernels_.copy_below(values, count, 1, kInfinity, scratch.defined.data());
        values_ = scratch.defined.data();
        if (size_ == 0) return;
        extent_ = kernels_.extent(values_, size_, 1);
    }
    find_moments();
}

void Replicates::find_moments() {
    const double magnitude = std::max(-extent_.lowest, extent_.highest),
                 count = static_cast<double>(size_);
    if ((has_infinity_ = std::isinf(magnitude))) {
        sd_ = error_of_sd_ = kInfinity;
        return;
    }
    const double unit = unit_near(magnitude);
    shift_ = std::isfinite(extent_.sum)
                 ? extent_.sum / count
                 : kernels_.extent(values_, size_, 1 / unit).sum / count * unit;
    const double mean = values_[0] + shift_, rounding = (shift_ - (mean - values_[0])) / unit;
    const auto [second, third, fourth] = kernels_.powers(values_, size_, 1 / unit, mean);
    sd_ = std::sqrt(std::max(0.0, second - count * rounding * rounding) / (count - 1)) * unit;
    error_of_sd_ =
        second > 0 ? sd_ / 2 * std::sqrt(std::max(0.0, fourth / second / second - 1 / count)) : sd_;
    if (second > 0) skewness_ = third / second * std::sqrt(count / second);
}

Standing Replicates::standing_of(double estimate) const {
    const double margin = std::isfinite(sd_) ? kTieInStandardErrors * sd_ : 0;
    return {kernels_.count_beyond(values_, size_, estimate - margin, estimate + margin), size_};
}

// Keeps at least the `count` least of sign * value. The moments tell where to cut, so that the
// selection that follows is short.
std::size_t Replicates::keep_tail(double sign, std::size_t count) const {
    scratch_.tail.resize(size_);
    const double z =
        normal_quantile((static_cast<double>(count) - 0.5) / static_cast<double>(size_));
    for (const double slack : {0.25, 0.6, 1.6}) {
        const double cut = sign * (values_[0] + shift_) + (z + slack) * sd_;
        const std::size_t kept =
            kernels_.copy_below(values_, size_, sign, cut, scratch_.tail.data());
        if (kept >= count) return kept;
    }
    return kernels_.copy_below(values_, size_, sign, kInfinity, scratch_.tail.data());
}

// The error is the slope of the order statistics over 1.5 errors of the rank to either side.
Replicates::Quantile Replicates::at(double rank, double error_of_rank) const {
    const std::size_t last = size_ - 1;
    rank = std::clamp(rank, 0.0, static_cast<double>(last));
    const auto below = static_cast<std::size_t>(rank);
    const auto reach = static_cast<std::size_t>(std::min(
        std::max(1.5 * error_of_rank, below == last ? 1.0 : 0.0), static_cast<double>(last)));
    const std::array<std::size_t, 4> ranks{below - std::min(below, reach), below,
                                           std::min(below + 1, last),
                                           std::min(below + 1 + reach, last)};
    const bool is_upper = below > last / 2;
    const double sign = is_upper ? -1 : 1;
    std::size_t left = keep_tail(sign, (is_upper ? last - ranks[0] : ranks[3]) + 1);
    double found[4];
    for (std::size_t step = 0; step < 4; ++step) {
        const std::size_t i = is_upper ? step : 3 - step,
                          inwards = is_upper ? last - ranks[i] : ranks[i];
        double* const tail = scratch_.tail.data();
        if (inwards + 1 == left) std::swap(*std::max_element(tail, tail + left), tail[inwards]);
        found[i] = sign * (inwards + 1 >= left ? tail[inwards] : select(tail, left, inwards));
        left = inwards;
    }
    const double span = found[3] == found[0] ? 0 : found[3] - found[0];
    return {interpolate(found[1], found[2], rank - static_cast<double>(below)),
            span == 0 && last > 0
                ? 0
                : span / static_cast<double>(ranks[3] - ranks[0]) * std::max(error_of_rank, 1.0)};
}

}  // namespace bootjack
