#include <algorithm>
#include <cmath>

#include "bindings/bindings.hpp"
#include "r/sampling.hpp"
#include "r/variates.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// Fills an array from a copy of the generator, which replaces it only on success. An error or
// Ctrl-C thus leaves the state as it was, and no other thread can see it half changed.
template <class T, class Fill>
py::array_t<T> draw(r::Twister& twister, std::size_t count, Fill fill) {
    if (count > std::size_t{1} << 58) throw std::bad_alloc();
    py::array_t<T> values(static_cast<py::ssize_t>(count));
    T* out = values.mutable_data();
    r::Twister copy = twister;
    run_interruptibly([&] { fill(copy, out); });
    twister = copy;
    return values;
}

template <double (*variate)(r::Twister&)>
py::array_t<double> standard(r::Twister& twister, std::size_t count) {
    return draw<double>(twister, count, [=](r::Twister& source, double* out) {
        for_each_index(count, [&](std::size_t i) { out[i] = variate(source); });
    });
}

template <double (*variate)(r::Twister&, double)>
py::array_t<double> counts(r::Twister& twister, const Contiguous<double>& given, double low,
                           double high) {
    const std::vector<double> parameters(given.data(), given.data() + given.size());
    for (const double p : parameters) require(p >= low && p <= high, "a parameter is out of range");
    return draw<double>(twister, parameters.size(), [&](r::Twister& source, double* out) {
        for_each_index(parameters.size(),
                       [&](std::size_t i) { out[i] = variate(source, parameters[i]); });
    });
}

double uniform(r::Twister& twister) { return twister.uniform(); }

r::Sampler sampler(r::Twister& twister, bool rounding) {
    return {twister, rounding ? r::SampleKind::rounding : r::SampleKind::rejection};
}

py::array_t<std::int64_t> sample(r::Twister& twister, std::uint64_t population, std::size_t count,
                                 bool replace, bool rounding) {
    require(population <= std::uint64_t{1} << 52, "the population is too large");
    require(count <= population || (replace && population > 0), "the population is too small");
    return draw<std::int64_t>(twister, count, [=](r::Twister& source, std::int64_t* out) {
        if (replace) return sampler(source, rounding).with_replacement(population, out, count);
        sampler(source, rounding).without_replacement(population, out, count);
    });
}

// Half the memory of `sample`, for whole tables of resamples.
py::array_t<std::int32_t> resample(r::Twister& twister, std::int32_t population, std::size_t count,
                                   bool rounding) {
    require(population > 0, "the population is too small");
    return draw<std::int32_t>(twister, count, [=](r::Twister& source, std::int32_t* out) {
        sampler(source, rounding)
            .with_replacement(static_cast<std::uint64_t>(population), out, count);
    });
}

py::array_t<std::int32_t> permutations(r::Twister& twister, std::int32_t population,
                                       std::uint32_t count, bool rounding) {
    require(population > 0, "the population is too small");
    const auto size = static_cast<std::size_t>(population);
    return draw<std::int32_t>(twister, size * count, [=](r::Twister& source, std::int32_t* out) {
        sampler(source, rounding).permutations(size, out, count);
    });
}

// `count` rows of starts + floor(runif(n) * spans).
py::array_t<std::int32_t> floored(r::Twister& twister, const std::vector<std::int32_t>& starts,
                                  const std::vector<std::int32_t>& spans, std::uint32_t count) {
    const std::size_t size = starts.size();
    require(spans.size() == size && size > 0, "each start must have a span");
    for (std::size_t i = 0; i < size; ++i)
        require(starts[i] >= 0 && spans[i] >= 0 && spans[i] <= INT32_MAX - starts[i],
                "a span is out of range");
    return draw<std::int32_t>(twister, size * count, [&](r::Twister& source, std::int32_t* out) {
        for (std::size_t row = 0; row < count; ++row) {
            for (std::size_t i = 0; i < size; ++i)
                *out++ = starts[i] + static_cast<std::int32_t>(source.uniform() * spans[i]);
            checkpoint_now_and_then(row);
        }
    });
}

void discard(r::Twister& twister, std::uint64_t count) {
    draw<std::int32_t>(twister, 0,
                       [=](r::Twister& source, std::int32_t*) { source.discard(count); });
}

py::array_t<std::int64_t> sample_weighted(r::Twister& twister, const Contiguous<double>& given,
                                          std::size_t count, bool replace, bool rounding) {
    const std::vector<double> weights(given.data(), given.data() + given.size());
    return draw<std::int64_t>(twister, count, [&](r::Twister& source, std::int64_t* out) {
        sampler(source, rounding).weighted(weights, replace, out, count);
    });
}

}  // namespace

void bind_r_stream(py::module_& module) {
    using namespace py::literals;
    using r::Twister;
    py::class_<Twister>(module, "Twister")
        .def(py::init<std::uint32_t>(), "seed"_a)
        .def(py::init<const Twister::Words&, std::size_t>(), "words"_a, "used"_a)
        .def_property_readonly("words", &Twister::words)
        .def_property_readonly("used", &Twister::used)
        .def("uniform", &standard<uniform>, "count"_a)
        .def("normal", &standard<r::normal>, "count"_a)
        .def("exponential", &standard<r::exponential>, "count"_a)
        .def(
            "poisson",
            [](Twister& t, const Contiguous<double>& means) {
                return counts<r::poisson>(t, means, 0, 1e15);
            },
            "means"_a)
        .def(
            "geometric",
            [](Twister& t, const Contiguous<double>& p) {
                return counts<r::geometric>(t, p, 1e-15, 1);
            },
            "probabilities"_a)
        .def("sample", &sample, "population"_a, "count"_a, "replace"_a, "rounding"_a)
        .def("resample", &resample, "population"_a, "count"_a, "rounding"_a)
        .def("permutations", &permutations, "population"_a, "count"_a, "rounding"_a)
        .def("floored", &floored, "starts"_a, "spans"_a, "count"_a)
        .def("discard", &discard, "count"_a)
        .def("sample_weighted", &sample_weighted, "weights"_a, "count"_a, "replace"_a,
             "rounding"_a);
}

}  // namespace bootjack
