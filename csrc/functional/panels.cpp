#include "functional/panels.hpp"

#include "runtime/parallel.hpp"

namespace bootjack {

Panels::Panels(const MatrixView& matrix)
    : rows_(matrix.rows), columns_(matrix.columns), strips_(rows_ * strips()) {
    std::size_t next = 0;
    for (std::size_t panel = 0; panel < count(); ++panel) {
        const std::size_t first = panel * kColumns, end = first + strips_of(panel) * kStrip;
        for (std::size_t row = 0; row < rows_; ++row) {
            for (std::size_t column = first; column < end; column += kStrip) {
                checkpoint_now_and_then(next);
                Strip& strip = strips_[next++];
                for (std::size_t lane = 0; lane < kStrip; ++lane)
                    strip.lane[lane] = column + lane < columns_ ? matrix(row, column + lane) : 0;
            }
        }
    }
}

}  // namespace bootjack
