// A resample of a frequency table is a table of the same rows, with multinomial counts.
#pragma once

#include <numeric>

#include "data/sample.hpp"
#include "random/variates.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {

// Each row takes a binomial share of the draws that are left. The counts must be positive.
template <class Count>
void draw_table(Generator& generator, const Count* counts, std::size_t rows, Count* drawn) {
    if (rows > 1024) checkpoint();
    Count draws = std::accumulate(counts, counts + rows, Count{}), observations = draws;
    for_each_index(rows, [&](std::size_t row) {
        const double share = static_cast<double>(counts[row]) / static_cast<double>(observations);
        draws -= drawn[row] = static_cast<Count>(
            binomial_variate(generator, static_cast<std::uint64_t>(draws), share));
        observations -= counts[row];
    });
}

// `resample` must have begun as a copy of the table.
inline void redraw(const Sample& table, Key key, Buffer<double>& room, Sample& resample) {
    Generator generator(key);
    room.resize(table.size());
    for (std::size_t s = 0; s + 1 < table.strata.size(); ++s) {
        const std::size_t first = table.strata[s];
        draw_table(generator, &table.copies[first], table.strata[s + 1] - first, &room[first]);
    }
    resample.recount(table, room.data());
}

}  // namespace bootjack
