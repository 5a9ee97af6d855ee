// Resamples of grouped curves: for each place in the groups, the row that fills it.
#pragma once

#include <cstdint>
#include <vector>

#include "random/generator.hpp"
#include "simd/kernels.hpp"

namespace bootjack {

// For `signs`, the rows are the curves and then their negatives.
enum class Regroup { within_groups, pooled, permutation, signs, table };

struct Regrouping {
    Regroup scheme;
    Key key;
    std::size_t count;
    const std::uint32_t* table;  // a resample in each row, for Regroup::table

    // Resamples first, first + 1, ..., either in the table or written to `room`.
    const std::uint32_t* rows(const std::vector<CurveGroup>& groups, std::size_t size,
                              std::size_t first, std::size_t length,
                              std::vector<std::uint32_t>& room) const;
};

}  // namespace bootjack
