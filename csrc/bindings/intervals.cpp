#include "engine/intervals.hpp"

#include <cmath>
#include <string>

#include "bindings/batches.hpp"
#include "engine/jackknife.hpp"
#include "numeric/scale.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

constexpr double kNanosecondsPerValue = 3;

std::size_t count_rows(const py::array& table, const py::array& estimate) {
    require(table.ndim() == 2 && estimate.size() == table.shape(0),
            "there must be a row of values for each estimate");
    return extent(table, 0);
}

using Jackknives = std::tuple<Contiguous<double>, Contiguous<double>, Contiguous<Status>>;

py::tuple intervals(const Contiguous<double>& replicates, const Contiguous<double>& estimate,
                    const IntervalSpec& spec, const std::optional<Jackknives>& jackknives,
                    const std::optional<Contiguous<double>>& second_level, std::size_t workers) {
    const std::size_t rows = count_rows(replicates, estimate), count = extent(replicates, 1);
    require(count <= UINT32_MAX, "there can be at most 4,294,967,295 replicates");
    const IntervalRequests request = make_requests(spec);
    require(request.kind < IntervalKind::studentized ||
                (second_level && second_level->size() == replicates.size()),
            "this interval needs a second level");
    std::vector<JackknifeSummary> summaries(rows, {kNaN, kNaN, 0, 0});
    if (jackknives) {
        const auto& [acceleration, error, status] = *jackknives;
        require(acceleration.size() == estimate.size() && error.size() == estimate.size() &&
                    status.size() == estimate.size(),
                "there must be a jackknife for each estimate");
        for (std::size_t row = 0; row < rows; ++row) {
            summaries[row] = {kNaN, error.data()[row], acceleration.data()[row],
                              status.data()[row]};
            require(std::isfinite(summaries[row].acceleration), "accelerations must be finite");
        }
    }
    const double *values = replicates.data(), *centres = estimate.data();
    const double* second =
        request.kind < IntervalKind::studentized ? nullptr : second_level->data();
    py::array_t<double> numbers({Interval::kNumbers, rows});
    py::array_t<Status> statuses(static_cast<py::ssize_t>(rows));
    double* out = numbers.mutable_data();
    Status* status = statuses.mutable_data();
    workers = worthwhile_workers(workers, kNanosecondsPerValue * static_cast<double>(rows * count));
    run_interruptibly([&] {
        run_tasks(rows, workers, [&](Tasks& tasks) {
            IntervalScratch scratch;
            while (const auto row = tasks.next()) {
                const Evidence evidence{centres[*row], values + *row * count, count,
                                        summaries[*row], second ? second + *row * count : nullptr};
                const Interval interval = bootstrap_interval(evidence, request.of(*row), scratch);
                interval.write(out + *row, rows);
                status[*row] = interval.status;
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
    module.def("intervals", &intervals, "replicates"_a, "estimate"_a, "interval"_a, "jackknives"_a,
               "second_level"_a, "workers"_a);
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
                                          "SINGLE_REPLICATE"_a = status::single_replicate,
                                          "ZERO_STANDARD_ERROR"_a = status::zero_standard_error,
                                          "CALIBRATION_OFF_END"_a = status::calibration_off_end);
}

}  // namespace bootjack
