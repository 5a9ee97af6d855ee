#include <utility>

#include "bindings/bindings.hpp"
#include "methods/table_quantiles.hpp"
#include "statistics/quantiles.hpp"

namespace bootjack {
namespace {

constexpr std::uint64_t kMostObservations = std::uint64_t{1} << 52;

using ColumnSpecs = std::vector<std::pair<Contiguous<double>, Contiguous<std::size_t>>>;

template <class T>
std::vector<T> to_vector(const Contiguous<T>& array) {
    return {array.data(), array.data() + array.size()};
}

void check_quantile(double probability, int type) {
    require(probability >= 0 && probability <= 1 && type >= 1 && type <= 9, "no such quantile");
}

py::array_t<double> replicate(const ColumnSpecs& columns, const Contiguous<std::uint64_t>& counts,
                              const std::vector<double>& probabilities, int type,
                              std::uint64_t seed, std::uint64_t sample, std::uint32_t count,
                              std::size_t workers, const py::object& progress) {
    Table table{{}, to_vector(counts)};
    std::uint64_t size = 0;
    for (const std::uint64_t cell : table.counts) {
        require(cell > 0 && cell <= kMostObservations - size,
                "counts must be positive, and total at most 2^52");
        size += cell;
    }
    require(size > 0 && !columns.empty(), "the table must not be empty");
    for (const auto& [values, value_of_cell] : columns) {
        const TableColumn& column =
            table.columns.emplace_back(TableColumn{to_vector(values), to_vector(value_of_cell)});
        require(column.value_of_cell.size() == table.counts.size(), "each cell must have a value");
        for (const std::size_t index : column.value_of_cell)
            require(index < column.values.size(), "each cell must have a value");
    }
    for (const double probability : probabilities) check_quantile(probability, type);
    py::array_t<double> replicates({columns.size(), probabilities.size(), std::size_t{count}});
    double* out = replicates.mutable_data();
    run_interruptibly(
        [&] {
            replicate_quantiles(table, {probabilities, type}, Key(seed).child(sample), count,
                                workers, out);
        },
        progress);
    return replicates;
}

std::pair<std::uint64_t, double> position(std::uint64_t size, double probability, int type) {
    require(size > 0 && size <= kMostObservations, "the size is out of range");
    check_quantile(probability, type);
    const QuantilePosition at = quantile_position(size, probability, type);
    return {at.rank, at.fraction};
}

}  // namespace

void bind_percentiles(py::module_& module) {
    using namespace py::literals;
    module.def("replicate_table_quantiles", &replicate, "columns"_a, "counts"_a, "probabilities"_a,
               "type"_a, py::kw_only(), "seed"_a, "sample"_a, "count"_a, "workers"_a, "progress"_a);
    module.def("quantile_position", &position, "size"_a, "probability"_a, "type"_a);
    module.def("interpolate", py::vectorize(interpolate), "a"_a, "b"_a, "fraction"_a);
}

}  // namespace bootjack
