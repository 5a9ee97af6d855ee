// Rows in sorted order, in runs of equal values.
#pragma once

#include "numeric/sort.hpp"
#include "runtime/parallel.hpp"
#include "simd/kernels.hpp"

namespace bootjack {

// A sweep makes several passes over this many rows, whose counts stay in cache meanwhile.
constexpr std::size_t kSweepLength = 2048;

// In rising order, with tags of zero.
inline Buffer<SortedRow> ranked(const double* values, std::size_t size) {
    Buffer<std::uint32_t> rows;
    const SortedValues sorted(values, size, rows);
    Buffer<SortedRow> order(size);
    for_each_index(size, [&](std::size_t i) {
        order[i] = {rows[i], 0, i + 1 == size || sorted[i] != sorted[i + 1]};
    });
    return order;
}

// Calls visit(begin, end) with the positions of each run.
template <class Visit>
void for_each_tie(const Buffer<SortedRow>& order, Visit visit) {
    std::size_t begin = 0;
    for_each_index(order.size(), [&](std::size_t i) {
        if (!order[i].ends_tie) return;
        visit(begin, i + 1);
        begin = i + 1;
    });
}

}  // namespace bootjack
