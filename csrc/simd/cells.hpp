// The cell means of simulated two-way designs.
#pragma once

#include "simd/kernels.hpp"
#include "simd/vector.hpp"

namespace bootjack {
namespace {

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
}  // namespace bootjack
