#include "percentiles/exact_batch.hpp"

#include <map>
#include <stdexcept>

#include "numeric/normal.hpp"
#include "numeric/sort.hpp"
#include "percentiles/exact_difference.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// A share of the distribution that a run of the usual length would not show.
constexpr double kUnseen = 1e-4;
constexpr double kNanosecondsPerPercentile = 1e5;

Table table_of(const Batch& batch, std::size_t s, std::size_t series) {
    return Table(Sample(batch.samples[s], series).columns());
}

Atoms atoms_of(const std::vector<double>& distinct, double fraction, const Chances& chances,
               std::size_t pattern) {
    const std::size_t begin = chances.offsets[pattern],
                      count = chances.offsets[pattern + 1] - begin;
    Buffer<double> values(count);
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t lower = chances.lower[begin + i], upper = chances.upper[begin + i];
        if (std::max(lower, upper) >= distinct.size())
            throw std::invalid_argument("the chances are of other data");
        values[i] = interpolate(distinct[lower], distinct[upper], fraction);
        if (!std::isfinite(values[i])) throw std::invalid_argument("the values must be finite");
    }
    Buffer<std::uint32_t> order;
    const SortedValues sorted(values.data(), count, order);
    Atoms atoms;
    for (std::size_t i = 0; i < count; ++i) {
        if (i == 0 || sorted[i] != atoms.values.back()) {
            atoms.values.push_back(sorted[i]);
            atoms.masses.push_back(0);
        }
        atoms.masses.back() += chances.masses[begin + order[i]];
    }
    return atoms;
}

// As `simultaneous_ends` does for replicates.
Status exact_ends(const Atoms& first, const Atoms& second, double estimate, double rounding,
                  double rate, bool corrects_bias, DifferenceEnds& out) {
    ExactDifference rising(first, second), falling(first.mirrored(), second.mirrored());
    const double below = rising.at_most(std::nextafter(estimate - rounding, -kInfinity)),
                 above = falling.at_most(std::nextafter(-estimate - rounding, -kInfinity));
    // Ties count as half. An estimate at the edge of the distribution allows no correction.
    const int sides = (below >= kUnseen) + (above >= kUnseen);
    const double shift =
        corrects_bias && sides == 2 ? 2 * normal_quantile((1 + below - above) / 2) : 0;
    const auto tail = [&](double by) {
        return by == 0 || rate == 0 ? rate / 2 : normal_cdf(normal_quantile(rate / 2) + by);
    };
    out = {rising.lower_end(tail(shift)),
           -falling.lower_end(tail(-shift)),
           std::hypot(first.deviation(), second.deviation()),
           rate,
           0,
           0,
           1 - (below + above)};
    return corrects_bias && sides == 1 ? status::one_sided_replicates : 0;
}

void compare_one(const Batch& batch, const Comparison& comparison, const CountPatterns& patterns,
                 const std::vector<Chances>& chances, std::size_t number,
                 const PercentileOutputs& out) {
    const QuantileRequest& quantiles = comparison.quantiles;
    std::vector<double> percentiles(comparison.percentiles());
    std::vector<Atoms> atoms;
    for (std::size_t s = 0; s < comparison.groups(); ++s) {
        const std::size_t pattern = patterns.of_sample[number * comparison.groups() + s];
        const Table table = table_of(batch, s, patterns.first + number);
        if (pattern == CountPatterns::kTooFew || table.size < 2)
            return out.write_failure(number, comparison, status::too_few_observations);
        table_quantiles(table, quantiles, &percentiles[atoms.size()]);
        for (std::size_t q = 0; q < chances.size(); ++q) {
            const QuantilePosition at =
                quantile_position(table.size, quantiles.probabilities[q], quantiles.type);
            atoms.push_back(atoms_of(table.columns[0].values, at.fraction, chances[q], pattern));
        }
    }
    out.write_percentiles(number, percentiles);
    out.statuses[number] = 0;
    comparison.for_each_difference([&](std::size_t row, std::size_t i, std::size_t j) {
        checkpoint();
        out.statuses[number] |= exact_ends(
            atoms[i], atoms[j], percentiles[i] - percentiles[j],
            rounding_of_difference(percentiles[i], percentiles[j]), comparison.family.rates[row],
            comparison.family.corrects_bias, out.ends[row * out.series + number]);
    });
}

}  // namespace

CountPatterns count_patterns(const Batch& batch, std::size_t first, std::size_t most_cells) {
    CountPatterns found;
    std::map<std::vector<std::uint64_t>, std::size_t> numbers;
    for (found.first = found.end = first;
         found.end < batch.series && found.counts.size() <= most_cells; ++found.end) {
        checkpoint();
        for (std::size_t s = 0; s < batch.samples.size(); ++s) {
            const Table table = table_of(batch, s, found.end);
            if (table.size < 2) {
                found.of_sample.push_back(CountPatterns::kTooFew);
                continue;
            }
            const auto [place, is_new] = numbers.try_emplace(table.counts, numbers.size());
            found.of_sample.push_back(place->second);
            if (!is_new) continue;
            found.counts.insert(found.counts.end(), table.counts.begin(), table.counts.end());
            found.offsets.push_back(static_cast<std::int64_t>(found.counts.size()));
        }
    }
    return found;
}

void compare_exact_percentiles(const Batch& batch, const Comparison& comparison,
                               const CountPatterns& patterns, const std::vector<Chances>& chances,
                               const PercentileOutputs& out) {
    const double nanoseconds =
        kNanosecondsPerPercentile * static_cast<double>(comparison.percentiles() * out.series);
    run_tasks(out.series, worthwhile_workers(batch.workers, nanoseconds), [&](Tasks& tasks) {
        while (const auto number = tasks.next()) {
            compare_one(batch, comparison, patterns, chances, *number, out);
            report_progress(1);
        }
    });
}

}  // namespace bootjack
