#include "engine/intervals.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/normal.hpp"
#include "numeric/scale.hpp"
#include "numeric/sort.hpp"
#include "statistics/quantiles.hpp"

namespace bootjack {
namespace {

// Decimals that tie on paper, such as 0.3 - 0.1 and 0.4 - 0.2, differ by rounding. Counting them as
// unequal would make an interval depend on the unit of the data.
constexpr double kTieInStandardErrors = 1e-9;

struct Tally {
    double lowest = kInfinity, highest = -kInfinity;
};

Tally keep_defined(const double* replicates, std::size_t count, std::vector<double>& defined) {
    Tally tally;
    defined.resize(count);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const double value = replicates[i];
        defined[kept] = value;
        kept += !std::isnan(value);
        tally.lowest = std::min(tally.lowest, value);
        tally.highest = std::max(tally.highest, value);
    }
    defined.resize(kept);
    return tally;
}

// Ties with the estimate count as half below it.
double share_below_estimate(const std::vector<double>& values, double estimate, double error) {
    const double margin = std::isfinite(error) ? kTieInStandardErrors * error : 0;
    std::size_t halves = 0;
    for (const double value : values) {
        halves +=
            static_cast<std::size_t>(value < estimate - margin) + (value <= estimate + margin);
    }
    return static_cast<double>(halves) / static_cast<double>(2 * values.size());
}

void add_moments(const std::vector<double>& values, const Tally& tally, double estimate,
                 Interval& out) {
    const double magnitude = std::max(-tally.lowest, tally.highest);
    if (std::isinf(magnitude)) {
        out.status |= status::infinite_replicates;
        out.standard_error = kInfinity;
        out.bias = tally.lowest + tally.highest;
        return;
    }
    const Frame frame(values[0], unit_near(magnitude));
    const auto count = static_cast<double>(values.size());
    double mean = 0, squares = 0;
    for (const double value : values) mean += frame.local(value);
    mean /= count;
    for (const double value : values) {
        const double deviation = frame.local(value) - mean;
        squares += deviation * deviation;
    }
    out.standard_error = std::sqrt(squares / (count - 1)) * frame.unit();
    out.bias = (frame.centre() - estimate) + mean * frame.unit();
}

// Efron (1987). Past the formula's pole the level has run off the end of the distribution.
double corrected_level(double z, double bias_z, double acceleration) {
    const double shifted = bias_z + z, denominator = 1 - acceleration * shifted;
    if (denominator <= 0) return shifted > 0 ? 1 : 0;
    return normal_cdf(bias_z + shifted / denominator);
}

// Linear interpolation between order statistics, as in SciPy.
double percentile(std::vector<double>& values, double level) {
    const double rank = level * static_cast<double>(values.size() - 1);
    const auto below = static_cast<std::size_t>(rank);
    const double lower = select(values.data(), values.size(), below);
    if (below + 1 == values.size()) return lower;
    const double upper = *std::min_element(&values[below + 1], values.data() + values.size());
    return interpolate(lower, upper, rank - static_cast<double>(below));
}

}  // namespace

Interval bootstrap_interval(const double* replicates, std::size_t count, double estimate,
                            double acceleration, const IntervalRequest& request,
                            std::vector<double>& scratch) {
    Interval out{kNaN, kNaN, kNaN, kNaN, 0};
    if (!std::isfinite(estimate)) {
        out.status = status::undefined_estimate;
        return out;
    }
    const Tally tally = keep_defined(replicates, count, scratch);
    if (scratch.size() < count) out.status |= status::undefined_replicates;
    if (scratch.size() < 2) out.status |= status::single_replicate;
    if (scratch.empty()) return out;
    add_moments(scratch, tally, estimate, out);
    const bool constant = scratch.size() > 1 && tally.lowest == tally.highest;
    if (constant) out.status |= status::constant_replicates;
    if (request.kind == IntervalKind::none) return out;

    const auto kept = static_cast<double>(scratch.size());
    bool corrects = request.kind == IntervalKind::bias_corrected && !constant;
    const double share_below =
        corrects ? share_below_estimate(scratch, estimate, out.standard_error) : 0.5;
    if (corrects && (share_below == 0 || share_below == 1)) {
        out.status |= status::one_sided_replicates;
        corrects = false;
    }
    const auto end = [&](bool upper) {
        double level = upper ? 1 - request.tail : request.tail;
        if (corrects) {
            const double z = normal_quantile(request.tail);
            level = corrected_level(upper ? -z : z, normal_quantile(share_below), acceleration);
        }
        if (!constant && kept > 1 && std::min(level, 1 - level) * (kept + 1) < 1 - 1e-9) {
            out.status |= status::too_few_replicates;
        }
        return percentile(scratch, level);
    };
    const auto limit = [&](bool upper) {
        return request.kind == IntervalKind::basic ? estimate - (end(!upper) - estimate)
                                                   : end(upper);
    };
    out.low = request.has_low ? limit(false) : -kInfinity;
    out.high = request.has_high ? limit(true) : kInfinity;
    return out;
}

}  // namespace bootjack
