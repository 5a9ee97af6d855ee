// Counts in sorted order: their running totals, searches in them, and sums over spans.
#pragma once

#include "simd/kernels.hpp"
#include "simd/vector.hpp"

namespace bootjack {
namespace {

void cumulate(const CountRow* counts, const std::uint32_t* order, std::size_t spans,
              CountRow* running, TotalRow* totals) {
    TotalRow total = totals[0];
    for (std::size_t span = 0; span < spans; ++span) {
        totals[span] = total;
        // Eight byte counters to a word: none overflows, so none carries into its neighbour.
        std::uint64_t within[2] = {0, 0};
        for (std::size_t i = span * kSpan; i < (span + 1) * kSpan; ++i) {
            std::uint64_t row[2];
            std::memcpy(row, counts[order[i]].lane, sizeof row);
            within[0] += row[0];
            within[1] += row[1];
            std::memcpy(running[i].lane, within, sizeof within);
        }
        const CountRow last = running[(span + 1) * kSpan - 1];
        for (std::size_t lane = 0; lane < kLanes; ++lane) total.lane[lane] += last.lane[lane];
    }
    totals[spans] = total;
}

// Over a few spans, comparing every row in all lanes is quicker than a search in each lane.
void count_positions(const CountRow* running, const TotalRow* totals, std::size_t begin,
                     std::size_t end, const TotalRow& ranks, TotalRow& positions) {
    std::uint8_t beyond[kLanes] = {};
    for (std::size_t span = begin; span < end; ++span) {
        std::int8_t within[kLanes];
        BOOTJACK_KEEP_LOOP
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const auto gap = static_cast<std::int32_t>(ranks.lane[lane] - totals[span].lane[lane]);
            within[lane] = static_cast<std::int8_t>(gap < -1 ? -1 : gap > 127 ? 127 : gap);
        }
        count_greater(running + span * kSpan, kSpan, within, beyond);
    }
    BOOTJACK_KEEP_LOOP
    for (std::size_t lane = 0; lane < kLanes; ++lane)
        positions.lane[lane] = static_cast<std::uint32_t>(end * kSpan) - beyond[lane];
}

void find_ranks(const CountRow* running, const TotalRow* totals, std::size_t spans,
                const TotalRow& given, TotalRow& positions) {
    const TotalRow ranks = given;
    TotalRow found{};
    const auto count_reached = [&](std::size_t span) {
        std::uint32_t reached = 0;
        BOOTJACK_KEEP_LOOP
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const std::uint32_t is_reached = totals[span].lane[lane] <= ranks.lane[lane];
            found.lane[lane] += is_reached;
            reached += is_reached;
        }
        return reached;
    };
    // Each position is drawn once on average, so all lanes' spans lie near that of a lane's rank.
    const std::size_t start = ranks.lane[0] / kSpan;
    std::size_t lowest = start, end = start + 1;
    while (end < spans && count_reached(end) > 0) ++end;
    while (count_reached(lowest) < kLanes) --lowest;
    if (end - lowest <= 8) return count_positions(running, totals, lowest, end, ranks, positions);
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const std::size_t span = lowest + found.lane[lane] - 1;
        const std::uint32_t within = ranks.lane[lane] - totals[span].lane[lane];
        const std::uint8_t* const column =
            reinterpret_cast<const std::uint8_t*>(running + span * kSpan) + lane;
        std::size_t offset = 0;
        for (std::size_t step = kSpan / 2 * kLanes; step >= kLanes; step /= 2)
            offset += step * (column[offset + step - kLanes] <= within);
        positions.lane[lane] = static_cast<std::uint32_t>(span * kSpan + offset / kLanes);
    }
}

void span_sums(const CountRow* running, const double* z, std::size_t spans, SumRow* linear,
               SumRow* quadratic) {
    for (std::size_t span = 0; span < spans; ++span) {
        for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
            Reals before = broadcast(0.0), first = before, second = before;
            for (std::size_t i = span * kSpan; i < (span + 1) * kSpan; ++i) {
                const Reals through = widen(running[i].lane + lane), value = broadcast(z[i]);
                const Reals term = multiply(subtract(through, before), value);
                first = add(first, term);
                second = add(second, multiply(term, value));
                before = through;
            }
            store(linear[span].lane + lane, first);
            store(quadratic[span].lane + lane, second);
        }
    }
}

}  // namespace
}  // namespace bootjack
