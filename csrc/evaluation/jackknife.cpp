#include "evaluation/jackknife.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/scale.hpp"
#include "schemes/leave_out.hpp"

namespace bootjack {

JackknifeSummary Jackknife::summarize(std::size_t output, AccelerationKind kind) {
    if (!units_.of_row.empty() || !series_.bound->leave_one_out(output, left_out_)) {
        const std::size_t count = units_.count();
        if (all_outputs_.empty()) {
            const auto rows = rows_in(all_outputs_, series_.statistic.outputs(), count);
            series_.write(LeaveOut(units_), {Key(0), 0, count}, rows.data(), workers_);
        }
        const double* const row = all_outputs_.data() + output * count;
        left_out_ = {0, series_.bound->estimate(output), {row, row + count}};
    }
    return summarize_jackknife(left_out_.values.data(), units_.groups, left_out_.estimate, kind);
}

JackknifeSummary summarize_jackknife(const double* values,
                                     const std::vector<std::size_t>& group_sizes, double estimate,
                                     AccelerationKind kind) {
    const std::size_t total =
        std::accumulate(group_sizes.begin(), group_sizes.end(), std::size_t{});
    const double unit = unit_of(values, total), inverse = 1 / unit;
    double bias = 0, variance = 0, weighted_squares = 0, weighted_cubes = 0;
    for (const std::size_t size : group_sizes) {
        const double* group = values;
        values += size;
        if (size < 2) continue;  // a group of one is never resampled
        const auto n = static_cast<double>(size);
        // Measured from one of the values, so that equal values give exactly zero.
        const Frame frame(group[0], unit);
        double mean = 0, squares = 0, cubes = 0;
        for (std::size_t i = 0; i < size; ++i) mean += frame.local(group[i]);
        mean /= n;
        for (std::size_t i = 0; i < size; ++i) {
            const double deviation = mean - frame.local(group[i]);
            squares += deviation * deviation;
            cubes += deviation * deviation * deviation;
        }
        const double shrink = (n - 1) / n;
        bias += (n - 1) * (mean + (group[0] * inverse - estimate * inverse));
        variance += shrink * squares;
        if (kind == AccelerationKind::nested && group_sizes.size() == 2) {
            // The cross terms of the double sums vanish, leaving each term once for every
            // observation of the other sample.
            weighted_squares += static_cast<double>(total - size) * squares;
            weighted_cubes += static_cast<double>(total - size) * cubes;
        } else {
            weighted_squares += shrink * shrink * squares;
            weighted_cubes += shrink * shrink * shrink * cubes;
        }
    }
    if (!std::isfinite(weighted_squares)) return {kNaN, kNaN, 0, status::undefined_jackknife};
    if (weighted_squares == 0) return {bias * unit, 0, 0, status::flat_jackknife};
    const double acceleration = weighted_cubes / weighted_squares / std::sqrt(weighted_squares) / 6;
    return {bias * unit, std::sqrt(variance) * unit, acceleration, 0};
}

}  // namespace bootjack
