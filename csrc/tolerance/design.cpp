#include "tolerance/design.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

std::vector<double> level_sizes(const std::uint32_t* levels, std::size_t size) {
    const std::size_t last = *std::max_element(levels, levels + size);
    if (last >= size) throw std::invalid_argument("levels must be numbered without gaps");
    std::vector<double> sizes(last + 1);
    for_each_index(size, [&](std::size_t i) { ++sizes[levels[i]]; });
    if (std::count(sizes.begin(), sizes.end(), 0.0) > 0)
        throw std::invalid_argument("levels must be numbered without gaps");
    if (sizes.size() < 2) throw std::invalid_argument("a factor must have at least two levels");
    return sizes;
}

// A stable counting sort.
std::vector<std::uint32_t> by_level(const std::vector<std::uint32_t>& order,
                                    const std::uint32_t* levels, const std::vector<double>& sizes) {
    std::vector<std::uint32_t> next(sizes.size()), sorted(order.size());
    for (std::size_t level = 1; level < sizes.size(); ++level)
        next[level] = next[level - 1] + static_cast<std::uint32_t>(sizes[level - 1]);
    for_each_index(order.size(),
                   [&](std::size_t i) { sorted[next[levels[order[i]]]++] = order[i]; });
    return sorted;
}

// The weighted mean of a group, measured from its first value. Equal values then leave no residue,
// and groups far apart lose no digits.
class GroupMean {
   public:
    void add(double value, double weight) {
        if (weight_ == 0) origin_ = value;
        sum_ += weight * (value - origin_);
        weight_ += weight;
    }
    double mean() const { return origin_ + sum_ / weight_; }
    double squared_distance(double value) const {
        const double distance = (value - origin_) - sum_ / weight_;
        return distance * distance;
    }

   private:
    double origin_ = 0, sum_ = 0, weight_ = 0;
};

}  // namespace

Design::Design(const std::uint32_t* rows, const std::uint32_t* columns, std::size_t size)
    : cell_of_(size),
      row_sizes_(level_sizes(rows, size)),
      column_sizes_(level_sizes(columns, size)) {
    std::iota(cell_of_.begin(), cell_of_.end(), 0U);
    const auto order = by_level(by_level(cell_of_, columns, column_sizes_), rows, row_sizes_);
    for_each_index(size, [&](std::size_t position) {
        const std::uint32_t i = order[position];
        if (cells_.empty() || cells_.back().row != rows[i] || cells_.back().column != columns[i])
            cells_.push_back({rows[i], columns[i], 0});
        ++cells_.back().size;
        cell_of_[i] = static_cast<std::uint32_t>(cells_.size() - 1);
    });

    const auto n = static_cast<double>(size);
    for (const Cell& cell : cells_) {
        mean_weights_[kRows] += cell.size * row_sizes_[cell.row];
        mean_weights_[kColumns] += cell.size * column_sizes_[cell.column];
        mean_weights_[kInteraction] += cell.size * cell.size;
    }
    mean_weights_[kError] = n;
    for (double& weight : mean_weights_) weight /= n * n;

    for (double Squares::* sum : {&Squares::within_rows, &Squares::within_columns,
                                  &Squares::between_cells, &Squares::within_cells}) {
        Squares unit{};
        unit.*sum = 1;
        const Components response = solve(unit);
        for (std::size_t k = 0; k < kSources; ++k) solution_[k].*sum = response[k];
    }
}

Source Design::reported_as(Source source) const {
    if (source == kRows || (source == kError && error_df() > 0)) return source;
    const bool cells_are_rows = cells_.size() == row_sizes_.size();
    const bool cells_are_columns = cells_.size() == column_sizes_.size();
    if (source == kColumns) return cells_are_rows && cells_are_columns ? kRows : kColumns;
    return cells_are_rows ? kRows : cells_are_columns ? kColumns : kInteraction;
}

// Equates each sum of squares to its expectation (Searle, Casella and McCulloch's method I).
Components Design::solve(const Squares& squares) const {
    const auto n = static_cast<double>(size()), cells = static_cast<double>(cells_.size());
    const auto rows = static_cast<double>(row_sizes_.size());
    const auto columns = static_cast<double>(column_sizes_.size());
    double spread_in_rows = 0, spread_in_columns = 0;
    for (const Cell& cell : cells_) {
        spread_in_rows += cell.size * (1 - cell.size / row_sizes_[cell.row]);
        spread_in_columns += cell.size * (1 - cell.size / column_sizes_[cell.column]);
    }
    const double error = n > cells ? squares.within_cells / (n - cells) : 0;
    // Within a row, the columns and the interaction vary together, and likewise within a column.
    const double with_columns =
        cells > rows ? (squares.within_rows - (cells - rows) * error) / spread_in_rows : 0;
    const double with_rows =
        cells > columns ? (squares.within_columns - (cells - columns) * error) / spread_in_columns
                        : 0;
    const double between = (squares.between_cells - (cells - 1) * error) / n;
    const double of_rows = 1 - mean_weights_[kRows], of_columns = 1 - mean_weights_[kColumns];
    if (cells == columns)
        return {(between - of_columns * with_columns) / of_rows, with_columns, 0, error};
    if (cells == rows) return {with_rows, (between - of_rows * with_rows) / of_columns, 0, error};
    // The divisor is the share of pairs that differ in both row and column, so it is never 0.
    const double interaction = (of_rows * with_rows + of_columns * with_columns - between) /
                               (of_rows + of_columns - (1 - mean_weights_[kInteraction]));
    return {with_rows - interaction, with_columns - interaction, interaction, error};
}

Summary Design::summarize(const double* values) const {
    std::vector<GroupMean> of_cells(cells_.size()), of_rows(row_sizes_.size()),
        of_columns(column_sizes_.size());
    GroupMean of_all;
    Squares squares{};
    for_each_index(size(), [&](std::size_t i) { of_cells[cell_of_[i]].add(values[i], 1); });
    for_each_index(size(), [&](std::size_t i) {
        squares.within_cells += of_cells[cell_of_[i]].squared_distance(values[i]);
    });
    for_each_index(cells_.size(), [&](std::size_t i) {
        for (GroupMean* group : {&of_rows[cells_[i].row], &of_columns[cells_[i].column], &of_all})
            group->add(of_cells[i].mean(), cells_[i].size);
    });
    for_each_index(cells_.size(), [&](std::size_t i) {
        const Cell& cell = cells_[i];
        const double mean = of_cells[i].mean();
        squares.within_rows += cell.size * of_rows[cell.row].squared_distance(mean);
        squares.within_columns += cell.size * of_columns[cell.column].squared_distance(mean);
        squares.between_cells += cell.size * of_all.squared_distance(mean);
    });
    return {of_all.mean(), squares};
}

}  // namespace bootjack
