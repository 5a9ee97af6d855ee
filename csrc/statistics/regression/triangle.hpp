// The R of a QR factorization of a design and its response, which can be merged between chunks.
#pragma once

#include <vector>

#include "data/sample.hpp"
#include "numeric/scale.hpp"

namespace bootjack {

// Its columns are the intercept if there is one, the predictors, and the response. Rotations keep
// all the digits that the sums of products would square away.
struct Triangle {
    // The response is the first column.
    static Triangle of(Columns data, bool has_intercept);
    void merge(const Triangle& other);

    std::size_t width() const { return centres.size(); }
    double at(std::size_t row, std::size_t column) const { return r[row * width() + column]; }
    Frame frame(std::size_t column) const { return {centres[column], unit_near(largest[column])}; }

    double size = 0;
    std::vector<double> centres, largest;  // the centres are zero without an intercept
    std::vector<double> r;                 // by rows, in the frames of the columns
};

}  // namespace bootjack
