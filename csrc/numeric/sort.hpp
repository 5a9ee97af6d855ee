// Sorting and selection, with no quadratic case. Values must not be NaN.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace bootjack {

std::vector<double> sorted_copy(const double* values, std::size_t size);

// Also gives the original position of each sorted value; ties keep their order.
std::vector<double> sorted_copy(const double* values, std::size_t size,
                                std::vector<std::uint32_t>& order);

// Rearranges the values so that none before `rank` is greater and none after it smaller.
double select(double* values, std::size_t size, std::size_t rank);

}  // namespace bootjack
