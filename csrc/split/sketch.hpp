// What must be known of all the chunks before any is summed, so that their terms share one frame.
#pragma once

#include <map>
#include <vector>

#include "data/sample.hpp"
#include "random/generator.hpp"
#include "statistics/regression/triangle.hpp"

namespace bootjack {

// A few rows from which a model chooses about the frames that all the rows would give it.
struct Sketch {
    using Values = std::vector<double>;  // of one row
    static constexpr std::size_t kTypical = 255;

    void add(Columns data, Generator& lots);
    void merge(const Sketch& other);
    // Those rows, column by column.
    std::vector<double> pilot() const;

    double size = 0;
    // Every row draws a lot, and the lowest are kept: a uniform sample, however it is merged.
    std::map<std::uint64_t, Values> typical;
    // The row that is largest in each column, and in the gap between the first and the last.
    std::vector<Values> extreme;
    Triangle triangle;  // only for a regression
};

}  // namespace bootjack
