#include <algorithm>
#include <cmath>
#include <utility>

#include "bindings/bindings.hpp"
#include "r/indexed.hpp"

namespace bootjack {
namespace {

using Indices = py::array_t<std::int32_t, py::array::f_style | py::array::forcecast>;
using IndexedSpecs = std::vector<std::pair<std::vector<Contiguous<double>>, Indices>>;

r::IndexTable table_of(const Indices& indices, std::size_t population) {
    require(indices.ndim() == 2, "indices must be a table with a resample in each row");
    return {indices.data(), extent(indices, 0), extent(indices, 1), population};
}

py::array_t<double> replicate(const Measures& statistic, const IndexedSpecs& specs,
                              std::size_t workers, const py::object& progress) {
    std::vector<r::IndexedSample> samples;
    std::vector<std::size_t> widths;
    for (const auto& [columns, indices] : specs) {
        require(!columns.empty(), "a sample must have a column");
        r::IndexedSample& sample = samples.emplace_back();
        sample.resamples = table_of(indices, static_cast<std::size_t>(columns[0].size()));
        require(sample.resamples.rows == samples[0].resamples.rows,
                "samples must have as many resamples");
        require(sample.resamples.length > 0 && sample.resamples.length <= kMaxSampleSize,
                "a resample must have at least one observation, and not billions");
        for (const auto& column : columns) {
            require(column.size() == columns[0].size(), "columns must have the same length");
            require(std::all_of(column.data(), column.data() + column.size(),
                                [](double x) { return std::isfinite(x); }),
                    "the data must be finite: they have a missing or infinite value");
            sample.columns.push_back(column.data());
        }
        widths.push_back(columns.size());
    }
    statistic.check(widths);
    py::array_t<double> replicates({statistic.outputs(), samples[0].resamples.rows});
    double* out = replicates.mutable_data();
    run_interruptibly([&] { r::replicate(statistic, samples, workers, out); }, progress);
    return replicates;
}

py::array_t<std::int32_t> count_indices(const Indices& indices, std::uint32_t population) {
    const r::IndexTable table = table_of(indices, population);
    py::array_t<std::int32_t> counts({table.rows, table.population});
    std::int32_t* out = counts.mutable_data();
    run_interruptibly([&] { r::count_indices(table, out); });
    return counts;
}

}  // namespace

void bind_r_indexed(py::module_& module) {
    using namespace py::literals;
    module.def("replicate_as_r", &replicate, "statistic"_a, "samples"_a, "workers"_a = 1,
               "progress"_a = py::none());
    module.def("count_indices", &count_indices, "indices"_a, "population"_a);
}

}  // namespace bootjack
