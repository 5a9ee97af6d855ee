#include <string>
#include <utility>

#include "bindings/bindings.hpp"
#include "engine/batch.hpp"
#include "methods/weighted_errors.hpp"

namespace bootjack {
namespace {

using MeasureSpecs = std::vector<std::pair<std::string, std::vector<double>>>;
// Each sample is its columns, shaped (series, observations), and the boundaries of its strata.
using SampleSpecs = std::vector<std::pair<std::vector<py::array_t<double>>, Strata>>;

Statistic make_statistic(const MeasureSpecs& specs, const std::string& contrast) {
    std::vector<Measure> measures;
    for (const auto& [name, parameters] : specs) measures.push_back({name, parameters});
    if (contrast == "difference") return {measures, Contrast::difference};
    if (contrast == "ratio") return {measures, Contrast::ratio};
    require(contrast == "none", "unknown contrast");
    return {measures, Contrast::none};
}

Batch make_batch(const Statistic& statistic, const SampleSpecs& specs, bool omit_missing,
                 std::size_t workers) {
    require(!specs.empty() && !specs[0].first.empty(), "there must be a sample");
    require(workers >= 1, "there must be a worker");
    Batch batch{
        {}, extent(specs[0].first[0], 0), omit_missing, std::min<std::size_t>(workers, 1024)};
    for (const auto& [columns, strata] : specs) {
        SampleBatch& sample = batch.samples.emplace_back(SampleBatch{{}, strata});
        for (const auto& column : columns) {
            require(column.ndim() == 2 && extent(column, 0) == batch.series,
                    "columns must be tables with the same number of series");
            check_strata(strata, extent(column, 1));
            sample.columns.push_back({reinterpret_cast<const char*>(column.data()),
                                      column.strides(0), column.strides(1)});
        }
    }
    std::vector<std::size_t> widths;
    for (const SampleBatch& sample : batch.samples) widths.push_back(sample.columns.size());
    statistic.check(widths);
    return batch;
}

// The arrays that both entry points return; `values` has a last axis of the given length.
struct Outputs {
    Outputs(const Statistic& statistic, const Batch& batch, std::size_t length)
        : shape{statistic.outputs(), batch.series},
          estimate(shape),
          acceleration(shape),
          bias(shape),
          error(shape),
          status(shape) {
        const double elements =
            static_cast<double>(estimate.size() + 1) * static_cast<double>(length);
        if (elements > 0x1p58) throw std::bad_alloc();
        values = py::array_t<double>({shape[0], shape[1], length});
    }

    Estimates pointers() {
        return {estimate.mutable_data(), acceleration.mutable_data(), bias.mutable_data(),
                error.mutable_data(), status.mutable_data()};
    }

    std::vector<std::size_t> shape;
    py::array_t<double> estimate, acceleration, bias, error, values;
    py::array_t<Status> status;
};

py::array_t<double> run_evaluate(const Statistic& statistic, const SampleSpecs& samples) {
    const Batch batch = make_batch(statistic, samples, false, 1);
    py::array_t<double> estimates({statistic.outputs(), batch.series});
    double* out = estimates.mutable_data();
    run_interruptibly([&] { evaluate(statistic, batch, out); });
    return estimates;
}

py::tuple run_bootstrap(const Statistic& statistic, const SampleSpecs& samples, bool omit_missing,
                        std::uint64_t seed, std::uint64_t first, std::size_t count, bool joint,
                        bool nested, std::size_t workers, const py::object& progress) {
    const Batch batch = make_batch(statistic, samples, omit_missing, workers);
    const Resampling resampling{seed, first, count, joint,
                                nested ? Acceleration::nested : Acceleration::jackknife};
    Outputs out(statistic, batch, count);
    const Estimates estimates = out.pointers();
    double* replicates = out.values.mutable_data();
    run_interruptibly([&] { bootstrap(statistic, batch, resampling, estimates, replicates); },
                      progress);
    const bool shares_draws = statistic.scheme(batch.samples, joint) != Scheme::order_statistics;
    return py::make_tuple(out.estimate, out.values, out.acceleration, out.error, out.status,
                          shares_draws);
}

py::tuple run_jackknife(const Statistic& statistic, const SampleSpecs& samples, bool omit_missing,
                        std::size_t workers) {
    const Batch batch = make_batch(statistic, samples, omit_missing, workers);
    Outputs out(statistic, batch, batch.total_size());
    const Estimates estimates = out.pointers();
    double* values = out.values.mutable_data();
    run_interruptibly([&] { jackknife(statistic, batch, estimates, values); });
    return py::make_tuple(out.estimate, out.values, out.bias, out.error, out.status);
}

py::tuple run_weighted_errors(const SampleSpecs& samples, bool omit_missing, std::size_t workers) {
    const Batch batch =
        make_batch(make_statistic({{"weighted_mean", {}}}, "none"), samples, omit_missing, workers);
    py::array_t<double> numbers({kWeightedOutputs, batch.series});
    py::array_t<Status> statuses(static_cast<py::ssize_t>(batch.series));
    double* out = numbers.mutable_data();
    Status* status = statuses.mutable_data();
    run_interruptibly([&] { weighted_errors(batch, out, status); });
    return py::make_tuple(numbers, statuses);
}

}  // namespace

void bind_engine(py::module_& module) {
    using namespace py::literals;
    py::class_<Statistic>(module, "Statistic")
        .def(py::init(&make_statistic), "measures"_a, "contrast"_a);
    module.def("evaluate", &run_evaluate, "statistic"_a, "samples"_a);
    module.def("bootstrap", &run_bootstrap, "statistic"_a, "samples"_a, py::kw_only(),
               "omit_missing"_a, "seed"_a, "first"_a, "count"_a, "joint"_a, "nested"_a, "workers"_a,
               "progress"_a);
    module.def("weighted_errors", &run_weighted_errors, "samples"_a, py::kw_only(),
               "omit_missing"_a, "workers"_a);
    module.def("jackknife", &run_jackknife, "statistic"_a, "samples"_a, py::kw_only(),
               "omit_missing"_a, "workers"_a);
}

}  // namespace bootjack
