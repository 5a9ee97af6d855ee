// Bootstrap replicates of the quantiles of frequency tables, at a cost that ignores the counts.
#pragma once

#include <cstdint>
#include <vector>

#include "percentiles/table.hpp"
#include "statistics/ranks/quantile_plan.hpp"

namespace bootjack {

struct QuantileRequest {
    std::vector<double> probabilities;
    int type;  // Hyndman and Fan's

    QuantilePlan plan(std::uint64_t size) const;
};

// Writes them for each column and, within that, each probability.
void table_quantiles(const Table& table, const QuantileRequest& request, double* out);

// Writes `count` replicates to a row for each of those. All quantiles of a replicate come from one
// resample. `reusable` serves if one thread does all the work.
void replicate_quantiles(const Table& table, const QuantileRequest& request, Key sample,
                         std::size_t count, std::size_t workers, Spacings& reusable,
                         double* const* rows);

}  // namespace bootjack
