#include <string>
#include <utility>

#include "bindings/batches.hpp"
#include "engine/measures.hpp"
#include "methods/row_correlation.hpp"
#include "methods/weighted_errors.hpp"

namespace bootjack {
namespace {

using MeasureSpecs = std::vector<std::pair<std::string, std::vector<double>>>;
// The method, the number of inner resamples, and the fields of each output's pivot.
using SecondLevelSpec =
    std::tuple<std::string, std::uint32_t, std::vector<std::tuple<std::string, bool, bool>>>;

Measures make_measures(const MeasureSpecs& specs, const std::string& contrast) {
    std::vector<Measure> measures;
    for (const auto& [name, parameters] : specs) measures.push_back({name, parameters});
    if (contrast == "difference") return {measures, Contrast::difference};
    if (contrast == "ratio") return {measures, Contrast::ratio};
    require(contrast == "none", "unknown contrast");
    return {measures, Contrast::none};
}

Batch batch_for(const Statistic& statistic, const SampleSpecs& specs, bool omit_missing,
                std::size_t workers) {
    Batch batch = make_batch(specs, omit_missing, workers);
    std::vector<std::size_t> widths;
    for (const SampleBatch& sample : batch.samples) widths.push_back(sample.columns.size());
    statistic.check(widths);
    return batch;
}

SecondLevel make_second_level(const SecondLevelSpec& spec, std::size_t outputs) {
    const auto& [method, inner, pivots] = spec;
    SecondLevel level{interval_kind(method), inner, {}};
    require(level.kind == IntervalKind::studentized || level.kind == IntervalKind::calibrated,
            "this method has no second level");
    require(pivots.size() == outputs && inner > 0,
            "each output must have a pivot and inner resamples");
    for (const auto& [name, by_jackknife, is_symmetric] : pivots) {
        const PivotScale scale = name == "positive" ? PivotScale::positive
                                 : name == "root"   ? PivotScale::root
                                 : name == "fisher" ? PivotScale::fisher
                                                    : PivotScale::plain;
        level.pivots.push_back({scale, by_jackknife, is_symmetric});
    }
    return level;
}

py::array_t<double> run_evaluate(const Statistic& statistic, const SampleSpecs& samples) {
    const Batch batch = batch_for(statistic, samples, false, 1);
    py::array_t<double> estimates = new_array({statistic.outputs(), batch.series});
    double* out = estimates.mutable_data();
    run_interruptibly([&] { evaluate(statistic, batch, out); });
    return estimates;
}

py::tuple run_bootstrap(const Statistic& statistic, const SampleSpecs& samples, bool omit_missing,
                        std::uint64_t seed, std::uint64_t first, std::uint32_t count, bool joint,
                        bool independent, const std::optional<std::string>& acceleration,
                        const std::optional<SecondLevelSpec>& second_level,
                        const std::optional<IntervalSpec>& interval, bool keep, std::size_t workers,
                        const py::object& progress) {
    const Batch batch = batch_for(statistic, samples, omit_missing, workers);
    const std::size_t outputs = statistic.outputs(), elements = outputs * batch.series;
    Resampling resampling{seed, first, count, joint, independent, {}, {}, {}};
    if (acceleration)
        resampling.acceleration =
            *acceleration == "nested" ? Acceleration::nested : Acceleration::jackknife;
    if (second_level) resampling.second_level = make_second_level(*second_level, outputs);
    if (interval) resampling.interval = make_requests(*interval);
    require(!second_level || first <= UINT32_MAX - count, "there are too many resamples");
    require(!interval || resampling.interval->kind < IntervalKind::studentized || second_level,
            "this interval needs a second level");

    py::array_t<double> numbers =
        new_array({3 + (interval ? Interval::kNumbers : 0), outputs, batch.series});
    py::array_t<Status> statuses({std::size_t{2}, outputs, batch.series});
    std::optional<py::array_t<double>> replicates, second;
    if (keep) replicates = new_array({outputs, batch.series, count});
    if (keep && second_level) second = new_array({outputs, batch.series, first + count});
    double* const rows = numbers.mutable_data();
    Status* const status = statuses.mutable_data();
    std::fill_n(status, 2 * elements, 0);
    const Estimates estimates{rows, rows + elements, nullptr, rows + 2 * elements, status};
    const Bootstrapped out{replicates ? replicates->mutable_data() : nullptr,
                           second ? second->mutable_data() : nullptr, rows + 3 * elements,
                           status + elements};
    run_interruptibly([&] { bootstrap(statistic, batch, resampling, estimates, out); }, progress);
    return py::make_tuple(numbers, statuses, replicates, second,
                          batch.scheme(statistic, joint) >= Scheme::counts);
}

py::tuple run_jackknife(const Statistic& statistic, const SampleSpecs& samples, bool omit_missing,
                        std::size_t workers) {
    const Batch batch = batch_for(statistic, samples, omit_missing, workers);
    const std::size_t outputs = statistic.outputs(), elements = outputs * batch.series;
    py::array_t<double> numbers = new_array({4, outputs, batch.series});
    py::array_t<double> left_out = new_array({outputs, batch.series, batch.total_size()});
    py::array_t<Status> statuses({outputs, batch.series});
    double *const rows = numbers.mutable_data(), *const values = left_out.mutable_data();
    const Estimates estimates{rows, rows + elements, rows + 2 * elements, rows + 3 * elements,
                              statuses.mutable_data()};
    run_interruptibly([&] { jackknife(statistic, batch, estimates, values); });
    return py::make_tuple(numbers, statuses, left_out);
}

py::tuple run_weighted_errors(const SampleSpecs& samples, bool omit_missing, std::size_t workers) {
    const Batch batch =
        batch_for(make_measures({{"weighted_mean", {}}}, "none"), samples, omit_missing, workers);
    py::array_t<double> numbers({kWeightedOutputs, batch.series});
    py::array_t<Status> statuses(static_cast<py::ssize_t>(batch.series));
    double* out = numbers.mutable_data();
    Status* status = statuses.mutable_data();
    run_interruptibly([&] { weighted_errors(batch, out, status); });
    return py::make_tuple(numbers, statuses);
}

py::array_t<double> run_row_correlation_scores(const SampleSpecs& samples, std::size_t workers) {
    const Batch batch = make_batch(samples, true, workers);
    require(batch.samples.size() == 2, "there must be two samples");
    py::array_t<double> scores = new_array({batch.series});
    double* out = scores.mutable_data();
    run_interruptibly([&] { row_correlation_scores(batch, out); });
    return scores;
}

}  // namespace

void bind_engine(py::module_& module) {
    using namespace py::literals;
    py::class_<Statistic>(module, "Statistic");
    py::class_<Measures, Statistic>(module, "Measures")
        .def(py::init(&make_measures), "measures"_a, "contrast"_a);
    module.def("evaluate", &run_evaluate, "statistic"_a, "samples"_a);
    module.def("bootstrap", &run_bootstrap, "statistic"_a, "samples"_a, "omit_missing"_a, "seed"_a,
               "first"_a, "count"_a, "joint"_a, "independent"_a, "acceleration"_a, "second_level"_a,
               "interval"_a, "keep"_a, "workers"_a, "progress"_a);
    module.def("weighted_errors", &run_weighted_errors, "samples"_a, py::kw_only(),
               "omit_missing"_a, "workers"_a);
    module.def("row_correlation_scores", &run_row_correlation_scores, "samples"_a, "workers"_a);
    module.def("jackknife", &run_jackknife, "statistic"_a, "samples"_a, "omit_missing"_a,
               "workers"_a);
}

}  // namespace bootjack
