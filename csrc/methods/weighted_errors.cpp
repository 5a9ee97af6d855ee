#include "methods/weighted_errors.hpp"

#include <cmath>

#include "numeric/scale.hpp"
#include "runtime/parallel.hpp"
#include "statistics/estimator.hpp"

namespace bootjack {

namespace {

using Outputs = std::array<double, kWeightedOutputs>;
constexpr Outputs kUndefined{kNaN, kNaN, kNaN, kNaN, kNaN, kNaN};
constexpr double kNanosecondsPerObservation = 20;

Outputs errors_of(const Sample& sample) {
    const std::size_t size = sample.size();
    const double *x = sample.columns[0].data(), *w = sample.columns[1].data();
    const Measure measure{"weighted_mean", {}};
    const auto [family, scheme] = recognize(measure);
    const double estimate = family->bind({measure}, {x, w, size}, scheme)->estimate(0);
    if (std::isnan(estimate)) return kUndefined;

    double largest = 0;
    for (std::size_t i = 0; i < size; ++i)
        largest = w[i] == 0 ? largest : std::max(largest, std::abs(x[i]));
    const Frame frame(estimate, unit_near(largest));
    const double per_weight = 1 / unit_of(w, size);
    const auto for_each_observation = [&](auto visit) {
        for_each_index(size, [&](std::size_t i) {
            visit(w[i] * per_weight, w[i] == 0 ? 0 : frame.local(x[i]));
        });
    };
    double total = 0, weight_squares = 0, residual = 0;
    for_each_observation([&](double weight, double deviation) {
        total += weight;
        weight_squares += weight * weight;
        residual += weight * deviation;
    });
    // The estimate's own rounding, which would matter for data far from zero.
    const auto n = static_cast<double>(size);
    const double shift = residual / total, mean = estimate / frame.unit();
    double cochran = 0, miller = 0, galloway = 0, cubes = 0;
    for_each_observation([&](double weight, double deviation) {
        const double term = weight * (deviation - shift);
        const double product_less_its_mean = term + mean * (weight - total / n);
        cochran += term * term;
        cubes += term * term * term;
        miller += term * (deviation - shift);
        galloway += product_less_its_mean * product_less_its_mean;
    });
    const auto ratio_error = [&](double squares) {
        return std::sqrt(n / (n - 1) * squares) / total * frame.unit();
    };
    return {estimate,
            ratio_error(cochran),
            std::sqrt(miller / (n * total)) * frame.unit(),
            ratio_error(galloway),
            total * total / weight_squares,
            cochran > 0 ? cubes / cochran / std::sqrt(cochran) : 0};
}

}  // namespace

void weighted_errors(const Batch& batch, double* out, Status* statuses) {
    const double nanoseconds =
        kNanosecondsPerObservation * static_cast<double>(batch.total_size() * batch.series);
    run_tasks(batch.series, worthwhile_workers(batch.workers, nanoseconds), [&](Tasks& tasks) {
        while (const auto series = tasks.next()) {
            const Sample sample(batch.samples[0], *series);
            const Status failure = sample.failure(batch.omit_missing);
            Outputs outputs = failure ? kUndefined : errors_of(sample);
            // One value has a mean, though no standard error.
            if (failure == status::too_few_observations && sample.size() == 1 &&
                sample.columns[1][0] > 0)
                outputs[0] = sample.columns[0][0];
            statuses[*series] =
                !failure && std::isnan(outputs[0]) ? status::undefined_estimate : failure;
            for (std::size_t k = 0; k < kWeightedOutputs; ++k)
                out[k * batch.series + *series] = outputs[k];
        }
    });
}

}  // namespace bootjack
