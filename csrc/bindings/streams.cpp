#include <algorithm>
#include <numeric>

#include "bindings/bindings.hpp"
#include "random/variates.hpp"
#include "resample/multinomial.hpp"

namespace bootjack {
namespace {

std::size_t checked_size(const Strata& strata, std::size_t count) {
    const std::size_t size = strata.empty() ? 0 : strata.back();
    check_strata(strata, size);
    if (static_cast<double>(count) * static_cast<double>(size) > 0x1p58) throw std::bad_alloc();
    return size;
}

py::array_t<std::int64_t> draw_indices(const Strata& strata, std::uint64_t seed,
                                       std::uint64_t sample, std::uint64_t first,
                                       std::size_t count) {
    py::array_t<std::int64_t> indices({count, checked_size(strata, count)});
    std::int64_t* out = indices.mutable_data();
    run_interruptibly([&] { write_indices(Key(seed).child(sample), strata, first, count, out); });
    return indices;
}

// The resamples that the compiled statistics see, so that plain twins can be run on them.
py::array_t<std::uint8_t> draw_counts(const Strata& strata, std::uint64_t seed,
                                      std::uint64_t sample, std::size_t count) {
    const std::size_t size = checked_size(strata, count);
    py::array_t<std::uint8_t> counts({count, size});
    std::uint8_t* out = counts.mutable_data();
    Multinomial multinomial;
    for (std::size_t first = 0; first < count; first += kLanes) {
        const CountRow* rows = multinomial.draw(Key(seed).child(sample), strata, first);
        for (std::size_t lane = 0; lane < std::min(kLanes, count - first); ++lane) {
            for (std::size_t i = 0; i < size; ++i) *out++ = rows[i].lane[lane];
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

void bind_streams(py::module_& module) {
    using namespace py::literals;
    module.def("draw_indices", &draw_indices, "strata"_a, py::kw_only(), "seed"_a, "sample"_a,
               "first"_a, "count"_a);
    module.def("draw_counts", &draw_counts, "strata"_a, py::kw_only(), "seed"_a, "sample"_a,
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
