#include "percentiles/table.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "numeric/sort.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

using Rows = std::vector<std::uint32_t>;

// Each row is a cell.
TableColumn coded(const double* values, std::size_t size) {
    TableColumn found{{}, Rows(size)};
    const auto add = [&](std::size_t cell) {
        if (found.values.empty() || values[cell] != found.values.back())
            found.values.push_back(values[cell]);
        found.value_of_cell[cell] = static_cast<std::uint32_t>(found.values.size() - 1);
    };
    if (std::is_sorted(values, values + size)) {
        for_each_index(size, add);
        return found;
    }
    Buffer<std::uint32_t> order;
    const SortedValues sorted(values, size, order);
    for_each_index(size, [&](std::size_t i) { add(order[i]); });
    return found;
}

// A counting sort, so ties keep their order.
Rows sorted_by(const TableColumn& column, const Rows& cells) {
    Rows next(column.values.size() + 1), sorted(cells.size());
    for_each_index(cells.size(), [&](std::size_t i) { ++next[column.value_of_cell[i] + 1]; });
    std::partial_sum(next.begin(), next.end(), next.begin());
    for_each_index(cells.size(), [&](std::size_t i) {
        sorted[next[column.value_of_cell[cells[i]]]++] = cells[i];
    });
    return sorted;
}

}  // namespace

Table::Table(Columns rows) : columns(rows.width) {
    if (rows.observations() > static_cast<double>(kMostObservations))
        throw std::invalid_argument("the counts must total at most 2^52");
    std::vector<TableColumn> by_row;
    for (std::size_t c = 0; c < columns.size(); ++c) by_row.push_back(coded(rows[c], rows.size));
    Rows order(rows.size);
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t c = columns.size(); c-- > 0;) order = sorted_by(by_row[c], order);
    for_each_index(order.size(), [&](std::size_t i) {
        const auto differs = [&](const TableColumn& column) {
            return column.value_of_cell[order[i]] != column.value_of_cell[order[i - 1]];
        };
        if (i == 0 || std::any_of(by_row.begin(), by_row.end(), differs)) {
            counts.push_back(0);
            for (std::size_t c = 0; c < columns.size(); ++c)
                columns[c].value_of_cell.push_back(by_row[c].value_of_cell[order[i]]);
        }
        counts.back() += static_cast<std::uint64_t>(rows.copies_of(order[i]));
    });
    size = std::accumulate(counts.begin(), counts.end(), std::uint64_t{});
    for (std::size_t c = 0; c < columns.size(); ++c)
        columns[c].values = std::move(by_row[c].values);
}

}  // namespace bootjack
