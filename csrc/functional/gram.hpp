// Inner products of curves. BLAS is avoided, because its last bits depend on the processor.
#pragma once

#include <vector>

#include "functional/panels.hpp"

namespace bootjack {

// The sum of the squared entries of A'A, which is also that of AA'. Only the smaller is formed.
double squared_gram_norm(const MatrixView& matrix, std::size_t workers);

// Rows with the same inner products as those of `matrix`, and no more columns than rows.
Panels shortest_coordinates(const MatrixView& matrix, std::size_t workers);

}  // namespace bootjack
