#include "functional/gram.hpp"

#include <cmath>

#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// The inner products of a matrix's columns.
class Gram {
   public:
    Gram(const MatrixView& matrix, std::size_t workers)
        : size_(matrix.columns),
          strips_((size_ + kStrip - 1) / kStrip),
          sums_(strips_ * kStrip * strips_, Strip{}) {
        // The matrix is packed a slab at a time, which spares a copy of the whole.
        const std::size_t slab = std::max<std::size_t>(1, (1 << 19) / size_ / kRun) * kRun;
        for (std::size_t first = 0; first < matrix.rows; first += slab) {
            MatrixView part = matrix;
            part.data += static_cast<std::ptrdiff_t>(first) * matrix.row_step;
            part.rows = std::min(slab, matrix.rows - first);
            add(Panels(part), workers);
        }
    }

    std::size_t size() const { return size_; }
    double operator()(std::size_t i, std::size_t j) const {
        if (j > i) std::swap(i, j);
        return sums_[i * strips_ + j / kStrip].lane[j % kStrip];
    }

   private:
    static constexpr std::size_t kRun = 128;  // rows of a panel that stay in the first-level cache

    void add(const Panels& panels, std::size_t workers) {
        const double duration = 0.05 * static_cast<double>(panels.rows() * size_ * size_);
        run_tasks(panels.count(), worthwhile_workers(workers, duration), [&](Tasks& tasks) {
            while (const auto panel = tasks.next()) {
                for (std::size_t row = 0; row < panels.rows(); row += kRun)
                    add_run(panels, *panel, row);
            }
        });
    }

    void add_run(const Panels& panels, std::size_t panel, std::size_t row) {
        const std::size_t width = panels.strips_of(panel);
        for (std::size_t i = panel * Panels::kColumns; i < size_; i += kCrossed) {
            const std::size_t other = i / Panels::kColumns, other_width = panels.strips_of(other);
            const Strip& strip = panels[other][row * other_width + i % Panels::kColumns / kStrip];
            Strip* sums[kCrossed];
            for (std::size_t k = 0; k < kCrossed; ++k)
                sums[k] = &sums_[(i + k) * strips_ + panel * kPanelStrips];
            kernels().cross_panel(panels[panel] + row * width, width,
                                  std::min(kRun, panels.rows() - row), strip.lane + i % kStrip,
                                  other_width * kStrip, sums);
        }
    }

    std::size_t size_, strips_;
    std::vector<Strip> sums_;
};

// Cholesky's method with pivoting. Returns the factor column by column, and stops when what is left
// of every row is lost in the rounding of its own length.
std::vector<double> factorize(const Gram& gram) {
    const std::size_t n = gram.size();
    std::vector<double> factor, left(n);
    factor.reserve(n * n);
    for (std::size_t i = 0; i < n; ++i) left[i] = gram(i, i);
    for (std::size_t rank = 0; rank < n; ++rank) {
        std::size_t pivot = n;
        for (std::size_t i = 0; i < n; ++i) {
            if (left[i] > 1e-14 * gram(i, i) && (pivot == n || left[i] > left[pivot])) pivot = i;
        }
        if (pivot == n) break;
        for (std::size_t i = 0; i < n; ++i) factor.push_back(gram(i, pivot));
        double* const column = &factor[rank * n];
        for (const double* earlier = factor.data(); earlier != column; earlier += n) {
            const double share = earlier[pivot];
            for (std::size_t i = 0; i < n; ++i) column[i] -= share * earlier[i];
        }
        const double inverse = 1 / std::sqrt(left[pivot]);
        for (std::size_t i = 0; i < n; ++i) {
            column[i] = left[i] > 1e-14 * gram(i, i) ? column[i] * inverse : 0;
            left[i] -= column[i] * column[i];
        }
        left[pivot] = 0;
        if (n > 256) checkpoint();
    }
    return factor;
}

}  // namespace

double squared_gram_norm(const MatrixView& matrix, std::size_t workers) {
    const Gram gram(matrix.rows < matrix.columns ? matrix.transposed() : matrix, workers);
    double sum = 0;
    for (std::size_t i = 0; i < gram.size(); ++i) {
        double before = 0;
        for (std::size_t j = 0; j < i; ++j) before += gram(i, j) * gram(i, j);
        sum += 2 * before + gram(i, i) * gram(i, i);
    }
    return sum;
}

Panels shortest_coordinates(const MatrixView& matrix, std::size_t workers) {
    if (matrix.columns <= matrix.rows) return Panels(matrix);
    const std::vector<double> factor = factorize(Gram(matrix.transposed(), workers));
    return Panels({factor.data(), matrix.rows, factor.size() / matrix.rows, 1,
                   static_cast<std::ptrdiff_t>(matrix.rows)});
}

}  // namespace bootjack
