// Compiled once per instruction set. It must use no inline function with external linkage (so no
// standard library templates): the linker could hand the wide copy to a narrow processor.
#include "simd/kernels.hpp"

#include "simd/normals.hpp"
#include "simd/panels.hpp"
#include "simd/spacings.hpp"
#include "simd/summaries.hpp"
#include "simd/surface.hpp"
#include "simd/vector.hpp"
#include "simd/xoshiro.hpp"

// Keeps the compiler from spilling a loop's registers for the sake of a call that is seldom made.
#ifdef __GNUC__
#define BOOTJACK_RARELY(condition) __builtin_expect(static_cast<bool>(condition), 0)
#else
#define BOOTJACK_RARELY(condition) (condition)
#endif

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

// Each half of a word is mapped to the range by Lemire's (2019) method.
void draw(LaneGenerators& generators, std::size_t lanes, std::uint32_t start, std::uint32_t size,
          DrawRow* rows, std::size_t count) {
    const std::uint32_t limit = (0U - size) % size;
    const Words limits = broadcast(std::uint64_t{limit});
    const Words sizes = broadcast(std::uint64_t{size});
    const Words starts = broadcast(start | std::uint64_t{start} << 32);
    for (std::size_t lane = 0; lane < lanes; lane += kWidth) {
        Xoshiro generator(generators, lane);
        for (std::size_t row = 0; row < count; ++row) {
            const Words word = generator.next();
            const Words first = multiply_low_halves(word, sizes);
            const Words second = multiply_low_halves(shift_right<32>(word), sizes);
            const Words draws =
                BOOTJACK_RARELY(any_low_half_below(first, second, limits))
                    ? join_with_redraws(first, second, size, limit, generators.spare + lane)
                    : join_high_halves(first, second);
            store(rows[row].lane + lane, add(draws, starts));
        }
        generator.save(generators, lane);
    }
}

// Replaces the counts of those quarters of `cell` that lie past the last bound.
Words with_remainders(Words counts, Words cell, const PoissonCells& cells, std::uint64_t* spare) {
    alignas(64) std::uint64_t words[2][kWidth];
    store(words[0], counts);
    store(words[1], cell);
    for (std::size_t lane = 0; lane < kWidth; ++lane) {
        for (int shift = 0; shift < 64; shift += 16) {
            if ((words[1][lane] >> shift & 0xFFFF) < cells.bound[PoissonCells::kBounds - 1])
                continue;
            words[0][lane] &= ~(std::uint64_t{0xFFFF} << shift);
            words[0][lane] |= std::uint64_t{poisson_remainder(spare[lane], cells)} << shift;
        }
    }
    return load(words[0]);
}

// Each generator's word gives four counts; two words fill its eight bytes of a step's rows.
void poisson(LaneGenerators& generators, const PoissonCells& cells, CountRow* rows,
             std::size_t steps, CountRow* sums) {
    constexpr std::size_t kLast = PoissonCells::kBounds - 1;
    Words top[PoissonCells::kBounds];
    for (std::size_t k = 0; k <= kLast; ++k)
        top[k] = broadcast((cells.bound[k] - 1U) * kEachQuarter);
    const Words zero = broadcast(std::uint64_t{0}), cell_bits = broadcast(0x7FFF * kEachQuarter);
    const auto counts_of = [&](Words cell) {
        Words counts = zero;
        for (std::size_t k = 0; k < kLast; ++k) counts = count_greater(counts, cell, top[k]);
        return counts;
    };
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
        Xoshiro generator(generators, lane);
        const auto write = [lane](CountRow* step, Words bytes) {
            std::memcpy(reinterpret_cast<char*>(step) + 8 * lane, &bytes, sizeof bytes);
        };
        Words sum = zero;
        for (std::size_t step = 0; step < steps; ++step) {
            const Words even = both(generator.next(), cell_bits),
                        odd = both(generator.next(), cell_bits);
            Words low = counts_of(even), high = counts_of(odd);
            if (BOOTJACK_RARELY(any_greater(even, top[kLast]) || any_greater(odd, top[kLast]))) {
                low = with_remainders(low, even, cells, generators.spare + lane);
                high = with_remainders(high, odd, cells, generators.spare + lane);
            }
            const Words bytes = add(low, shift_left<8>(high));
            write(rows + step * kPoissonRows, bytes);
            sum = add(sum, bytes);
        }
        write(sums, sum);
        generator.save(generators, lane);
    }
}

template <std::size_t width>
void weigh_terms_of(const double* table, const CountRow* counts, std::size_t size, LaneSums& sums) {
    // Narrow tables alternate between two sums, to hide the latency of the additions.
    constexpr std::size_t kGroup = 2, kTurns = width <= 2 ? 2 : 1;
    for (std::size_t lane = 0; lane < kLanes; lane += kGroup * kWidth) {
        Reals total[2][kGroup][width] = {};
        const auto add_row = [&](std::size_t i, std::size_t turn) {
            for (std::size_t g = 0; g < kGroup; ++g) {
                const Reals count = widen(counts[i].lane + lane + g * kWidth);
                for (std::size_t k = 0; k < width; ++k) {
                    const Reals term = multiply(count, broadcast(table[i * width + k]));
                    total[turn][g][k] = add(total[turn][g][k], term);
                }
            }
        };
        std::size_t i = 0;
        for (; i + kTurns <= size; i += kTurns) {
            for (std::size_t turn = 0; turn < kTurns; ++turn) add_row(i + turn, turn);
        }
        if (i < size) add_row(i, 0);
        for (std::size_t k = 0; k < width; ++k) {
            for (std::size_t g = 0; g < kGroup; ++g) {
                double* const sum = sums.term[k].lane + lane + g * kWidth;
                store(sum, add(load(sum), add(total[0][g][k], total[1][g][k])));
            }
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

void add_cells(const Cell* cells, const double* sd, const SumRow* noise, std::size_t count,
               std::size_t rows, const SumRow* effects, SumRow* sums, SumRow& squares) {
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t row = cells[i].row, column = rows + cells[i].column;
        const Reals size = broadcast(cells[i].size), spread = broadcast(sd[i]);
        for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
            const auto add_to = [lane](SumRow& sum, Reals term) {
                store(sum.lane + lane, add(load(sum.lane + lane), term));
            };
            const Reals mean =
                add(add(load(effects[row].lane + lane), load(effects[column].lane + lane)),
                    multiply(spread, load(noise[i].lane + lane)));
            const Reals total = multiply(size, mean);
            add_to(sums[row], total);
            add_to(sums[column], total);
            add_to(squares, multiply(total, mean));
        }
    }
}

}  // namespace

extern const Kernels BOOTJACK_TABLE;
const Kernels BOOTJACK_TABLE = {
    kTargetName, seed,      order_statistics, extent,        even_powers,  count_halves,
    copy_below,  draw,      poisson,          normals,       weigh_terms,  cumulate,
    span_sums,   add_cells, try_surface,      cross_panel<>, tally_panel<>};

}  // namespace bootjack
