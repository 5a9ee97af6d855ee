#include "intervals/intervals.hpp"

#include "numeric/normal.hpp"
#include "numeric/scale.hpp"

namespace bootjack {
namespace {

// A probability at which to read the replicates, and B times the variance that they give to its
// distance from their own distribution function.
struct Level {
    double value, variance;
};

Level fixed_level(double level) { return {level, level * (1 - level)}; }

// Efron (1987). Past the formula's pole the level has run off the end of the distribution.
Level corrected_level(double z, double share_below, double acceleration) {
    const double bias_z = normal_quantile(share_below);
    const double shifted = bias_z + z, denominator = 1 - acceleration * shifted;
    if (denominator <= 0) return fixed_level(shifted > 0 ? 1 : 0);
    const double corrected = bias_z + shifted / denominator, level = normal_cdf(corrected);
    // The share comes from the same replicates, and moves the level at this rate.
    const double slope = std::exp((bias_z * bias_z - corrected * corrected) / 2) *
                         (1 + 1 / (denominator * denominator));
    const double covariance = std::min(level, share_below) - level * share_below;
    return {level, level * (1 - level) +
                       slope * (slope * share_below * (1 - share_below) - 2 * covariance)};
}

class Ends {
   public:
    Ends(const Replicates& values, Status& status)
        : values_(values), count_(static_cast<double>(values.size())), status_(status) {}

    // Linear interpolation between order statistics, as in SciPy.
    Replicates::Quantile linear(Level level) const { return at(level, level.value * (count_ - 1)); }
    // The (B + 1) p-th smallest, which a further value falls below with probability p.
    Replicates::Quantile predictive(Level level) const {
        return at(level, level.value * (count_ + 1) - 1);
    }

   private:
    Replicates::Quantile at(Level level, double rank) const {
        if (!values_.is_constant() && count_ > 1 &&
            std::min(level.value, 1 - level.value) * (count_ + 1) < 1 - 1e-9)
            status_ |= status::too_few_replicates;
        return values_.at(rank, level.variance > 0 ? std::sqrt(level.variance * count_) : 0);
    }

    const Replicates& values_;
    double count_;
    Status& status_;
};

// Jackknife values that differ only by rounding, as tied decimals do, are taken for equal.
JackknifeSummary beside(JackknifeSummary jackknife, double bootstrap_error) {
    if (jackknife.status == 0 && jackknife.standard_error < 1e-8 * bootstrap_error &&
        std::isfinite(bootstrap_error))
        return {jackknife.bias, 0, 0, status::flat_jackknife};
    return jackknife;
}

}  // namespace

Interval bootstrap_interval(const IntervalInputs& inputs, const IntervalRequest& request,
                            IntervalScratch& scratch) {
    const double estimate = inputs.estimate;
    Interval out;
    out.acceleration = inputs.jackknife.acceleration;
    if (!std::isfinite(estimate)) return out;
    const Replicates values(inputs.replicates, inputs.count, scratch.first);
    out.status = (values.size() < inputs.count ? status::undefined_replicates : 0) |
                 (values.size() < 2 ? status::single_replicate : 0) |
                 (values.has_infinity() ? status::infinite_replicates : 0) |
                 (values.is_constant() ? status::constant_replicates : 0);
    if (values.size() == 0) return out;
    out.standard_error = values.sd();
    out.bias = values.mean_less(estimate);
    const JackknifeSummary jackknife = beside(inputs.jackknife, values.sd());
    out.acceleration = jackknife.acceleration;
    const Standing standing = values.standing_of(estimate);
    out.skewness = values.skewness();
    out.share_below =
        static_cast<double>(standing.beyond.below) / static_cast<double>(values.size());
    out.share_above =
        static_cast<double>(standing.beyond.above) / static_cast<double>(values.size());
    IntervalKind kind = request.kind;
    if (kind == IntervalKind::none) {
        out.error_of_low = out.error_of_high = values.error_of_sd();
        return out;
    }

    if (kind == IntervalKind::bias_corrected || kind == IntervalKind::accelerated) {
        if (standing.is_one_sided() && !values.is_constant())
            out.status |= status::one_sided_replicates;
        if (standing.is_at_edge()) kind = IntervalKind::percentile;
        if (kind == IntervalKind::accelerated) out.status |= jackknife.status;
    }
    if (kind == IntervalKind::outer && standing.is_at_edge()) kind = IntervalKind::percentile;
    const bool has_second = kind == IntervalKind::studentized || kind == IntervalKind::calibrated;
    const Replicates second(inputs.second_level, has_second ? inputs.count : 0, scratch.second);
    if (has_second && second.size() < inputs.count) out.status |= status::undefined_replicates;
    if (has_second && second.size() == 0) return out;

    const Ends ends(values, out.status), second_ends(second, out.status);
    const bool has_ties = standing.beyond.below + standing.beyond.above < values.size();
    const auto read = [&](Level level, bool is_upper) {
        const Replicates::Quantile found = ends.linear(level);
        if (!has_ties) return found;
        const Standing of_end = values.standing_of(found.value);
        const auto outside =
            static_cast<double>(is_upper ? of_end.beyond.above : of_end.beyond.below);
        out.share_outside =
            std::max(out.share_outside, outside / static_cast<double>(values.size()));
        out.excess_share += (of_end.share_below() - level.value) * (is_upper ? -1 : 1);
        return found;
    };
    const auto end = [&](bool is_upper) -> Replicates::Quantile {
        const Level level = fixed_level(is_upper ? 1 - request.tail : request.tail);
        if (kind == IntervalKind::percentile) return read(level, is_upper);
        if (kind == IntervalKind::studentized) {
            const Replicates::Quantile found = second_ends.predictive(level);
            if (std::isfinite(found.value) && std::isfinite(found.error)) return found;
            // Among the infinite pivots, the end goes as far as anything finite does.
            const auto [extreme, error] =
                values.at(is_upper ? static_cast<double>(values.size()) : 0, 0);
            const double sign = is_upper ? 1 : -1;
            double furthest = std::isfinite(found.value) ? found.value : extreme;
            for (std::size_t i = 0; i < inputs.count && !std::isfinite(found.value); ++i) {
                const double value = inputs.second_level[i];
                if (std::isfinite(value) && sign * value > sign * furthest) furthest = value;
            }
            return {furthest, std::max(error, std::abs(furthest - extreme))};
        }
        if (kind == IntervalKind::basic) {
            const auto [opposite, error] =
                ends.linear(fixed_level(is_upper ? request.tail : 1 - request.tail));
            return {estimate - (opposite - estimate), error};
        }
        if (kind == IntervalKind::calibrated) {
            const auto [found, error] = second_ends.predictive(level);
            const auto count = static_cast<double>(values.size());
            Status off_end = 0;
            const auto quantile =
                Ends(values, off_end)
                    .predictive({found, found * (1 - found) + error * error * count});
            if (off_end) out.status |= status::calibration_off_end;
            return quantile;
        }
        const double z = normal_quantile(request.tail);
        const Level corrected =
            corrected_level(is_upper ? -z : z, standing.share_below(),
                            kind == IntervalKind::bias_corrected ? 0 : jackknife.acceleration);
        const bool is_nearer = (corrected.value < level.value) == is_upper;
        return read(kind == IntervalKind::outer && is_nearer ? level : corrected, is_upper);
    };
    const Replicates::Quantile low =
        request.has_low ? end(false) : Replicates::Quantile{-kInfinity, 0};
    const Replicates::Quantile high =
        request.has_high ? end(true) : Replicates::Quantile{kInfinity, 0};
    out.low = low.value;
    out.high = high.value;
    out.error_of_low = low.error;
    out.error_of_high = high.error;
    return out;
}

}  // namespace bootjack
