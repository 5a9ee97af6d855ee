#include <algorithm>

#include "bindings/bindings.hpp"
#include "random/variates.hpp"
#include "resample/draws.hpp"

namespace bootjack {
namespace {

py::array_t<std::int64_t> draw_indices(const Strata& strata, std::uint64_t seed,
                                       std::uint64_t sample, std::uint64_t first, std::size_t count,
                                       bool cache_local) {
    const std::size_t size = strata.empty() ? 0 : strata.back();
    check_strata(strata, size);
    if (static_cast<double>(count) * static_cast<double>(size + 1) > 0x1p58) throw std::bad_alloc();
    py::array_t<std::int64_t> indices({count, size});
    std::int64_t* out = indices.mutable_data();
    const DrawOrder order = cache_local ? DrawOrder::cache_local : DrawOrder::independent;
    run_interruptibly([&] {
        for (std::size_t i = 0; i < count; i += kLanes) {
            Block{Key(seed).child(sample), first + i, std::min(kLanes, count - i), strata, order}
                .write_indices(out + i * size);
        }
    });
    return indices;
}

// The samplers on their own, so that their distributions can be tested.
template <class Draw>
py::array_t<double> variates(std::uint64_t seed, std::uint32_t count, Draw draw) {
    py::array_t<double> out(count);
    Generator generator{Key(seed)};
    std::generate_n(out.mutable_data(), count,
                    [&] { return static_cast<double>(draw(generator)); });
    return out;
}

}  // namespace

void bind_streams(py::module_& module) {
    using namespace py::literals;
    module.def("draw_indices", &draw_indices, "strata"_a, py::kw_only(), "seed"_a, "sample"_a,
               "first"_a, "count"_a, "cache_local"_a = false);
    module.def(
        "normal_variates",
        [](std::uint64_t seed, std::uint32_t count) {
            return variates(seed, count, normal_variate);
        },
        "seed"_a, "count"_a);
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
            return variates(seed, count,
                            [=](Generator& g) { return binomial_variate(g, trials, p); });
        },
        "seed"_a, "count"_a, "trials"_a, "probability"_a);
}

}  // namespace bootjack
