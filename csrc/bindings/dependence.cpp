#include "bindings/bindings.hpp"
#include "data/clusters.hpp"
#include "dependence/cluster_sizes.hpp"
#include "dependence/serial.hpp"
#include "runtime/parallel.hpp"
#include "schemes/blocks.hpp"
#include "schemes/clustered.hpp"

namespace bootjack {
namespace {

template <class T, class Kernel>
py::array_t<T> for_series(const Batch& batch, Kernel kernel) {
    py::array_t<T> found = new_array<T>({batch.series});
    run_interruptibly([&, out = found.mutable_data()] { kernel(batch, out); });
    return found;
}

py::array_t<ClusterSizes> find_cluster_sizes(const Batch& batch, bool is_weighted) {
    require(batch.samples[0].labels != nullptr, "the samples have no clusters");
    for (const SampleBatch& sample : batch.samples)
        require(!is_weighted || sample.width() > 0, "the samples have no weights");
    return for_series<ClusterSizes>(
        batch, [=](const Batch& all, ClusterSizes* out) { cluster_sizes(all, is_weighted, out); });
}

Samples first_series(const Batch& batch) {
    require(batch.series > 0, "there must be a series");
    Samples samples;
    batch.copy(0, samples);
    return samples;
}

template <class Values>
auto array_of(const Values& values) {
    using Value = typename Values::value_type;
    return py::array_t<Value>(static_cast<py::ssize_t>(values.size()), values.data());
}

py::tuple find_units(const Batch& batch) {
    const Samples samples = first_series(batch);
    const Units units = batch.scheme->units(samples);
    py::list of_row;
    for (std::size_t s = 0; s < units.of_row.size(); ++s)
        of_row.append(py::array(static_cast<py::ssize_t>(samples[s].size()), units.of_row[s]));
    const auto& clusters = samples[0].clusters;
    return py::make_tuple(units.groups, of_row,
                          array_of(clusters ? clusters->labels : std::vector<std::uint32_t>()));
}

// For each sample, the rows of all resamples end to end, and where each ends.
py::list draw_uneven_rows(const Batch& batch, std::uint64_t seed, std::uint64_t first,
                          std::uint32_t count) {
    const Samples samples = first_series(batch);
    std::vector<Buffer<Row>> rows(samples.size()), ends(samples.size());
    run_interruptibly([&] {
        const auto drawer = batch.scheme->drawer(false);
        drawer->start(samples);
        for (std::size_t done = 0; done < count; ++done) {
            if (done % 256 == 255) checkpoint();
            drawer->draw_rows(Key(seed), first + done, 1,
                              [&](std::size_t s, std::size_t, std::size_t size) {
                                  rows[s].resize(rows[s].size() + size);
                                  ends[s].push_back(static_cast<Row>(rows[s].size()));
                                  return rows[s].data() + rows[s].size() - size;
                              });
        }
    });
    py::list found;
    for (std::size_t s = 0; s < rows.size(); ++s)
        found.append(py::make_tuple(array_of(rows[s]), array_of(ends[s])));
    return found;
}

}  // namespace

void bind_dependence(py::module_& module) {
    using namespace py::literals;
    py::class_<Clustered, Scheme>(module, "Clustered").def(py::init());
    py::enum_<BlockKind>(module, "BlockKind")
        .value("stationary", BlockKind::stationary)
        .value("circular", BlockKind::circular)
        .value("moving", BlockKind::moving);
    py::class_<Blocks, Scheme>(module, "Blocks").def(py::init<BlockKind>(), "kind"_a);
    module.def("units", &find_units, "batch"_a);
    module.def("draw_uneven_rows", &draw_uneven_rows, "batch"_a, py::kw_only(), "seed"_a, "first"_a,
               "count"_a);

    PYBIND11_NUMPY_DTYPE(ClusterSizes, count, spanning, parts, lone, effective, df, inflation,
                         status, digest);
    PYBIND11_NUMPY_DTYPE(SerialDependence, stationary_length, fixed_length, correlation, sd);
    module.def("cluster_sizes", &find_cluster_sizes, "batch"_a, "is_weighted"_a = false);
    module.def(
        "serial_dependence",
        [](const Batch& batch) { return for_series<SerialDependence>(batch, serial_dependence); },
        "batch"_a);
    module.def(
        "looks_serial", [](const Batch& batch) { return for_series<bool>(batch, looks_serial); },
        "batch"_a);
}

}  // namespace bootjack
