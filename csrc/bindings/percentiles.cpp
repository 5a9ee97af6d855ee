#include <utility>

#include "bindings/bindings.hpp"
#include "percentiles/percentile_batch.hpp"
#include "statistics/ranks/quantiles.hpp"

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
    require(!probabilities.empty(), "there must be a probability");
    for (const auto& [values, value_of_cell] : columns) {
        const TableColumn& column =
            table.columns.emplace_back(TableColumn{to_vector(values), to_vector(value_of_cell)});
        require(column.value_of_cell.size() == table.counts.size(), "each cell must have a value");
        for (const std::size_t index : column.value_of_cell)
            require(index < column.values.size(), "each cell must have a value");
    }
    for (const double probability : probabilities) check_quantile(probability, type);
    py::array_t<double> replicates = new_array({columns.size(), probabilities.size(), count});
    double* out = replicates.mutable_data();
    run_interruptibly(
        [&] {
            replicate_quantiles(table, {probabilities, type}, Key(seed).child(sample), count,
                                workers, out);
        },
        progress);
    return replicates;
}

// Each difference's error rate, whether to correct bias, and the joint rate if there is one.
using FamilySpec = std::tuple<std::vector<double>, bool, std::optional<double>>;

FamilyRequest make_family(const FamilySpec& spec, std::size_t rows) {
    const auto& [rates, corrects_bias, joint_rate] = spec;
    require(rates.size() == rows && rows > 0, "each difference must have an error rate");
    for (const double rate : rates) require(rate >= 0 && rate < 1, "an error rate is out of range");
    const double largest = *std::max_element(rates.begin(), rates.end());
    require(!joint_rate || (largest > 1e-300 && *joint_rate > 0 && *joint_rate < 1),
            "the joint rate is out of range");
    return {rates, corrects_bias, joint_rate};
}

py::tuple compare(const Batch& batch, const std::vector<double>& probabilities, int type,
                  const FamilySpec& spec, std::uint64_t seed, std::uint32_t count, bool keep,
                  const py::object& progress) {
    for (const std::size_t width : batch.widths()) require(width == 1, "a sample has one column");
    for (const double probability : probabilities) check_quantile(probability, type);
    const std::size_t groups = batch.samples.size(),
                      rows = groups * (groups - 1) / 2 * probabilities.size();
    const FamilyRequest family = make_family(spec, rows);
    require(count > 0, "there must be a resample");
    py::array_t<double> percentiles = new_array({groups, probabilities.size(), batch.series});
    auto ends_found = new_array<DifferenceEnds>({rows, batch.series});
    std::optional<py::array_t<double>> replicates;
    if (keep) replicates = new_array({rows, batch.series, count});
    py::array_t<Status> statuses(static_cast<py::ssize_t>(batch.series));
    const PercentileOutputs out{percentiles.mutable_data(), ends_found.mutable_data(),
                                keep ? replicates->mutable_data() : nullptr,
                                statuses.mutable_data()};
    run_interruptibly(
        [&] { compare_percentiles(batch, {probabilities, type}, family, Key(seed), count, out); },
        progress);
    return py::make_tuple(percentiles, ends_found, replicates, statuses);
}

py::tuple ends(const Contiguous<double>& replicates, const Contiguous<double>& estimates,
               const Contiguous<double>& rounding, const FamilySpec& spec) {
    require(replicates.ndim() == 2 && replicates.size() > 0 &&
                estimates.size() == replicates.shape(0) && rounding.size() == estimates.size(),
            "there must be a row of replicates for each estimate");
    const double *values = replicates.data(), *centres = estimates.data(),
                 *margins = rounding.data();
    require(
        std::none_of(values, values + replicates.size(), [](double x) { return std::isnan(x); }),
        "replicates must not be NaN");
    const std::size_t rows = extent(replicates, 0), count = extent(replicates, 1);
    const FamilyRequest family = make_family(spec, rows);
    auto ends_found = new_array<DifferenceEnds>({rows});
    DifferenceEnds* const out = ends_found.mutable_data();
    Status status = 0;
    run_interruptibly([&] {
        Replicates::Scratch scratch;
        status = simultaneous_ends(values, count, centres, margins, family, scratch, out, 1);
    });
    return py::make_tuple(ends_found, status);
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
    PYBIND11_NUMPY_DTYPE(DifferenceEnds, low, high, standard_error, rate, error_of_low,
                         error_of_high, ties);
    module.attr("DIFFERENCE_ENDS") = py::dtype::of<DifferenceEnds>();
    module.def("replicate_table_quantiles", &replicate, "columns"_a, "counts"_a, "probabilities"_a,
               "type"_a, py::kw_only(), "seed"_a, "sample"_a, "count"_a, "workers"_a, "progress"_a);
    module.def("compare_percentiles", &compare, "batch"_a, "probabilities"_a, "type"_a, "family"_a,
               py::kw_only(), "seed"_a, "count"_a, "keep"_a, "progress"_a);
    module.def("simultaneous_ends", &ends, "replicates"_a, "estimates"_a, "rounding"_a, "family"_a);
    module.def("rounding_of_difference", py::vectorize(rounding_of_difference), "a"_a, "b"_a);
    module.def("quantile_position", &position, "size"_a, "probability"_a, "type"_a);
    module.def("interpolate", py::vectorize(interpolate), "a"_a, "b"_a, "fraction"_a);
}

}  // namespace bootjack
