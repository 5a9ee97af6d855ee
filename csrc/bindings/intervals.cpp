#include "engine/intervals.hpp"

#include <cmath>
#include <string>

#include "bindings/bindings.hpp"
#include "engine/jackknife.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

constexpr double kNanosecondsPerValue = 15;

IntervalKind interval_kind(const std::string& name) {
    if (name == "basic") return IntervalKind::basic;
    if (name == "percentile") return IntervalKind::percentile;
    if (name == "bias_corrected") return IntervalKind::bias_corrected;
    require(name == "none", "unknown kind of interval");
    return IntervalKind::none;
}

std::size_t count_rows(const py::array& table, const py::array& estimate) {
    require(table.ndim() == 2 && estimate.size() == table.shape(0),
            "there must be a row of values for each estimate");
    return extent(table, 0);
}

py::tuple intervals(const Contiguous<double>& replicates, const Contiguous<double>& estimate,
                    const Contiguous<double>& acceleration, const std::string& kind, double tail,
                    bool has_low, bool has_high, std::size_t workers) {
    const std::size_t rows = count_rows(replicates, estimate), count = extent(replicates, 1);
    count_rows(replicates, acceleration);
    require(count <= UINT32_MAX, "there can be at most 4,294,967,295 replicates");
    require(tail > 0 && tail < 1, "the tail probability must lie between 0 and 1");
    const double *values = replicates.data(), *centres = estimate.data(), *a = acceleration.data();
    for (std::size_t row = 0; row < rows; ++row) {
        require(std::isfinite(a[row]), "accelerations must be finite");
    }
    const IntervalRequest request{interval_kind(kind), tail, has_low, has_high};
    py::array_t<double> numbers({std::size_t{4}, rows});
    py::array_t<Status> statuses(static_cast<py::ssize_t>(rows));
    double* out = numbers.mutable_data();
    Status* status = statuses.mutable_data();
    workers = worthwhile_workers(workers, kNanosecondsPerValue * static_cast<double>(rows * count));
    run_interruptibly([&] {
        run_tasks(rows, workers, [&](Tasks& tasks) {
            std::vector<double> scratch;
            while (const auto task = tasks.next()) {
                const std::size_t row = *task;
                const Interval interval = bootstrap_interval(
                    values + row * count, count, centres[row], a[row], request, scratch);
                out[row] = interval.low;
                out[rows + row] = interval.high;
                out[2 * rows + row] = interval.standard_error;
                out[3 * rows + row] = interval.bias;
                status[row] = interval.status;
            }
        });
    });
    return py::make_tuple(numbers, statuses);
}

py::tuple jackknife_summaries(const Contiguous<double>& values, const Contiguous<double>& estimate,
                              const std::vector<std::size_t>& group_sizes) {
    const std::size_t rows = count_rows(values, estimate), count = extent(values, 1);
    std::size_t left = count;
    for (const std::size_t size : group_sizes) {
        require(size <= left, "the groups must share out the values");
        left -= size;
    }
    require(left == 0, "the groups must share out the values");
    py::array_t<double> numbers({std::size_t{3}, rows});
    py::array_t<Status> statuses(static_cast<py::ssize_t>(rows));
    double* out = numbers.mutable_data();
    for (std::size_t row = 0; row < rows; ++row) {
        const JackknifeSummary summary =
            summarize_jackknife(values.data() + row * count, group_sizes, estimate.data()[row],
                                Acceleration::jackknife);
        out[row] = summary.bias;
        out[rows + row] = summary.standard_error;
        out[2 * rows + row] = summary.acceleration;
        statuses.mutable_data()[row] = summary.status;
    }
    return py::make_tuple(numbers, statuses);
}

}  // namespace

void bind_intervals(py::module_& module) {
    using namespace py::literals;
    module.def("intervals", &intervals, "replicates"_a, "estimate"_a, "acceleration"_a,
               py::kw_only(), "kind"_a, "tail"_a, "has_low"_a, "has_high"_a, "workers"_a);
    module.def("jackknife_summaries", &jackknife_summaries, "values"_a, "estimate"_a,
               "group_sizes"_a);
    module.attr("STATUS_BITS") = py::dict("MISSING"_a = status::missing,
                                          "TOO_FEW_OBSERVATIONS"_a = status::too_few_observations,
                                          "UNDEFINED_ESTIMATE"_a = status::undefined_estimate,
                                          "UNDEFINED_REPLICATES"_a = status::undefined_replicates,
                                          "INFINITE_REPLICATES"_a = status::infinite_replicates,
                                          "CONSTANT_REPLICATES"_a = status::constant_replicates,
                                          "FLAT_JACKKNIFE"_a = status::flat_jackknife,
                                          "UNDEFINED_JACKKNIFE"_a = status::undefined_jackknife,
                                          "ONE_SIDED_REPLICATES"_a = status::one_sided_replicates,
                                          "TOO_FEW_REPLICATES"_a = status::too_few_replicates,
                                          "SINGLE_REPLICATE"_a = status::single_replicate);
}

}  // namespace bootjack
