// The inner loops of the tests for curves. Vectors run along the curves, so each column sees the
// same operations in the same order at any width.
#pragma once

#include "simd/kernels.hpp"
#include "simd/vector.hpp"

namespace bootjack {
namespace {

constexpr std::size_t kPerStrip = kStrip / kWidth;

// One row of a panel, held in registers.
template <std::size_t strips>
struct PanelRow {
    static constexpr std::size_t kVectors = strips * kPerStrip;
    Reals at[kVectors];

    PanelRow() {
        for (Reals& value : at) value = broadcast(0.0);
    }
    static const double* place(const Strip* row, std::size_t v) {
        return row[v / kPerStrip].lane + v % kPerStrip * kWidth;
    }
    static double* place(Strip* row, std::size_t v) {
        return row[v / kPerStrip].lane + v % kPerStrip * kWidth;
    }
};

template <std::size_t strips>
void cross_panel_of(const Strip* panel, std::size_t rows, const double* others, std::size_t stride,
                    Strip* const* sums) {
    using Row = PanelRow<strips>;
    constexpr std::size_t kAtOnce = kWidth == 8 ? kCrossed : 1;
    for (std::size_t first = 0; first < kCrossed; first += kAtOnce) {
        Row sum[kAtOnce];
        for (std::size_t row = 0; row < rows; ++row) {
            for (std::size_t i = 0; i < kAtOnce; ++i) {
                const Reals factor = broadcast(others[row * stride + first + i]);
                for (std::size_t v = 0; v < Row::kVectors; ++v)
                    sum[i].at[v] = add(sum[i].at[v],
                                       multiply(factor, load(Row::place(panel + row * strips, v))));
            }
        }
        for (std::size_t i = 0; i < kAtOnce; ++i) {
            for (std::size_t v = 0; v < Row::kVectors; ++v) {
                double* const out = Row::place(sums[first + i], v);
                store(out, add(load(out), sum[i].at[v]));
            }
        }
    }
}

template <std::size_t strips, bool pointwise>
void tally_resample(const PanelJob& job, const std::uint32_t* index, Tally& tally, Strip* ratios) {
    using Row = PanelRow<strips>;
    Row total, of_means, of_spread, scale;
    for (const CurveGroup* group = job.groups; group != job.groups + job.group_count; ++group) {
        Row sum, squares;
        for (const std::uint32_t* const end = index + group->size; index != end; ++index) {
            const Strip* const row = job.panel + std::size_t{*index} * strips;
            for (std::size_t v = 0; v < Row::kVectors; ++v) {
                const Reals value = load(Row::place(row, v));
                sum.at[v] = add(sum.at[v], value);
                if constexpr (pointwise) squares.at[v] = add(squares.at[v], multiply(value, value));
            }
        }
        const Reals inverse = broadcast(group->inverse_size), weight = broadcast(group->weight);
        for (std::size_t v = 0; v < Row::kVectors; ++v) {
            const Reals of_mean = multiply(multiply(sum.at[v], sum.at[v]), inverse);
            total.at[v] = add(total.at[v], sum.at[v]);
            of_means.at[v] = add(of_means.at[v], of_mean);
            of_spread.at[v] =
                add(of_spread.at[v], multiply(weight, subtract(squares.at[v], of_mean)));
            if constexpr (pointwise) scale.at[v] = add(scale.at[v], squares.at[v]);
        }
    }
    for (std::size_t v = 0; v < Row::kVectors; ++v) {
        const Reals between = subtract(of_means.at[v], multiply(multiply(total.at[v], total.at[v]),
                                                                broadcast(job.inverse_size)));
        double* const first = Row::place(&tally.first, v % kPerStrip);
        double* const second = Row::place(&tally.second, v % kPerStrip);
        if constexpr (pointwise) {
            // Below `noise`, a sum of squares is only rounding: 0 / 0 becomes 0, and x / 0 huge.
            const Reals noise = add(multiply(scale.at[v], broadcast(1e-14)), broadcast(1e-290));
            const Reals least = larger(noise, load(Row::place(job.floors, v)));
            const Reals ratio = divide(larger(subtract(between, noise), broadcast(0.0)),
                                       larger(of_spread.at[v], least));
            store(first, add(load(first), multiply(ratio, load(Row::place(job.weights, v)))));
            store(second, larger(load(second), ratio));
            if (ratios) store(Row::place(ratios, v), ratio);
        } else {
            store(first, add(load(first), between));
            store(second, add(load(second), of_spread.at[v]));
        }
    }
}

template <std::size_t strips = kPanelStrips>
void cross_panel(const Strip* panel, std::size_t width, std::size_t rows, const double* others,
                 std::size_t stride, Strip* const* sums) {
    if constexpr (strips > 1) {
        if (width < strips)
            return cross_panel<strips - 1>(panel, width, rows, others, stride, sums);
    }
    cross_panel_of<strips>(panel, rows, others, stride, sums);
}

template <std::size_t strips = kPanelStrips>
void tally_panel(const PanelJob& job, const std::uint32_t* indices, std::size_t count,
                 Tally* tallies, Strip* ratios) {
    if constexpr (strips > 1) {
        if (job.strips < strips)
            return tally_panel<strips - 1>(job, indices, count, tallies, ratios);
    }
    for (std::size_t i = 0; i < count; ++i, indices += job.size) {
        if (job.weights) {
            tally_resample<strips, true>(job, indices, tallies[i],
                                         ratios ? ratios + i * strips : nullptr);
        } else {
            tally_resample<strips, false>(job, indices, tallies[i], nullptr);
        }
    }
}

}  // namespace
}  // namespace bootjack
