#include <algorithm>
#include <numeric>

#include "bindings/bindings.hpp"
#include "data/batch.hpp"
#include "numeric/elementary.hpp"
#include "random/variates.hpp"
#include "schemes/draws.hpp"
#include "schemes/scheme.hpp"

namespace bootjack {
namespace {

// The counts that the compiled statistics see, so that plain twins can be run on them.
py::array_t<std::uint8_t> draw_counts(const Batch& batch, std::uint64_t seed, std::size_t sample,
                                      std::size_t count) {
    require(batch.series > 0 && sample < batch.samples.size(), "there is no such sample");
    Samples samples;
    batch.copy(0, samples);
    const auto drawer = batch.scheme->drawer(false);
    drawer->start(samples);
    auto counts = new_array<std::uint8_t>({count, samples[sample].size()});
    std::uint8_t* out = counts.mutable_data();
    for (std::size_t first = 0; first < count; first += kLanes) {
        const CountRow* rows = drawer->draw_counts(Key(seed), first)[sample].rows;
        for (std::size_t lane = 0; lane < std::min(kLanes, count - first); ++lane) {
            for (std::size_t i = 0; i < samples[sample].size(); ++i) *out++ = rows[i].lane[lane];
        }
    }
    return counts;
}

// The least that a bootstrap by indices must do, for the benchmarks to measure kernels against.
double draw_and_load(const Contiguous<double>& sample, std::size_t count) {
    const auto size = static_cast<std::size_t>(sample.size());
    const Strata strata{0, static_cast<std::uint32_t>(size)};
    check_strata(strata, size);
    const double* const values = sample.data();
    double sums[kLanes] = {};
    for (std::size_t first = 0; first < count; first += kLanes) {
        LaneGenerators generators = seed_lanes(Key(0), first);
        for_each_stretch_of_draws(
            generators, kLanes, strata, [&](const DrawRow* rows, std::size_t, std::size_t draws) {
                for (const DrawRow* row = rows; row != rows + (draws + 1) / 2; ++row) {
                    for (std::size_t lane = 0; lane < kLanes; ++lane)
                        sums[lane] +=
                            values[row->lane[lane] & 0xFFFFFFFF] + values[row->lane[lane] >> 32];
                }
            });
    }
    return std::accumulate(sums, sums + kLanes, 0.0);
}

// The samplers on their own, so that their distributions can be tested.
template <class Draw>
py::array_t<double> variates(std::uint64_t seed, std::uint32_t count, Draw draw) {
    py::array_t<double> out(count);
    Generator generator{Key(seed)};
    std::generate_n(out.mutable_data(), count, [&] { return draw(generator); });
    return out;
}

py::array_t<double> lane_normal_variates(std::uint64_t seed, std::uint32_t pairs) {
    std::vector<SumRow> rows(2 * std::size_t{pairs});
    LaneGenerators generators = seed_lanes(Key(seed), 0);
    kernels().normals(generators, rows.data(), pairs);
    return py::array_t<double>({rows.size(), kLanes}, reinterpret_cast<const double*>(rows.data()));
}

}  // namespace

void bind_testing(py::module_& module) {
    using namespace py::literals;
    module.def("instruction_sets", [] {
        std::vector<std::string> names;
        while (const Kernels* table = supported_kernels(names.size())) names.push_back(table->name);
        return names;
    });
    module.def("helpers_started", helpers_started);
    module.def("exp", py::vectorize(portable::exp));
    module.def("log", py::vectorize(portable::log));
    module.def("log1p", py::vectorize(portable::log1p));
    module.def("draw_counts", &draw_counts, "batch"_a, py::kw_only(), "seed"_a, "sample"_a,
               "count"_a);
    module.def(
        "normal_variates",
        [](std::uint64_t seed, std::uint32_t count) {
            return variates(seed, count, normal_variate);
        },
        "seed"_a, "count"_a);
    module.def("draw_and_load", &draw_and_load, "sample"_a, "count"_a);
    module.def("lane_normal_variates", &lane_normal_variates, "seed"_a, "pairs"_a);
    module.def(
        "beta_variates",
        [](std::uint64_t seed, std::uint32_t count, std::uint32_t a, std::uint32_t b) {
            require(a >= 1 && b >= 1, "shapes must be at least 1");
            return variates(seed, count, [=](Generator& g) { return beta_variate(g, a, b); });
        },
        "seed"_a, "count"_a, "a"_a, "b"_a);
    module.def(
        "binomial_variates",
        [](std::uint64_t seed, std::uint32_t count, std::uint32_t trials, double p) {
            return variates(seed, count, [=](Generator& g) {
                return static_cast<double>(binomial_variate(g, trials, p));
            });
        },
        "seed"_a, "count"_a, "trials"_a, "probability"_a);
}

}  // namespace bootjack
