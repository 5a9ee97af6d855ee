#include "tolerance/published.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/noncentral_t.hpp"
#include "numeric/sort.hpp"
#include "runtime/buffer.hpp"

namespace bootjack {
namespace {

using Values = Buffer<double>;

// The value at a position counted from 1, which need not be whole, in the sorted values.
double at_position(const double* sorted, std::size_t size, double position) {
    position = std::clamp(position, 1.0, static_cast<double>(size));
    const auto whole = static_cast<std::size_t>(position);
    const double below = sorted[whole - 1], above = sorted[std::min(whole, size - 1)];
    return below + (position - static_cast<double>(whole)) * (above - below);
}

// Sorts the least `count` values into the first places.
void sort_least(double* values, std::size_t size, std::size_t count) {
    if (count < size) select(values, size, count);
    std::sort(values, values + count);
}

// The (size + 1) p-th smallest, which a further value falls below with probability p.
double quantile(double* values, std::size_t size, double p) {
    const double position =
        std::clamp(p * static_cast<double>(size + 1), 1.0, static_cast<double>(size));
    const auto rank = static_cast<std::size_t>(position) - 1;
    const double below = select(values, size, rank);
    const double above =
        rank + 1 < size ? *std::min_element(values + rank + 1, values + size) : below;
    return below + (position - std::floor(position)) * (above - below);
}

// The SD over seeds of margin_at(the p quantile of `size` simulated values). The share of values
// below the true quantile is binomial, so this reads the margin two of its SDs to either side.
template <class MarginAt>
double simulation_error(double* values, std::size_t size, double p, MarginAt margin_at) {
    const double sd = std::sqrt(p * (1 - p) / static_cast<double>(size));
    const double reach = std::min(2 * sd, 0.75 * std::min(p, 1 - p));
    const double low = margin_at(quantile(values, size, p - reach));
    return std::abs(margin_at(quantile(values, size, p + reach)) - low) / 2 * sd / reach;
}

// A data set misses at every level above its own value over `unit`.
void trace_curve(const double* values, std::size_t size, double unit, double ceiling,
                 Margin& margin) {
    constexpr int kSteps = 30;
    for (int step = 1; step <= kSteps; ++step) {
        const double level = ceiling * step / kSteps;
        const auto missed =
            std::count_if(values, values + size, [&](double own) { return own < level * unit; });
        margin.levels.push_back(level);
        margin.misses.push_back(static_cast<double>(missed) / static_cast<double>(size));
    }
}

// Equations 3.3, 3.5 and 3.6.
class Bagui {
   public:
    Bagui(const Design& design, const Squares& squares) {
        const Components estimates = design.components(squares);
        error_of_mean_ = std::sqrt(design.variance_of_mean(estimates));
        ratio_ = std::sqrt(total(estimates)) / error_of_mean_;
        const auto rows = static_cast<double>(design.row_sizes().size() - 1);
        const auto columns = static_cast<double>(design.column_sizes().size() - 1);
        // The interaction has (r - 1)(c - 1) df even with empty cells, which gives the paper's
        // tables.
        const double of_rows = (squares.between_cells - squares.within_rows) / rows;
        const double of_columns = (squares.between_cells - squares.within_columns) / columns;
        const double of_both = (squares.within_rows - of_columns * columns) / (rows * columns);
        const double sum = of_rows + of_columns + of_both;
        const auto term = [sum](double mean_square, double df) {
            return mean_square / sum * (mean_square / sum) / df;
        };
        df_ = design.reported_as(kColumns) == kRows || !(sum > 0)
                  ? std::min(rows, columns)
                  : 1 / (term(of_rows, rows) + term(of_columns, columns) +
                         term(of_both, rows * columns));
    }

    double margin(double score, double alpha) const {
        return error_of_mean_ * noncentral_t_critical(alpha, df_, score * ratio_);
    }

    // The level above which the margin is too small. Past `ceiling`, it need not be exact.
    double alpha_for(double needed, double score, double ceiling) const {
        const double t = needed / error_of_mean_, noncentrality = score * ratio_;
        if (t <= noncentrality && ceiling <= 0.5) return 0.5;  // t is below the median
        return noncentral_t_tail(t, df_, noncentrality);
    }

   private:
    double error_of_mean_, ratio_, df_;
};

// For each score in turn, `count` values of minus the factor k that a data set would have needed.
Values negated_factors(const Design& design, const Components& truth, const Goal& goal, Key key,
                       std::size_t count, const Effort& effort) {
    Values factors(goal.scores.size() * count);
    const double true_sd = std::sqrt(total(truth));
    simulate(design, truth, key, count, effort, [&](std::size_t i, const Summary& summary) {
        const double inverse_sd = 1 / std::sqrt(total(design.components(summary.squares)));
        for (std::size_t q = 0; q < goal.scores.size(); ++q)
            factors[q * count + i] = (summary.mean - goal.scores[q] * true_sd) * inverse_sd;
    });
    return factors;
}

}  // namespace

Margins bagui(const Design& design, const Squares& squares, const Goal& goal) {
    const Bagui fit(design, squares);
    Margins margins;
    for (const double score : goal.scores)
        margins.push_back({fit.margin(score, goal.alpha), goal.alpha});
    return margins;
}

Margins calibrated_bagui(const Design& design, const Squares& squares, const Goal& goal, Key key,
                         std::size_t calibrations, Effort effort) {
    // The paper only ever raises the level, by at most five steps.
    const double step = goal.alpha < 0.031 ? 0.005 : goal.alpha > 0.19 ? 0.02 : 0.01;
    const double ceiling = std::min(goal.alpha + 5 * step, (1 + goal.alpha) / 2);
    const Components truth = design.components(squares);
    const double true_sd = std::sqrt(total(truth));
    Values levels(goal.scores.size() * calibrations);
    effort.nanoseconds_a_visit = 500 * static_cast<double>(goal.scores.size());
    simulate(design, truth, key, calibrations, effort, [&](std::size_t i, const Summary& summary) {
        const Bagui fit(design, summary.squares);
        for (std::size_t q = 0; q < goal.scores.size(); ++q) {
            const double score = goal.scores[q];
            levels[q * calibrations + i] =
                fit.alpha_for(score * true_sd - summary.mean, score, ceiling);
        }
    });
    const Bagui fit(design, squares);
    Margins margins;
    for (std::size_t q = 0; q < goal.scores.size(); ++q) {
        double* const own = &levels[q * calibrations];
        const auto allowed = [&](double level) { return std::clamp(level, goal.alpha, ceiling); };
        const auto margin_at = [&](double level) {
            return fit.margin(goal.scores[q], allowed(level));
        };
        const double alpha = allowed(quantile(own, calibrations, goal.alpha));
        margins.push_back({margin_at(alpha), alpha});
        if (!effort.is_shown) continue;
        margins.back().error = simulation_error(own, calibrations, goal.alpha, margin_at);
        trace_curve(own, calibrations, 1, ceiling, margins.back());
    }
    return margins;
}

Margins parametric_bootstrap(const Design& design, const Squares& squares, const Goal& goal,
                             Key key, std::size_t resamples, const Effort& effort) {
    const Components truth = design.components(squares);
    Values factors = negated_factors(design, truth, goal, key, resamples, effort);
    Margins margins;
    for (std::size_t q = 0; q < goal.scores.size(); ++q) {
        double* const own = &factors[q * resamples];
        const auto margin_at = [&](double factor) { return -factor * std::sqrt(total(truth)); };
        margins.push_back({margin_at(quantile(own, resamples, goal.alpha)), goal.alpha});
        if (effort.is_shown)
            margins.back().error = simulation_error(own, resamples, goal.alpha, margin_at);
    }
    return margins;
}

Margins calibrated_bootstrap(const Design& design, const Squares& squares, const Goal& goal,
                             Key key, std::size_t calibrations, std::size_t resamples,
                             Effort effort) {
    // The paper searches levels up to three times the nominal one, so only that tail is kept.
    const double ceiling = std::min(3 * goal.alpha, std::max(0.5, (1 + goal.alpha) / 2));
    const auto places = static_cast<double>(resamples + 1);
    const std::size_t kept = std::min(resamples, static_cast<std::size_t>(ceiling * places) + 1);
    const std::size_t scores = goal.scores.size();
    const Components truth = design.components(squares);
    const double true_sd = std::sqrt(total(truth));
    Values tails(scores * calibrations * kept), positions(scores * calibrations);
    effort.nanoseconds_a_visit = nanoseconds_to_simulate(design) * places;
    simulate(design, truth, key.child(0), calibrations, effort,
             [&](std::size_t i, const Summary& summary) {
                 const Components estimates = design.components(summary.squares);
                 Values factors =
                     negated_factors(design, estimates, goal, key.child(1).child(i), resamples, {});
                 for (std::size_t q = 0; q < scores; ++q) {
                     double* const tail = &factors[q * resamples];
                     sort_least(tail, resamples, kept);
                     std::copy_n(tail, kept, &tails[(q * calibrations + i) * kept]);
                     // The inverse of `at_position`: where this data set's own factor falls in its
                     // tail.
                     const double own =
                         (summary.mean - goal.scores[q] * true_sd) / std::sqrt(total(estimates));
                     const double* const next = std::upper_bound(tail, tail + kept, own);
                     const bool is_inside = next != tail && next != tail + kept;
                     positions[q * calibrations + i] =
                         static_cast<double>(next - tail) +
                         (is_inside ? (own - next[-1]) / (*next - next[-1]) : 0);
                 }
             });
    Margins margins;
    for (std::size_t q = 0; q < scores; ++q) {
        double* const own = &positions[q * calibrations];
        const auto count = static_cast<double>(calibrations);
        const auto allowed = [&](double position) {
            return std::clamp(position, 1.0, std::max(1.0, ceiling * places));
        };
        const auto factor = [&](std::size_t i, double position) {
            return -at_position(&tails[(q * calibrations + i) * kept], kept, allowed(position));
        };
        const auto margin_at = [&](double position) {
            double sum = 0;
            for (std::size_t i = 0; i < calibrations; ++i) sum += factor(i, position);
            return sum / count * true_sd;
        };
        const double position = allowed(quantile(own, calibrations, goal.alpha));
        Margin& margin = margins.emplace_back(Margin{margin_at(position), position / places});
        if (!effort.is_shown) continue;
        // The margin is also a mean of simulated factors.
        double scatter = 0;
        for (std::size_t i = 0; i < calibrations; ++i) {
            const double distance = factor(i, position) * true_sd - margin.above_mean;
            scatter += distance * distance;
        }
        const double of_level = simulation_error(own, calibrations, goal.alpha, margin_at);
        margin.error = std::sqrt(of_level * of_level + scatter / count / count);
        trace_curve(own, calibrations, places, ceiling, margin);
    }
    return margins;
}

}  // namespace bootjack
