#include "bindings/bindings.hpp"
#include "intervals/second_level.hpp"

namespace bootjack {
namespace {

constexpr double kNanosecondsPerValue = 3;

// Calls visit(row, its values, how many, scratch) for each estimate's row of a table.
template <class Visit>
void for_each_row(const Contiguous<double>& table, const Contiguous<double>& estimate,
                  std::size_t workers, Visit visit) {
    require(table.ndim() == 2 && estimate.size() == table.shape(0),
            "there must be a row of values for each estimate");
    const std::size_t rows = extent(table, 0), count = extent(table, 1);
    require(count <= UINT32_MAX, "there can be at most 4,294,967,295 replicates");
    workers = worthwhile_workers(workers, kNanosecondsPerValue * static_cast<double>(rows * count));
    run_interruptibly([&, values = table.data()] {
        run_tasks(rows, workers, [&](Tasks& tasks) {
            IntervalScratch scratch;
            while (const auto row = tasks.next())
                visit(*row, values + *row * count, count, scratch);
        });
    });
}

py::array_t<Interval> intervals(const Contiguous<double>& replicates,
                                const Contiguous<double>& estimate, const IntervalRequests& request,
                                const std::optional<Contiguous<JackknifeSummary>>& jackknife,
                                const std::optional<Contiguous<double>>& second_level,
                                std::size_t workers) {
    const bool has_second = request.kind >= IntervalKind::studentized;
    require(!has_second || (second_level && second_level->size() == replicates.size()),
            "this interval needs a second level");
    require(!jackknife || jackknife->size() == estimate.size(), "each estimate needs a jackknife");
    const JackknifeSummary* const summaries = jackknife ? jackknife->data() : nullptr;
    const double *const centres = estimate.data(), *const second =
                                                       has_second ? second_level->data() : nullptr;
    py::array_t<Interval> found(estimate.size());
    for_each_row(replicates, estimate, workers,
                 [&, out = found.mutable_data()](std::size_t row, const double* values,
                                                 std::size_t count, IntervalScratch& scratch) {
                     const IntervalInputs inputs{centres[row], values, count,
                                                 summaries ? summaries[row] : kNoJackknife,
                                                 second ? second + row * count : nullptr};
                     require(std::isfinite(inputs.jackknife.acceleration),
                             "accelerations must be finite");
                     out[row] = bootstrap_interval(inputs, request.of(row), scratch);
                 });
    return found;
}

py::array_t<JackknifeSummary> summaries(const Contiguous<double>& left_out,
                                        const Contiguous<double>& estimate,
                                        const std::vector<std::size_t>& groups) {
    py::array_t<JackknifeSummary> found(estimate.size());
    for_each_row(left_out, estimate, 1,
                 [&, out = found.mutable_data(), centres = estimate.data()](
                     std::size_t row, const double* values, std::size_t left, IntervalScratch&) {
                     for (const std::size_t size : groups) {
                         require(size <= left, "the groups must share out the values");
                         left -= size;
                     }
                     require(left == 0, "the groups must share out the values");
                     out[row] = summarize_jackknife(values, groups, centres[row],
                                                    AccelerationKind::jackknife);
                 });
    return found;
}

py::array_t<double> shares(const Contiguous<double>& inner, const Contiguous<double>& estimate) {
    py::array_t<double> found(estimate.size());
    for_each_row(
        inner, estimate, 1,
        [out = found.mutable_data(), centres = estimate.data()](
            std::size_t row, const double* values, std::size_t count, IntervalScratch& scratch) {
            out[row] = share_below({values, count, scratch.first}, centres[row]);
        });
    return found;
}

struct Studentized {
    double value;
    Status status;
};

Studentized studentize_plainly(double estimate, double error, double replicate, double its_error) {
    Status found = 0;
    const double value = studentize({estimate, error}, {replicate, its_error}, {}, 1, found);
    return {value, found};
}

}  // namespace

void bind_intervals(py::module_& module) {
    using namespace py::literals;
    py::enum_<IntervalKind>(module, "IntervalKind")
        .value("none", IntervalKind::none)
        .value("basic", IntervalKind::basic)
        .value("percentile", IntervalKind::percentile)
        .value("bias_corrected", IntervalKind::bias_corrected)
        .value("accelerated", IntervalKind::accelerated)
        .value("outer", IntervalKind::outer)
        .value("studentized", IntervalKind::studentized)
        .value("calibrated", IntervalKind::calibrated);
    py::enum_<AccelerationKind>(module, "AccelerationKind")
        .value("jackknife", AccelerationKind::jackknife)
        .value("nested", AccelerationKind::nested);
    py::class_<IntervalRequests>(module, "IntervalRequests")
        .def(py::init([](IntervalKind kind, std::vector<double> tails, bool low, bool high) {
                 require(!tails.empty(), "there must be a tail probability");
                 for (const double tail : tails)
                     require(tail > 0 && tail < 1, "the tail probability must lie between 0 and 1");
                 return IntervalRequests{kind, std::move(tails), low, high};
             }),
             "kind"_a, "tails"_a, "has_low"_a = true, "has_high"_a = true);
    py::class_<Pivot>(module, "Pivot")
        .def(py::init<PivotScale, bool, bool>(), "scale"_a, "by_jackknife"_a, "is_symmetric"_a);
    py::class_<SecondLevel>(module, "SecondLevel")
        .def(py::init([](IntervalKind kind, std::uint32_t inner, std::vector<Pivot> pivots) {
                 require(kind >= IntervalKind::studentized && inner > 0, "no such second level");
                 return SecondLevel{kind, inner, std::move(pivots)};
             }),
             "kind"_a, "inner"_a, "pivots"_a);

    PYBIND11_NUMPY_DTYPE(JackknifeSummary, bias, standard_error, acceleration, status);
    PYBIND11_NUMPY_DTYPE(Studentized, value, status);
    PYBIND11_NUMPY_DTYPE(Interval, low, high, standard_error, bias, error_of_low, error_of_high,
                         acceleration, skewness, share_below, share_above, share_outside,
                         excess_share, status);
    module.attr("JACKKNIFE_SUMMARY") = py::dtype::of<JackknifeSummary>();
    module.attr("INTERVAL") = py::dtype::of<Interval>();
    module.attr("LEAST_FOR_OWN_ERROR") = kLeastForOwnError;
    module.def("intervals", &intervals, "replicates"_a, "estimate"_a, "request"_a,
               "jackknife"_a = py::none(), "second_level"_a = py::none(), "workers"_a = 1);
    module.def("summarize_jackknife", &summaries, "left_out"_a, "estimate"_a, "groups"_a);
    module.def("share_below", &shares, "inner"_a, "estimate"_a);
    module.def("studentize", py::vectorize(studentize_plainly), "estimate"_a, "error"_a,
               "replicate"_a, "its_error"_a);
}

}  // namespace bootjack
