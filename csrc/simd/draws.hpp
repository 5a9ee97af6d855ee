// Resamples, as indices and as Poisson counts.
#pragma once

#include "simd/xoshiro.hpp"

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

}  // namespace
}  // namespace bootjack
