// A matrix cut into panels of a few columns, each stored row by row, and padded with zeros.
#pragma once

#include <algorithm>
#include <cstddef>

#include "runtime/buffer.hpp"
#include "simd/kernels.hpp"

namespace bootjack {

struct MatrixView {
    const double* data;
    std::size_t rows, columns;
    std::ptrdiff_t row_step, column_step;

    double operator()(std::size_t row, std::size_t column) const {
        return data[static_cast<std::ptrdiff_t>(row) * row_step +
                    static_cast<std::ptrdiff_t>(column) * column_step];
    }
    MatrixView transposed() const { return {data, columns, rows, column_step, row_step}; }
};

class Panels {
   public:
    static constexpr std::size_t kColumns = kPanelStrips * kStrip;

    explicit Panels(const MatrixView& matrix);

    std::size_t rows() const { return rows_; }
    std::size_t columns() const { return columns_; }
    std::size_t strips() const { return (columns_ + kStrip - 1) / kStrip; }
    std::size_t count() const { return (columns_ + kColumns - 1) / kColumns; }
    std::size_t strips_of(std::size_t panel) const {
        return std::min(kPanelStrips, strips() - panel * kPanelStrips);
    }
    const Strip* operator[](std::size_t panel) const {
        return &strips_[panel * kPanelStrips * rows_];
    }

   private:
    std::size_t rows_, columns_;
    Buffer<Strip> strips_;
};

}  // namespace bootjack
