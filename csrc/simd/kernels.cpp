// Compiled once per instruction set. It must use no inline function with external linkage (so no
// standard library templates): the linker could hand the wide copy to a narrow processor.
#include "simd/kernels.hpp"

#include "simd/vector.hpp"

namespace bootjack {
namespace {

// Packs two rows of Lemire products into draws, replacing those in the biased zone.
Words join_with_redraws(Words first, Words second, std::uint32_t size, std::uint32_t limit,
                        std::uint64_t* spare) {
    alignas(64) std::uint64_t products[2][kWidth];
    store(products[0], first);
    store(products[1], second);
    for (auto& half : products) {
        for (std::size_t lane = 0; lane < kWidth; ++lane) {
            if (static_cast<std::uint32_t>(half[lane]) < limit) {
                half[lane] = std::uint64_t{redraw(spare[lane], size)} << 32;
            }
        }
    }
    return join_high_halves(load(products[0]), load(products[1]));
}

// xoshiro256++ (Blackman and Vigna 2021), each half word mapped to a range by Lemire (2019).
void draw(LaneGenerators& generators, std::size_t lanes, std::uint32_t start, std::uint32_t size,
          DrawRow* rows, std::size_t count) {
    const std::uint32_t limit = (0U - size) % size;
    const Words limits = broadcast(std::uint64_t{limit});
    const Words sizes = broadcast(std::uint64_t{size});
    const Words starts = broadcast(start | std::uint64_t{start} << 32);
    for (std::size_t lane = 0; lane < lanes; lane += kWidth) {
        Words s0 = load(generators.state[0] + lane), s1 = load(generators.state[1] + lane);
        Words s2 = load(generators.state[2] + lane), s3 = load(generators.state[3] + lane);
        std::size_t row = 0;
        while (row < count) {
            Words first, second;
            // The rare repair stays outside this loop, or its call would spill the state.
            do {
                const Words word = add(rotate_left<23>(add(s0, s3)), s0);
                const Words shifted = shift_left<17>(s1);
                s2 = exclusive_or(s2, s0);
                s3 = exclusive_or(s3, s1);
                s1 = exclusive_or(s1, s2);
                s0 = exclusive_or(s0, s3);
                s2 = exclusive_or(s2, shifted);
                s3 = rotate_left<45>(s3);
                first = multiply_low_halves(word, sizes);
                second = multiply_low_halves(high_half(word), sizes);
                if (any_low_half_below(first, second, limits)) break;
                store(rows[row].lane + lane, add(join_high_halves(first, second), starts));
            } while (++row < count);
            if (row == count) break;
            const Words draws =
                join_with_redraws(first, second, size, limit, generators.spare + lane);
            store(rows[row++].lane + lane, add(draws, starts));
        }
        store(generators.state[0] + lane, s0);
        store(generators.state[1] + lane, s1);
        store(generators.state[2] + lane, s2);
        store(generators.state[3] + lane, s3);
    }
}

// Plain loads, not gather instructions: where microcode mitigates Downfall, gathers are several
// times slower. Several lanes at a time hide the latency of the additions.
template <std::size_t width>
void add_terms_of(const double* table, const DrawRow* rows, std::size_t count, LaneSums& sums) {
    constexpr std::size_t kGroup = width <= 2 ? 8 : 4;
    for (std::size_t lane = 0; lane < kLanes; lane += kGroup) {
        Terms<width> total[kGroup];
        for (std::size_t i = 0; i < kGroup; ++i) total[i] = Terms<width>::at(sums.lane[lane + i]);
        for (std::size_t row = 0; row < count; ++row) {
            for (std::size_t i = 0; i < kGroup; ++i) {
                const std::uint64_t pair = rows[row].lane[lane + i];
                total[i] = total[i] + Terms<width>::at(table + (pair & 0xFFFFFFFF) * width);
                total[i] = total[i] + Terms<width>::at(table + (pair >> 32) * width);
            }
        }
        for (std::size_t i = 0; i < kGroup; ++i) total[i].store(sums.lane[lane + i]);
    }
}

void add_terms(const double* table, std::size_t width, const DrawRow* rows, std::size_t count,
               LaneSums& sums) {
    if (width == 1) return add_terms_of<1>(table, rows, count, sums);
    if (width == 2) return add_terms_of<2>(table, rows, count, sums);
    if (width == 4) return add_terms_of<4>(table, rows, count, sums);
    add_terms_of<kMaxTerms>(table, rows, count, sums);
}

template <std::size_t width>
void weigh_terms_of(const double* table, const CountRow* counts, std::size_t size, LaneSums& sums) {
    constexpr std::size_t kGroup = 2;
    for (std::size_t lane = 0; lane < kLanes; lane += kGroup * kWidth) {
        Reals total[kGroup][width] = {};
        for (std::size_t i = 0; i < size; ++i) {
            for (std::size_t g = 0; g < kGroup; ++g) {
                const Reals count = widen(counts[i].lane + lane + g * kWidth);
                for (std::size_t k = 0; k < width; ++k) {
                    total[g][k] =
                        add(total[g][k], multiply(count, broadcast(table[i * width + k])));
                }
            }
        }
        for (std::size_t k = 0; k < width; ++k) {
            SumRow row;
            for (std::size_t g = 0; g < kGroup; ++g) store(row.lane + g * kWidth, total[g][k]);
            for (std::size_t i = 0; i < kGroup * kWidth; ++i) sums.lane[lane + i][k] = row.lane[i];
        }
    }
}

void weigh_terms(const double* table, std::size_t width, const CountRow* counts, std::size_t size,
                 LaneSums& sums) {
    if (width == 1) return weigh_terms_of<1>(table, counts, size, sums);
    if (width == 2) return weigh_terms_of<2>(table, counts, size, sums);
    if (width == 4) return weigh_terms_of<4>(table, counts, size, sums);
    weigh_terms_of<kMaxTerms>(table, counts, size, sums);
}

void cumulate(const CountRow* counts, const std::uint32_t* order, std::size_t spans,
              CountRow* running, TotalRow* totals) {
    TotalRow total{};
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

extern const Kernels BOOTJACK_TABLE;
const Kernels BOOTJACK_TABLE = {kTargetName, draw, add_terms, weigh_terms, cumulate, span_sums};

}  // namespace bootjack
