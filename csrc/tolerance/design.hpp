// A two-way random design, and Henderson's method I for its variance components. A one-way design
// has its rows as its columns.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "simd/kernels.hpp"

namespace bootjack {

enum Source : std::size_t { kRows, kColumns, kInteraction, kError, kSources };
using Components = std::array<double, kSources>;

// The first three are sums of squares of the cell means, weighted by the cells' sizes.
struct Squares {
    double within_rows, within_columns, between_cells, within_cells;
};

// All that the parametric bounds need of a data set.
struct Summary {
    double mean;
    Squares squares;
};

class Design {
   public:
    // Observation i lies in rows[i] and columns[i], which must use every number below their
    // largest.
    Design(const std::uint32_t* rows, const std::uint32_t* columns, std::size_t size);

    std::size_t size() const { return cell_of_.size(); }
    // The cells that are not empty, row by row.
    const std::vector<Cell>& cells() const { return cells_; }
    const std::vector<double>& row_sizes() const { return row_sizes_; }
    const std::vector<double>& column_sizes() const { return column_sizes_; }
    double error_df() const { return static_cast<double>(size() - cells_.size()); }

    // The source that stands for this one: the first that groups the observations in the same way.
    Source reported_as(Source source) const;

    Summary summarize(const double* values) const;

    // Unbiased, so possibly negative, and linear in the squares.
    Components raw_components(const Squares& squares) const {
        Components raw;
        for (std::size_t k = 0; k < kSources; ++k) {
            const Squares& weight = solution_[k];
            raw[k] = weight.within_rows * squares.within_rows +
                     weight.within_columns * squares.within_columns +
                     weight.between_cells * squares.between_cells +
                     weight.within_cells * squares.within_cells;
        }
        return raw;
    }

    Components components(const Squares& squares) const {
        Components estimates = raw_components(squares);
        for (double& estimate : estimates) estimate = estimate > 0 ? estimate : 0;
        return estimates;
    }

    double variance_of_mean(const Components& components) const {
        double sum = 0;
        for (std::size_t k = 0; k < kSources; ++k) sum += mean_weights_[k] * components[k];
        return sum;
    }

   private:
    Components solve(const Squares& squares) const;

    std::vector<Cell> cells_;
    std::vector<std::uint32_t> cell_of_;
    std::vector<double> row_sizes_, column_sizes_;
    // The variance of the overall mean is the sum of these times the components.
    Components mean_weights_{};
    std::array<Squares, kSources> solution_{};
};

inline double total(const Components& components) {
    return components[kRows] + components[kColumns] + components[kInteraction] + components[kError];
}

}  // namespace bootjack
