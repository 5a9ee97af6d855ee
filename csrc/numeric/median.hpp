// The value of rank size / 2, without disturbing the values. None may be NaN.
#pragma once

#include <cstddef>

namespace bootjack {

// With `copies`, each value occurs that often.
double median_of(const double* values, std::size_t size, const double* copies = nullptr);

// One of the values, near their middle, found without reading all of a long sample.
double near_median_of(const double* values, std::size_t size);

}  // namespace bootjack
