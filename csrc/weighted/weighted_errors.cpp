#include "weighted/weighted_errors.hpp"

#include <cmath>

#include "numeric/scale.hpp"
#include "runtime/parallel.hpp"
#include "statistics/measures.hpp"

namespace bootjack {

namespace {

constexpr double kNanosecondsPerObservation = 20;

WeightedErrors errors_of(Columns data) {
    static const Measures weighted_mean({{"weighted_mean", {}}}, Contrast::none);
    const std::size_t size = data.size;
    const double *x = data[0], *w = data[1];
    const double estimate = weighted_mean.bind({data}, Form::counts)->estimate(0);
    if (std::isnan(estimate)) return {};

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
            cochran > 0 ? cubes / cochran / std::sqrt(cochran) : 0,
            0};
}

}  // namespace

void weighted_errors(const Batch& batch, WeightedErrors* out) {
    const double nanoseconds =
        kNanosecondsPerObservation * static_cast<double>(batch.size() * batch.series);
    run_tasks(batch.series, worthwhile_workers(batch.workers, nanoseconds), [&](Tasks& tasks) {
        while (const auto series = tasks.next()) {
            const Sample sample(batch.samples[0], *series);
            const Status failure = sample.failure(batch.omit_missing);
            const Columns data = sample.columns();
            WeightedErrors& found = out[*series] = failure ? WeightedErrors{} : errors_of(data);
            if (failure) found.status = failure;
            // One value has a mean, though no standard error.
            if (failure == status::too_few_observations && data.size == 1 && data[1][0] > 0)
                found.estimate = data[0][0];
        }
    });
}

}  // namespace bootjack
