// A sample as its distinct rows and their counts.
#pragma once

#include <cstdint>
#include <vector>

#include "data/sample.hpp"

namespace bootjack {

constexpr std::uint64_t kMostObservations = std::uint64_t{1} << 52;

// One variable of a table: its distinct values, rising, and which of them each cell has.
struct TableColumn {
    std::vector<double> values;
    std::vector<std::uint32_t> value_of_cell;
};

// The cells rise by the first column, then by the next. So raw values in any order, and any table
// of them, give the same one.
struct Table {
    // Throws std::invalid_argument if the rows' copies total more than kMostObservations.
    explicit Table(Columns rows);

    std::vector<TableColumn> columns;   // several if the observations are paired
    std::vector<std::uint64_t> counts;  // of each cell; all positive
    std::uint64_t size = 0;
};

}  // namespace bootjack
