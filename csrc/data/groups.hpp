// Laying out the rows of a long table group by group.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace bootjack {

// A stable counting sort, which writes the row numbers to `order` and returns where each group
// starts and the last one ends. It returns nothing if the keys are spread more widely than their
// number. NumPy's sort is linear only for keys of 16 bits, and has one thread.
std::vector<std::int64_t> order_by_group(const std::int64_t* keys, std::size_t size,
                                         std::size_t workers, std::int64_t* order);

// out[i] = values[rows[i]]. Throws if a row is not below `size`.
void take_rows(const double* values, std::size_t size, const std::int64_t* rows, std::size_t count,
               std::size_t workers, double* out);

}  // namespace bootjack
