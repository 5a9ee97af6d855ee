#include "bindings/bindings.hpp"
#include "tolerance/trials.hpp"

namespace bootjack {
namespace {

using Numbers = std::vector<double>;
using TermsByPlace = std::vector<FormulaTerms>;

std::size_t length(const py::array& array, int axis) {
    return static_cast<std::size_t>(array.shape(axis));
}

FormulaTerms make_terms(double score, double critical, Numbers df, Numbers of_variance,
                        Numbers of_centre, Numbers alone, decltype(FormulaTerms::noises) noises) {
    const std::size_t count = df.size();
    require(count <= kMostStrata && of_variance.size() == count && of_centre.size() == count &&
                alone.size() == count,
            "each stratum must have each term");
    for (const auto& [upper, lower, ratio] : noises)
        require(upper < lower && lower < count && ratio >= 0, "a noise is out of range");
    return {score, critical, df, of_variance, of_centre, alone, noises};
}

template <class Real>
std::vector<Formula<Real>> formulas(const TermsByPlace& places, const Numbers& constants) {
    std::vector<Formula<Real>> found;
    for (const FormulaTerms& terms : places) {
        require(constants.size() == terms.count_constants(), "the constants do not fit the terms");
        found.emplace_back(terms, constants);
    }
    return found;
}

py::array_t<double> formula_margins(const TermsByPlace& places, const Numbers& constants,
                                    const Contiguous<double>& squares) {
    require(squares.ndim() == 2 && length(squares, 0) <= kMostStrata, "too many strata");
    const std::size_t sets = length(squares, 1);
    const auto at_places = formulas<double>(places, constants);
    py::array_t<double> found({sets, places.size(), std::size_t{2}});
    double* out = found.mutable_data();
    for (std::size_t i = 0; i < sets; ++i) {
        Formula<double>::ByStratum own{};
        for (std::size_t j = 0; j < length(squares, 0); ++j) own[j] = squares.data()[j * sets + i];
        for (const Formula<double>& formula : at_places) {
            const auto parts = formula.at(own);
            *out++ = parts.plain;
            *out++ = parts.allowance;
        }
    }
    return found;
}

struct Trials {
    TermsByPlace places;
    Contiguous<double> truths, weights;
    Contiguous<float> squares, needed;

    // The array in which `fill(trial, place, out)` puts `width` numbers, by place and scenario.
    template <class Fill>
    py::array_t<double> run(const Numbers& constants, std::size_t width, Fill fill) const {
        require(truths.ndim() == 2 && squares.ndim() == 3 && length(squares, 0) <= kMostStrata &&
                    squares.shape(1) == truths.shape(1) && squares.shape(2) == weights.size() &&
                    static_cast<std::size_t>(needed.size()) ==
                        places.size() * length(truths, 0) * length(squares, 2),
                "the shapes of the trials do not agree");
        const TrialPoints points{length(squares, 0), length(squares, 1), length(squares, 2),
                                 squares.data(), weights.data()};
        const std::size_t scenarios = length(truths, 0);
        const auto at_places = formulas<float>(places, constants);
        py::array_t<double> found({places.size(), scenarios, width});
        double* const out = found.mutable_data();
        const double* const components = truths.data();
        const float* const margins_needed = needed.data();
        run_interruptibly([&] {
            Trial trial(points);
            for (std::size_t s = 0; s < scenarios; ++s) {
                trial.set_components(components + s * points.sources);
                for (std::size_t place = 0; place < places.size(); ++place) {
                    const std::size_t row = place * scenarios + s;
                    trial.run(at_places[place], margins_needed + row * points.size);
                    fill(trial, place, out + row * width);
                }
            }
        });
        return found;
    }

    py::array_t<double> rates(const Numbers& constants, double nudge, float blur) const {
        std::vector<std::vector<Formula<float>>> nudged(places.size());
        for (std::size_t k = 0; k < constants.size(); ++k) {
            Numbers moved = constants;
            moved[k] += nudge;
            const auto at_places = formulas<float>(places, moved);
            for (std::size_t i = 0; i < places.size(); ++i) nudged[i].push_back(at_places[i]);
        }
        return run(constants, 1 + constants.size(), [&](Trial& trial, std::size_t i, double* out) {
            trial.smooth_rate(nudged[i], blur, out);
        });
    }

    py::array_t<double> stretches(const Numbers& constants, const Numbers& wanted) const {
        require(!wanted.empty(), "there are no rates");
        return run(constants, wanted.size(),
                   [&](Trial& trial, std::size_t, double* out) { trial.stretches(wanted, out); });
    }
};

}  // namespace

void bind_uniform_bound(py::module_& module) {
    using namespace py::literals;
    py::class_<FormulaTerms>(module, "FormulaTerms")
        .def(py::init(&make_terms), py::kw_only(), "score"_a, "critical"_a, "df"_a, "of_variance"_a,
             "of_centre"_a, "alone"_a, "noises"_a);
    py::class_<Trials>(module, "FormulaTrials")
        .def(py::init<TermsByPlace, Contiguous<double>, Contiguous<double>, Contiguous<float>,
                      Contiguous<float>>(),
             "places"_a, py::kw_only(), "truths"_a, "weights"_a, "squares"_a, "needed"_a)
        .def("rates", &Trials::rates, "constants"_a, "nudge"_a, "blur"_a)
        .def("stretches", &Trials::stretches, "constants"_a, "rates"_a);
    module.def("formula_margins", &formula_margins, "places"_a, "constants"_a, "squares"_a);
}

}  // namespace bootjack
