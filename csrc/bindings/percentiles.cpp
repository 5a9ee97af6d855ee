#include <utility>

#include "bindings/bindings.hpp"
#include "percentiles/exact_batch.hpp"
#include "statistics/statistic.hpp"

namespace bootjack {
namespace {

template <class T>
py::array_t<T> to_array(const std::vector<T>& values) {
    return py::array_t<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

void check_quantile(double probability, int type) {
    require(probability >= 0 && probability <= 1 && type >= 1 && type <= 9, "no such quantile");
}

// Each difference's error rate, whether to correct bias, and the joint rate if there is one.
using FamilySpec = std::tuple<std::vector<double>, bool, std::optional<double>>;

FamilyRequest make_family(const FamilySpec& spec, std::size_t rows) {
    const auto& [rates, corrects_bias, joint_rate] = spec;
    require(rates.size() == rows && rows > 0, "each difference must have an error rate");
    for (const double rate : rates) require(rate >= 0 && rate < 1, "an error rate is out of range");
    const double largest = *std::max_element(rates.begin(), rates.end());
    require(!joint_rate || (largest > 1e-300 && *joint_rate > 0 && *joint_rate < 1),
            "the joint rate is out of range");
    return {rates, corrects_bias, joint_rate};
}

Comparison make_comparison(const std::vector<std::size_t>& widths,
                           const std::vector<double>& probabilities, int type,
                           const FamilySpec& family) {
    for (const std::size_t width : widths)
        require(width == 1 || (width > 1 && width < 0x10000 && widths.size() == 1),
                "the groups are the samples, or the columns of one");
    for (const double probability : probabilities) check_quantile(probability, type);
    Comparison comparison{widths, {probabilities, type}, {}};
    const std::size_t groups = comparison.groups();
    comparison.family = make_family(family, groups * (groups - 1) / 2 * probabilities.size());
    return comparison;
}

void check_batch(const Batch& batch, const Comparison& comparison) {
    require(batch.widths() == comparison.widths, "the samples have the wrong columns");
}

// Runs work(outputs), for so many series. It keeps `count` replicates of each, if any.
template <class Work>
py::tuple with_outputs(const Comparison& comparison, std::size_t series, std::size_t count,
                       const py::object& progress, Work work) {
    const std::size_t rows = comparison.family.rates.size();
    py::array_t<double> percentiles =
        new_array({comparison.groups(), comparison.quantiles.probabilities.size(), series});
    auto ends = new_array<DifferenceEnds>({rows, series});
    std::optional<py::array_t<double>> replicates;
    if (count > 0) replicates = new_array({rows, series, count});
    auto statuses = new_array<Status>({series});
    const PercentileOutputs out{series, percentiles.mutable_data(), ends.mutable_data(),
                                replicates ? replicates->mutable_data() : nullptr,
                                statuses.mutable_data()};
    run_interruptibly([&] { work(out); }, progress);
    return py::make_tuple(percentiles, ends, replicates, statuses);
}

py::tuple compare(const Batch& batch, const Comparison& comparison, const Statistic* of_rows,
                  std::uint64_t seed, std::uint32_t count, bool keep, const py::object& progress) {
    check_batch(batch, comparison);
    require(count > 0, "there must be a resample");
    if (comparison.is_paired() || batch.samples[0].labels) {
        require(of_rows && of_rows->outputs() == comparison.percentiles(),
                "the statistic must give every percentile");
        of_rows->check(comparison.widths);
    }
    return with_outputs(comparison, batch.series, keep ? count : 0, progress,
                        [&](const PercentileOutputs& out) {
                            compare_percentiles(batch, comparison, of_rows, Key(seed), count, out);
                        });
}

CountPatterns patterns_of(const Batch& batch, std::size_t first, std::size_t most_cells) {
    for (const std::size_t width : batch.widths()) require(width == 1, "a sample has one column");
    require(first <= batch.series, "there are no such series");
    CountPatterns found;
    run_interruptibly([&] { found = count_patterns(batch, first, most_cells); });
    return found;
}

using Positions = Contiguous<std::size_t>;
using ChanceSpecs = std::vector<std::tuple<Positions, Positions, Contiguous<double>, Positions>>;

py::tuple compare_exactly(const Batch& batch, const Comparison& comparison,
                          const CountPatterns& patterns, const ChanceSpecs& specs,
                          const py::object& progress) {
    check_batch(batch, comparison);
    require(!comparison.is_paired() && patterns.end <= batch.series &&
                patterns.of_sample.size() == (patterns.end - patterns.first) * batch.samples.size(),
            "the patterns are of another batch");
    require(specs.size() == comparison.quantiles.probabilities.size(),
            "each probability must have its chances");
    std::vector<Chances> chances;
    for (const auto& [lower, upper, masses, offsets] : specs) {
        const std::size_t *const starts = offsets.data(), count = patterns.offsets.size();
        require(lower.size() == masses.size() && upper.size() == masses.size() &&
                    static_cast<std::size_t>(offsets.size()) == count &&
                    std::adjacent_find(starts, starts + count, std::greater_equal()) ==
                        starts + count &&
                    starts[count - 1] == static_cast<std::size_t>(masses.size()),
                "each pattern must have its chances");
        chances.push_back({lower.data(), upper.data(), masses.data(), starts});
    }
    return with_outputs(comparison, patterns.end - patterns.first, 0, progress,
                        [&](const PercentileOutputs& out) {
                            compare_exact_percentiles(batch, comparison, patterns, chances, out);
                        });
}

py::tuple positions(const Contiguous<std::uint64_t>& sizes, double probability, int type) {
    check_quantile(probability, type);
    std::vector<std::int64_t> ranks;
    std::vector<double> fractions;
    for (const std::uint64_t* size = sizes.data(); size < sizes.data() + sizes.size(); ++size) {
        require(*size > 0 && *size <= kMostObservations, "the size is out of range");
        const QuantilePosition at = quantile_position(*size, probability, type);
        ranks.push_back(static_cast<std::int64_t>(at.rank));
        fractions.push_back(at.fraction);
    }
    return py::make_tuple(to_array(ranks), to_array(fractions));
}

}  // namespace

void bind_percentiles(py::module_& module) {
    using namespace py::literals;
    PYBIND11_NUMPY_DTYPE(DifferenceEnds, low, high, standard_error, rate, error_of_low,
                         error_of_high, ties);
    py::class_<Comparison>(module, "Comparison")
        .def(py::init(&make_comparison), "widths"_a, "probabilities"_a, "type"_a, "family"_a);
    py::class_<CountPatterns>(module, "CountPatterns")
        .def(py::init(&patterns_of), "batch"_a, "first"_a, "most_cells"_a)
        .def_readonly("end", &CountPatterns::end)
        .def_property_readonly("counts", [](const CountPatterns& p) { return to_array(p.counts); })
        .def_property_readonly("offsets",
                               [](const CountPatterns& p) { return to_array(p.offsets); });
    module.def("compare_percentiles", &compare, "batch"_a, "comparison"_a, "of_rows"_a,
               py::kw_only(), "seed"_a, "count"_a, "keep"_a, "progress"_a);
    module.def("compare_exact_percentiles", &compare_exactly, "batch"_a, "comparison"_a,
               "patterns"_a, "chances"_a, "progress"_a);
    module.def("rounding_of_difference", py::vectorize(rounding_of_difference), "a"_a, "b"_a);
    module.def("quantile_positions", &positions, "sizes"_a, "probability"_a, "type"_a);
}

}  // namespace bootjack
