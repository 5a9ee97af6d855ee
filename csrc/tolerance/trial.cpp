#include "tolerance/trial.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/sort.hpp"

namespace bootjack {
namespace {

// Slopes only steer the search, so a sample of the data sets serves.
constexpr std::size_t kForSlope = 512, kForHeight = 128;

}  // namespace

Trial::Trial(const Design& design, const Coefficients& surface, double score) {
    const Coefficients polynomial = times_multiplicities(surface);
    for (std::size_t j = 0; j < kTerms; ++j)
        settings_.polynomial[j] = static_cast<float>(polynomial[j]);
    for (std::size_t k = 0; k < kSources; ++k)
        settings_.mean_weights[k] = static_cast<float>(design.mean_weights()[k]);
    settings_.score = static_cast<float>(score);
}

void Trial::run(const Components& truth, const Forms* forms, std::size_t blocks) {
    for (std::size_t j = 0, k = 0; j < kSources; ++j) {
        settings_.sd[j] = static_cast<float>(std::sqrt(truth[j]));
        for (std::size_t i = 0; i <= j; ++i, ++k)
            settings_.product[k] =
                static_cast<float>((i == j ? 1 : 2) * std::sqrt(truth[i] * truth[j]));
    }
    outcomes_.resize(blocks);
    kernels().try_surface(settings_, forms, blocks, outcomes_.data());
}

double Trial::shortfall(double alpha) {
    keep_largest(alpha);
    return gap_exceeded_by(alpha);
}

Shortfall Trial::shortfall_with_slope(double alpha, bool smoothed) {
    const double reach = std::min(alpha, 1 - alpha) / 2;
    keep_largest(alpha + reach);
    const double low = gap_exceeded_by(alpha + reach), high = gap_exceeded_by(alpha - reach);
    Shortfall sum{};
    std::size_t count = 0;
    for (const std::size_t i : kept_) {
        const bool is_near = (gap(i) >= low) & (gap(i) <= high);
        if (count < kForSlope && is_near) add_basis_of(i, sum.slope);
        sum.amount += is_near * gap(i);
        count += is_near;
    }
    sum.amount = smoothed ? sum.amount / static_cast<double>(count) : gap_exceeded_by(alpha);
    for (double& slope : sum.slope) slope /= static_cast<double>(std::min(count, kForSlope));
    return sum;
}

Coefficients Trial::mean_basis() const {
    const std::size_t count = std::min(outcomes_.size() * kLanes, kForHeight);
    Coefficients sums{};
    for (std::size_t i = 0; i < count; ++i) add_basis_of(i / kLanes * kGaps + i % kLanes, sums);
    for (double& sum : sums) sum /= static_cast<double>(count);
    return sums;
}

// Keeps the places of more than this share of the gaps, the largest. The first few tell where to
// cut.
void Trial::keep_largest(double share) {
    const std::size_t size = kGaps * outcomes_.size(), sample = std::min<std::size_t>(size, 2048);
    values_.resize(sample);
    for (std::size_t i = 0; i < sample; ++i) values_[i] = gap(i);
    const double expected = share * static_cast<double>(sample);
    const auto above =
        std::min(sample, static_cast<std::size_t>(expected + 3 * std::sqrt(expected)) + 3);
    for (const float cut :
         {static_cast<float>(select(values_.data(), sample, sample - above)), -HUGE_VALF}) {
        kept_.resize(size);
        std::size_t count = 0, i = 0;
        for (const Outcomes& block : outcomes_) {
            for (const float value : block.gap) {
                kept_[count] = i++;
                count += !(value < cut);
            }
        }
        kept_.resize(count);
        if (static_cast<double>(count) > share * static_cast<double>(size)) break;
    }
    values_.resize(kept_.size());
    for (std::size_t k = 0; k < kept_.size(); ++k) values_[k] = gap(kept_[k]);
}

double Trial::gap_exceeded_by(double share) {
    const auto above =
        static_cast<std::size_t>(share * static_cast<double>(kGaps * outcomes_.size()));
    return select(values_.data(), values_.size(),
                  values_.size() - std::min(values_.size(), above + 1));
}

void Trial::add_basis_of(std::size_t i, Coefficients& sums) const {
    const auto& shares = outcomes_[i / kGaps].shares;
    const std::size_t lane = i % kLanes;
    add_basis({shares[0][lane], shares[1][lane], shares[2][lane], shares[3][lane]}, sums);
}

}  // namespace bootjack
