// Bootstrap replicates of the quantiles of frequency tables, at a cost that ignores the counts.
#pragma once

#include <cstdint>
#include <vector>

#include "statistics/ranks/quantile_plan.hpp"

namespace bootjack {

// One variable of a table: its distinct values, rising, and which of them each cell has.
struct TableColumn {
    std::vector<double> values;
    std::vector<std::size_t> value_of_cell;
};

struct Table {
    std::vector<TableColumn> columns;   // several if the observations are paired
    std::vector<std::uint64_t> counts;  // of each cell; all positive
};

struct QuantileRequest {
    std::vector<double> probabilities;
    int type;  // Hyndman and Fan's

    QuantilePlan plan(std::uint64_t size) const;
};

// Writes `count` replicates for each column and, within that, each probability. All quantiles of a
// replicate come from one resample.
void replicate_quantiles(const Table& table, const QuantileRequest& request, Key sample,
                         std::size_t count, std::size_t workers, double* out);

}  // namespace bootjack
