#include <algorithm>
#include <cfloat>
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
py::array_t<T> draw(r::Stream& stream, std::size_t count, Fill fill) {
    if (count > std::size_t{1} << 58) throw std::bad_alloc();
    py::array_t<T> values(static_cast<py::ssize_t>(count));
    T* out = values.mutable_data();
    r::Stream copy = stream;
    run_interruptibly([&] { fill(copy, out); });
    stream = copy;
    return values;
}

template <double (*variate)(r::Stream&)>
py::array_t<double> standard(r::Stream& stream, std::size_t count) {
    return draw<double>(stream, count, [=](r::Stream& source, double* out) {
        for_each_index(count, [&](std::size_t i) { out[i] = variate(source); });
    });
}

// A parameter's value for each variate.
struct Parameter {
    Parameter(const Contiguous<double>& given, double low, double high)
        : values(given.data(), given.data() + given.size()) {
        for (const double x : values) require(x >= low && x <= high, "a parameter is out of range");
    }
    std::vector<double> values;
};

template <class Variate, class... More>
py::array_t<double> variates(r::Stream& stream, Variate variate, const Parameter& first,
                             const More&... more) {
    const std::size_t count = first.values.size();
    require(((more.values.size() == count) && ...), "the parameters differ in length");
    return draw<double>(stream, count, [&](r::Stream& source, double* out) {
        for_each_index(count, [&](std::size_t i) {
            out[i] = variate(source, first.values[i], more.values[i]...);
        });
    });
}

using Values = const Contiguous<double>&;

py::array_t<double> poisson(r::Stream& stream, Values means) {
    return variates(stream, r::poisson, Parameter(means, 0, 1e15));
}

py::array_t<double> geometric(r::Stream& stream, Values probabilities) {
    return variates(stream, r::geometric, Parameter(probabilities, 1e-15, 1));
}

py::array_t<double> binomial(r::Stream& stream, Values sizes, Values probabilities,
                             bool corrected) {
    const auto kind = corrected ? r::BinomialKind::corrected : r::BinomialKind::published;
    const auto variate = [kind](r::Stream& source, double size, double probability) {
        return r::binomial(source, std::floor(size), probability, kind);
    };
    return variates(stream, variate, Parameter(sizes, 0, INT32_MAX - 1),
                    Parameter(probabilities, 0, 1));
}

py::array_t<double> gamma(r::Stream& stream, Values shapes, Values scales) {
    return variates(stream, r::gamma, Parameter(shapes, 0, DBL_MAX), Parameter(scales, 0, DBL_MAX));
}

py::array_t<double> chi_squared(r::Stream& stream, Values dfs, Values noncentralities) {
    return variates(stream, r::chi_squared, Parameter(dfs, 0, DBL_MAX),
                    Parameter(noncentralities, 0, 1e15));
}

py::array_t<double> student(r::Stream& stream, Values dfs) {
    return variates(stream, r::student, Parameter(dfs, DBL_TRUE_MIN, INFINITY));
}

double uniform(r::Stream& stream) { return stream.uniform(); }

r::Sampler sampler(r::Stream& stream, bool rounding) {
    return {stream, rounding ? r::SampleKind::rounding : r::SampleKind::rejection};
}

py::array_t<std::int64_t> sample(r::Stream& stream, std::uint64_t population, std::size_t count,
                                 bool replace, bool rounding) {
    require(population <= std::uint64_t{1} << 52, "the population is too large");
    require(count <= population || (replace && population > 0), "the population is too small");
    return draw<std::int64_t>(stream, count, [=](r::Stream& source, std::int64_t* out) {
        if (replace) return sampler(source, rounding).with_replacement(population, out, count);
        sampler(source, rounding).without_replacement(population, out, count);
    });
}

// Half the memory of `sample`, for whole tables of resamples.
py::array_t<std::int32_t> resample(r::Stream& stream, std::int32_t population, std::size_t count,
                                   bool rounding) {
    require(population > 0, "the population is too small");
    return draw<std::int32_t>(stream, count, [=](r::Stream& source, std::int32_t* out) {
        sampler(source, rounding)
            .with_replacement(static_cast<std::uint64_t>(population), out, count);
    });
}

py::array_t<std::int32_t> permutations(r::Stream& stream, std::int32_t population,
                                       std::uint32_t count, bool rounding) {
    require(population > 0, "the population is too small");
    const auto size = static_cast<std::size_t>(population);
    return draw<std::int32_t>(stream, size * count, [=](r::Stream& source, std::int32_t* out) {
        sampler(source, rounding).permutations(size, out, count);
    });
}

// `count` rows of starts + floor(runif(n) * spans).
py::array_t<std::int32_t> floored(r::Stream& stream, const std::vector<std::int32_t>& starts,
                                  const std::vector<std::int32_t>& spans, std::uint32_t count) {
    const std::size_t size = starts.size();
    require(spans.size() == size && size > 0, "each start must have a span");
    for (std::size_t i = 0; i < size; ++i)
        require(starts[i] >= 0 && spans[i] >= 0 && spans[i] <= INT32_MAX - starts[i],
                "a span is out of range");
    return draw<std::int32_t>(stream, size * count, [&](r::Stream& source, std::int32_t* out) {
        for (std::size_t row = 0; row < count; ++row) {
            for (std::size_t i = 0; i < size; ++i)
                *out++ = starts[i] + static_cast<std::int32_t>(source.uniform() * spans[i]);
            checkpoint_now_and_then(row);
        }
    });
}

void discard(r::Stream& stream, std::uint64_t count) {
    draw<std::int32_t>(stream, 0, [=](r::Stream& source, std::int32_t*) {
        std::visit([=](auto& generator) { generator.discard(count); }, source.generator);
    });
}

void leap(r::Stream& stream, std::uint8_t doublings) {
    auto* const generator = std::get_if<r::Lecuyer>(&stream.generator);
    require(generator != nullptr, "only L'Ecuyer's generator can leap");
    generator->discard(1, doublings);
}

// The state is .Random.seed less its first element; its length tells the generator.
using State = std::vector<std::uint32_t>;

r::Stream from_state(const State& state) {
    if (r::Lecuyer::Words words; state.size() == words.size()) {
        std::copy(state.begin(), state.end(), words.begin());
        return {r::Lecuyer(words)};
    }
    r::Twister::Words words;
    require(state.size() == 1 + words.size(), "the state has the wrong length");
    std::copy(state.begin() + 1, state.end(), words.begin());
    return {r::Twister(words, state[0])};
}

State state_of(const r::Stream& stream) {
    State state;
    if (const auto* twister = std::get_if<r::Twister>(&stream.generator))
        state.push_back(static_cast<std::uint32_t>(twister->used()));
    const auto append = [&](const auto& generator) {
        for (const std::uint32_t word : generator.words()) state.push_back(word);
    };
    std::visit(append, stream.generator);
    return state;
}

r::Stream from_seed(std::uint32_t seed, bool lecuyer) {
    return lecuyer ? r::Stream{r::Lecuyer(seed)} : r::Stream{r::Twister(seed)};
}

py::array_t<std::int64_t> sample_weighted(r::Stream& stream, const Contiguous<double>& given,
                                          std::size_t count, bool replace, bool rounding) {
    const std::vector<double> weights(given.data(), given.data() + given.size());
    return draw<std::int64_t>(stream, count, [&](r::Stream& source, std::int64_t* out) {
        sampler(source, rounding).weighted(weights, replace, out, count);
    });
}

}  // namespace

void bind_r_stream(py::module_& module) {
    using namespace py::literals;
    py::class_<r::Stream>(module, "RStream")
        .def(py::init(&from_seed), "seed"_a, "lecuyer"_a)
        .def(py::init(&from_state), "state"_a)
        .def_property_readonly("state", &state_of)
        .def("uniform", &standard<uniform>, "count"_a)
        .def("normal", &standard<r::normal>, "count"_a)
        .def("exponential", &standard<r::exponential>, "count"_a)
        .def("poisson", &poisson, "means"_a)
        .def("geometric", &geometric, "probabilities"_a)
        .def("binomial", &binomial, "sizes"_a, "probabilities"_a, "corrected"_a)
        .def("gamma", &gamma, "shapes"_a, "scales"_a)
        .def("chi_squared", &chi_squared, "dfs"_a, "noncentralities"_a)
        .def("student", &student, "dfs"_a)
        .def("leap", &leap, "doublings"_a)
        .def("sample", &sample, "population"_a, "count"_a, "replace"_a, "rounding"_a)
        .def("resample", &resample, "population"_a, "count"_a, "rounding"_a)
        .def("permutations", &permutations, "population"_a, "count"_a, "rounding"_a)
        .def("floored", &floored, "starts"_a, "spans"_a, "count"_a)
        .def("discard", &discard, "count"_a)
        .def("sample_weighted", &sample_weighted, "weights"_a, "count"_a, "replace"_a,
             "rounding"_a);
}

}  // namespace bootjack
