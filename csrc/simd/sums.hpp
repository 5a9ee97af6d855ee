// Sums of terms over resamples.
#pragma once

#include "simd/summaries.hpp"

namespace bootjack {
namespace {

template <std::size_t width>
void weigh_terms_of(const double* table, std::size_t stride, const CountRow* counts,
                    std::size_t size, SumRow* sums) {
    // Narrow tables alternate between two sums, to hide the latency of the additions.
    constexpr std::size_t kGroup = 2, kTurns = width <= 2 ? 2 : 1;
    for (std::size_t lane = 0; lane < kLanes; lane += kGroup * kWidth) {
        Reals total[2][kGroup][width] = {};
        const auto add_row = [&](std::size_t i, std::size_t turn) {
            // In this order only one term is live at a time, which leaves registers for every sum.
            Reals count[kGroup];
            for (std::size_t g = 0; g < kGroup; ++g)
                count[g] = widen(counts[i].lane + lane + g * kWidth);
            for (std::size_t k = 0; k < width; ++k) {
                const Reals term = broadcast(table[i * stride + k]);
                for (std::size_t g = 0; g < kGroup; ++g)
                    total[turn][g][k] = add(total[turn][g][k], multiply(count[g], term));
            }
        };
        std::size_t i = 0;
        for (; i + kTurns <= size; i += kTurns) {
            for (std::size_t turn = 0; turn < kTurns; ++turn) add_row(i + turn, turn);
        }
        if (i < size) add_row(i, 0);
        for (std::size_t k = 0; k < width; ++k) {
            for (std::size_t g = 0; g < kGroup; ++g) {
                double* const sum = sums[k].lane + lane + g * kWidth;
                store(sum, add(load(sum), add(total[0][g][k], total[1][g][k])));
            }
        }
    }
}

void weigh_terms(const double* table, std::size_t width, const CountRow* counts, std::size_t size,
                 SumRow* sums) {
    // As many terms at a time as the registers hold.
    constexpr decltype(&weigh_terms_of<1>) kOfWidth[] = {weigh_terms_of<1>, weigh_terms_of<2>,
                                                         weigh_terms_of<3>, weigh_terms_of<4>,
                                                         weigh_terms_of<5>, weigh_terms_of<6>};
    for (std::size_t k = 0; k < width; k += 6)
        kOfWidth[width - k < 6 ? width - k - 1 : 5](table + k, width, counts, size, sums + k);
}

void add_picks(const SumRow* rows, const std::uint16_t* picks, const std::uint32_t* starts,
               SumRow* sums) {
    // Two lists at a time, so that a loop's unforeseen end costs half as much.
    constexpr std::size_t kGroup = 2, kAtOnce = 4;
    for (std::size_t pair = 0; pair < kLanes / 2; ++pair) {
        const std::uint16_t* const end = picks + starts[pair + 1];
        for (std::size_t lane = 0; lane < kLanes; lane += kGroup * kWidth) {
            Reals total[kAtOnce][kGroup] = {};
            for (const std::uint16_t* pick = picks + starts[pair]; pick != end; pick += kAtOnce) {
                for (std::size_t k = 0; k < kAtOnce; ++k) {
                    const double* const row = rows->lane + lane + std::size_t{pick[k]} * kLanes;
                    for (std::size_t g = 0; g < kGroup; ++g)
                        total[k][g] = add(total[k][g], load(row + g * kWidth));
                }
            }
            for (std::size_t list = 0; list < 2; ++list) {
                for (std::size_t g = 0; g < kGroup; ++g)
                    store(sums[2 * pair + list].lane + lane + g * kWidth,
                          add(total[2 * list][g], total[2 * list + 1][g]));
            }
        }
    }
}

bool means(const double* sums, std::size_t count, double size, double centre, double unit,
           double* out) {
    const double offset = size * centre, least = 0x1p-20 * (offset < 0 ? -offset : offset);
    std::uint64_t cancelled = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const double total = sums[i] + offset, mean = total / size;
        cancelled += (total < least) & (total > -least);
        out[i] = (sums[i] == 0 ? centre : mean) * unit;
    }
    return cancelled == 0;
}

}  // namespace
}  // namespace bootjack
