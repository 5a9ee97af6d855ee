#include "evaluation/jackknife.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "numeric/scale.hpp"
#include "schemes/leave_out.hpp"

namespace bootjack {

JackknifeSummary Jackknife::summarize(std::size_t output, AccelerationKind kind) {
    if (!units_.of_row.empty() || !series_.bound->leave_one_out(output, left_out_)) {
        if (!units_.copies.empty())
            throw std::logic_error("a table needs a jackknife in closed form");
        const std::size_t count = units_.count();
        if (all_outputs_.empty()) {
            const auto rows = rows_in(all_outputs_, series_.statistic.outputs(), count);
            series_.write(LeaveOut(units_), {Key(0), 0, count}, rows.data(), workers_);
        }
        const double* const row = all_outputs_.data() + output * count;
        left_out_ = {0, series_.bound->estimate(output), {row, row + count}};
    }
    return summarize_jackknife(left_out_.values.data(), units_.groups, left_out_.estimate, kind,
                               units_.copies.empty() ? nullptr : units_.copies.data());
}

JackknifeGroup jackknife_group(const double* values, std::size_t size, double unit,
                               const double* copies) {
    if (size == 0) return {};
    const double n =
        copies ? std::accumulate(copies, copies + size, 0.0) : static_cast<double>(size);
    const auto copies_of = [=](std::size_t i) { return copies ? copies[i] : 1; };
    const double first = values[copies ? std::max_element(copies, copies + size) - copies : 0];
    const Frame frame(first, unit);
    double mean = 0, squares = 0, cubes = 0;
    for (std::size_t i = 0; i < size; ++i) mean += copies_of(i) * frame.local(values[i]);
    mean /= n;
    for (std::size_t i = 0; i < size; ++i) {
        const double deviation = mean - frame.local(values[i]);
        squares += deviation * deviation * copies_of(i);
        cubes += deviation * deviation * deviation * copies_of(i);
    }
    return {n, first / unit, mean, squares, cubes};
}

JackknifeSummary summarize_jackknife(const double* values,
                                     const std::vector<std::size_t>& group_sizes, double estimate,
                                     AccelerationKind kind, const double* copies) {
    const double unit =
        unit_of(values, std::accumulate(group_sizes.begin(), group_sizes.end(), std::size_t{}));
    std::vector<JackknifeGroup> groups;
    for (const std::size_t size : group_sizes) {
        groups.push_back(jackknife_group(values, size, unit, copies));
        values += size;
        if (copies) copies += size;
    }
    return summarize_groups(groups, unit, estimate, kind);
}

JackknifeSummary summarize_groups(const std::vector<JackknifeGroup>& groups, double unit,
                                  double estimate, AccelerationKind kind) {
    double total = 0, bias = 0, variance = 0, weighted_squares = 0, weighted_cubes = 0;
    for (const JackknifeGroup& group : groups) total += group.size;
    for (const auto& [n, first, mean, squares, cubes] : groups) {
        if (n < 2) continue;  // a group of one is never resampled
        const double shrink = (n - 1) / n;
        bias += (n - 1) * (mean + (first - estimate / unit));
        variance += shrink * squares;
        if (kind == AccelerationKind::nested && groups.size() == 2) {
            // The cross terms of the double sums vanish, leaving each term once for every
            // observation of the other sample.
            weighted_squares += (total - n) * squares;
            weighted_cubes += (total - n) * cubes;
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
