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
// GCC unrolls a short loop before it would have vectorized it.
#if defined(__GNUC__) && !defined(__clang__)
#define BOOTJACK_KEEP_LOOP _Pragma("GCC unroll 1")
#else
#define BOOTJACK_KEEP_LOOP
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

// Three words of a generator fill its eight bytes in each half of a step's rows. Remainders are
// settled afterwards, which keeps the loop free of calls and of branches that cannot be predicted.
void poisson(LaneGenerators& generators, const PoissonCells& cells, CountRow* rows,
             std::size_t steps, CountRow* sums) {
    constexpr std::size_t kHalf = kPoissonRows / 2 * sizeof(CountRow);
    const ByteTable top = byte_table(cells.top), own = byte_table(cells.own),
                    alias = byte_table(cells.alias);
    const Words nibbles = broadcast(0x0F * kEachByte), count_bits = broadcast(0x7F * kEachByte);
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
        auto* const bytes = reinterpret_cast<std::uint8_t*>(rows) + 8 * lane;
        auto* const totals = reinterpret_cast<std::uint8_t*>(sums) + 8 * lane;
        Xoshiro generator(generators, lane);
        Words sum = broadcast(std::uint64_t{0});
        std::uint64_t remainders[2 * kPoissonSteps], unsettled = 0;
        const auto fill = [&](std::size_t half, Words columns) {
            const Words counts = choose(generator.next(), look_up(top, columns),
                                        look_up(own, columns), look_up(alias, columns));
            std::memcpy(bytes + half * kHalf, &counts, sizeof counts);
            sum = add(sum, both(counts, count_bits));
            unsettled |= std::uint64_t{(remainders[half] = high_bits(counts)) != 0} << half;
        };
        for (std::size_t step = 0; step < steps; ++step) {
            const Words columns = generator.next();
            fill(2 * step, both(columns, nibbles));
            fill(2 * step + 1, both(shift_right<4>(columns), nibbles));
        }
        std::memcpy(totals, &sum, sizeof sum);
        generator.save(generators, lane);
        for (; unsettled; unsettled &= unsettled - 1) {
            const std::size_t half = lowest_bit(unsettled);
            for (std::uint64_t left = remainders[half]; left; left &= left - 1) {
                const std::size_t at = lowest_bit(left);
                const std::uint8_t count =
                    poisson_remainder(generators.spare[lane + at / 8], cells);
                bytes[half * kHalf + at] = count;
                totals[at] = static_cast<std::uint8_t>(totals[at] + count);
            }
        }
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

void add_picks(const SumRow* rows, const std::uint16_t* picks, const std::uint32_t* starts,
               SumRow* sums) {
    constexpr std::size_t kGroup = kVectors < 4 ? kVectors : 4;
    for (std::size_t list = 0; list < kLanes; ++list) {
        for (std::size_t lane = 0; lane < kLanes; lane += kGroup * kWidth) {
            Reals even[kGroup] = {}, odd[kGroup] = {};
            for (const std::uint16_t *pick = picks + starts[list], *const end =
                                                                       picks + starts[list + 1];
                 pick != end; pick += 2) {
                const double *const first = rows[pick[0]].lane + lane, *const second =
                                                                           rows[pick[1]].lane +
                                                                           lane;
                for (std::size_t g = 0; g < kGroup; ++g) {
                    even[g] = add(even[g], load(first + g * kWidth));
                    odd[g] = add(odd[g], load(second + g * kWidth));
                }
            }
            for (std::size_t g = 0; g < kGroup; ++g)
                store(sums[list].lane + lane + g * kWidth, add(even[g], odd[g]));
        }
    }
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
    kTargetName, seed,      order_statistics, extent,      even_powers,   count_halves, copy_below,
    split,       draw,      poisson,          normals,     weigh_terms,   add_picks,    cumulate,
    find_ranks,  span_sums, add_cells,        try_surface, cross_panel<>, tally_panel<>};

}  // namespace bootjack
