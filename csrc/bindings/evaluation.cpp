#include "bindings/bindings.hpp"
#include "evaluation/batch.hpp"
#include "two_sample/row_correlation.hpp"
#include "weighted/weighted_errors.hpp"

namespace bootjack {
namespace {

// `Outputs` as arrays. What is not wanted is None.
struct OutputArrays {
    OutputArrays(const Statistic& statistic, const Batch& batch)
        : shape{statistic.outputs(), batch.series} {
        statistic.check(batch.widths());
        require(statistic.reads_tables() || !batch.samples[0].is_table(),
                "the statistic reads no frequency tables");
        allocate(estimate, out.estimate);
        allocate(status, out.status);
    }

    template <class T>
    void allocate(py::object& array, T*& place, std::optional<std::size_t> last = {}) {
        std::vector<std::size_t> whole = shape;
        if (last) whole.push_back(*last);
        py::array_t<T> made = new_array<T>(whole);
        place = made.mutable_data();
        array = std::move(made);
    }

    std::vector<std::size_t> shape;
    Outputs out{};
    py::object estimate, status, jackknife = py::none(), interval = py::none(), values = py::none(),
                                 second_level = py::none();
    bool shares_draws = true;
};

Resampling make_resampling(std::uint64_t seed, std::uint64_t first, std::uint32_t count, bool joint,
                           bool independent, std::optional<AccelerationKind> acceleration,
                           std::optional<SecondLevel> second_level,
                           std::optional<IntervalRequests> interval) {
    require(!second_level || first <= UINT32_MAX - count, "there are too many resamples");
    require(!interval || interval->kind < IntervalKind::studentized || second_level,
            "this interval needs a second level");
    return {seed, first, count, joint, independent, acceleration, second_level, interval};
}

OutputArrays run_bootstrap(const Statistic& statistic, const Batch& batch,
                           const Resampling& resampling, bool keep, const py::object& progress) {
    const std::optional<SecondLevel>& second = resampling.second_level;
    require(!second || second->pivots.size() == statistic.outputs(), "each output needs a pivot");
    OutputArrays arrays(statistic, batch);
    Outputs& out = arrays.out;
    if (resampling.acceleration) arrays.allocate(arrays.jackknife, out.jackknife);
    if (resampling.interval) arrays.allocate(arrays.interval, out.interval);
    if (keep) arrays.allocate(arrays.values, out.values, resampling.count);
    if (keep && second)
        arrays.allocate(arrays.second_level, out.second_level, resampling.first + resampling.count);
    arrays.shares_draws = resampling.form(statistic, batch) >= Form::counts;
    run_interruptibly([&] { bootstrap(statistic, batch, resampling, out); }, progress);
    return arrays;
}

OutputArrays run_jackknife(const Statistic& statistic, const Batch& batch) {
    require(!batch.samples[0].block_lengths, "blocks have no place among the values");
    OutputArrays arrays(statistic, batch);
    arrays.allocate(arrays.jackknife, arrays.out.jackknife);
    arrays.allocate(arrays.values, arrays.out.values, batch.places());
    run_interruptibly([&] { jackknife(statistic, batch, arrays.out); });
    return arrays;
}

// For a kernel with one result for each series.
template <class T>
auto by_series(void (*kernel)(const Batch&, T*), std::vector<std::size_t> widths) {
    return [=](const Batch& batch) {
        require(batch.widths() == widths, "the samples have the wrong columns");
        require(!batch.samples[0].is_table(), "this kernel reads no frequency tables");
        py::array_t<T> found = new_array<T>({batch.series});
        run_interruptibly([&, out = found.mutable_data()] { kernel(batch, out); });
        return found;
    };
}

}  // namespace

void bind_evaluation(py::module_& module) {
    using namespace py::literals;
    py::class_<Resampling>(module, "Resampling")
        .def(py::init(&make_resampling), py::kw_only(), "seed"_a = 0, "first"_a = 0, "count"_a = 0,
             "joint"_a = false, "independent"_a = false, "acceleration"_a = py::none(),
             "second_level"_a = py::none(), "interval"_a = py::none());
    py::class_<OutputArrays>(module, "Outputs")
        .def_readonly("estimate", &OutputArrays::estimate)
        .def_readonly("status", &OutputArrays::status)
        .def_readonly("jackknife", &OutputArrays::jackknife)
        .def_readonly("interval", &OutputArrays::interval)
        .def_readonly("values", &OutputArrays::values)
        .def_readonly("second_level", &OutputArrays::second_level)
        .def_readonly("shares_draws", &OutputArrays::shares_draws);
    module.def("bootstrap", &run_bootstrap, "statistic"_a, "batch"_a, "resampling"_a = Resampling{},
               "keep"_a = false, "progress"_a = py::none());
    module.def("jackknife", &run_jackknife, "statistic"_a, "batch"_a);

    PYBIND11_NUMPY_DTYPE(WeightedErrors, estimate, cochran, miller, galloway, effective_size,
                         skewness, status);
    module.def("weighted_errors", by_series(weighted_errors, {2}), "batch"_a);
    module.def("row_correlation_scores", by_series(row_correlation_scores, {1, 1}), "batch"_a);
}

}  // namespace bootjack
