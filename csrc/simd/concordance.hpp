// Sweeps over counts in sorted order, for statistics of ranks within each resample.
#pragma once

#include "simd/kernels.hpp"
#include "simd/vector.hpp"

namespace bootjack {
namespace {

// As many vectors at a time as leave the running sums in registers.
constexpr std::size_t kSwept = 2;
constexpr std::size_t kIntegerVectors = kLanes / kIntegerWidth;

template <bool of_precision>
void sweep_classes_of(const CountRow* const* counts, const SortedRow* order, std::size_t size,
                      ClassSweep& state) {
    static constexpr double kWeights[] = {0, 1};
    const Reals zero = broadcast(0.0), one = broadcast(1.0);
    for (std::size_t lane = 0; lane < kLanes; lane += kSwept * kWidth) {
        Reals all[kSwept], positives[kSwept], tied[kSwept], before[kSwept], sum[kSwept];
        const auto for_each_sum = [&](auto move) {
            for (std::size_t g = 0, at = lane; g < kSwept; ++g, at += kWidth) {
                move(all[g], state.all.lane + at);
                move(positives[g], state.positives.lane + at);
                move(tied[g], state.tied.lane + at);
                move(before[g], state.before.lane + at);
                move(sum[g], state.sum.lane + at);
            }
        };
        for_each_sum([](Reals& held, double* place) { held = load(place); });
        for (const SortedRow* next = order; next != order + size; ++next) {
            const std::uint8_t* const row = counts[next->tag][next->row].lane + lane;
            const Reals weight = broadcast(kWeights[next->tag]);
            for (std::size_t g = 0; g < kSwept; ++g) {
                const Reals count = widen(row + g * kWidth);
                all[g] = add(all[g], count);
                tied[g] = add(tied[g], multiply(count, weight));
            }
            if (!next->ends_tie) continue;
            for (std::size_t g = 0; g < kSwept; ++g) {
                positives[g] = add(positives[g], tied[g]);
                const Reals each = of_precision ? divide(positives[g], larger(all[g], one))
                                                : add(before[g], all[g]);
                sum[g] = add(sum[g], multiply(tied[g], each));
                before[g] = all[g];
                tied[g] = zero;
            }
        }
        for_each_sum([](Reals& held, double* place) { store(place, held); });
    }
}

void sweep_classes(const CountRow* const* counts, const SortedRow* order, std::size_t size,
                   bool of_precision, ClassSweep& state) {
    (of_precision ? sweep_classes_of<true> : sweep_classes_of<false>)(counts, order, size, state);
}

void add_counts_of(const CountRow* counts, const std::uint32_t* rows, std::size_t size,
                   TotalRow& total) {
    Integers sum[kIntegerVectors] = {};
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t g = 0; g < kIntegerVectors; ++g)
            sum[g] = add_counts(sum[g], counts[rows[i]].lane + g * kIntegerWidth);
    }
    RankRow found;
    for (std::size_t g = 0; g < kIntegerVectors; ++g) store(found.lane + g * kIntegerWidth, sum[g]);
    for (std::size_t lane = 0; lane < kLanes; ++lane)
        total.lane[lane] += static_cast<std::uint32_t>(found.lane[lane]);
}

RankRow* centre_ranks(const CountRow* counts, const SortedRow* order, std::size_t size,
                      RankRow& lower_end, RankRow& tied, RankRow* ranks) {
    Integers lower[kIntegerVectors], sum[kIntegerVectors];
    for (std::size_t g = 0; g < kIntegerVectors; ++g) {
        lower[g] = load(lower_end.lane + g * kIntegerWidth);
        sum[g] = load(tied.lane + g * kIntegerWidth);
    }
    for (const SortedRow* next = order; next != order + size; ++next) {
        const SortedRow place = *next;
        for (std::size_t g = 0; g < kIntegerVectors; ++g)
            sum[g] = add_counts(sum[g], counts[place.row].lane + g * kIntegerWidth);
        if (!place.ends_tie) continue;
        for (std::size_t g = 0; g < kIntegerVectors; ++g) {
            const Integers middle = add_integers(lower[g], sum[g]);
            store(ranks->lane + g * kIntegerWidth, middle);
            lower[g] = add_integers(middle, sum[g]);
            sum[g] = Integers{};
        }
        ++ranks;
    }
    for (std::size_t g = 0; g < kIntegerVectors; ++g) {
        store(lower_end.lane + g * kIntegerWidth, lower[g]);
        store(tied.lane + g * kIntegerWidth, sum[g]);
    }
    return ranks;
}

void sweep_ranks(const CountRow* counts, const SortedRow* order, std::size_t size,
                 const RankRow* ranks, RankSweep& state) {
    for (std::size_t lane = 0; lane < kLanes; lane += kSwept * kWidth) {
        Reals lower[kSwept], tied[kSwept], tied_x[kSwept], xx[kSwept], xy[kSwept], yy[kSwept];
        const auto for_each_sum = [&](auto move) {
            for (std::size_t g = 0, at = lane; g < kSwept; ++g, at += kWidth) {
                move(lower[g], state.lower_end.lane + at);
                move(tied[g], state.tied.lane + at);
                move(tied_x[g], state.tied_x.lane + at);
                move(xx[g], state.xx.lane + at);
                move(xy[g], state.xy.lane + at);
                move(yy[g], state.yy.lane + at);
            }
        };
        for_each_sum([](Reals& held, double* place) { held = load(place); });
        for (const SortedRow* next = order; next != order + size; ++next) {
            for (std::size_t g = 0, at = lane; g < kSwept; ++g, at += kWidth) {
                const Reals count = widen(counts[next->row].lane + at);
                const Reals x = widen(ranks[next->tag].lane + at), weighted = multiply(count, x);
                tied[g] = add(tied[g], count);
                tied_x[g] = add(tied_x[g], weighted);
                xx[g] = add(xx[g], multiply(weighted, x));
            }
            if (!next->ends_tie) continue;
            for (std::size_t g = 0; g < kSwept; ++g) {
                const Reals y = add(lower[g], tied[g]);
                xy[g] = add(xy[g], multiply(tied_x[g], y));
                yy[g] = add(yy[g], multiply(multiply(tied[g], y), y));
                lower[g] = add(lower[g], add(tied[g], tied[g]));
                tied[g] = tied_x[g] = broadcast(0.0);
            }
        }
        for_each_sum([](Reals& held, double* place) { store(place, held); });
    }
}

}  // namespace
}  // namespace bootjack
