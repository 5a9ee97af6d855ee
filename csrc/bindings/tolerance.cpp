#include <cmath>

#include "bindings/bindings.hpp"
#include "numeric/noncentral_t.hpp"
#include "tolerance/noncoverage.hpp"

namespace bootjack {
namespace {

using SquareSums = std::array<double, 4>;  // the fields of Squares

Squares to_squares(const SquareSums& sums) { return {sums[0], sums[1], sums[2], sums[3]}; }

Design make_design(const Contiguous<std::uint32_t>& rows,
                   const Contiguous<std::uint32_t>& columns) {
    const auto size = static_cast<std::size_t>(rows.size());
    require(size > 0 && size <= kMaxSampleSize && columns.size() == rows.size(),
            "each observation must have a row and a column");
    return Design(rows.data(), columns.data(), size);
}

std::pair<double, SquareSums> summarize(const Design& design, const Contiguous<double>& values) {
    require(static_cast<std::size_t>(values.size()) == design.size(),
            "each observation must have a value");
    Summary summary{};
    run_interruptibly([&] { summary = design.summarize(values.data()); });
    const Squares& squares = summary.squares;
    return {
        summary.mean,
        {squares.within_rows, squares.within_columns, squares.between_cells, squares.within_cells}};
}

BoundRule make_options(std::string method, std::vector<double> scores, double alpha,
                       std::uint32_t resamples, std::uint32_t calibrations) {
    require(alpha > 0 && alpha < 1 && resamples > 0 && calibrations > 0 && !scores.empty(),
            "the level or a count is out of range");
    require(static_cast<double>(scores.size()) * resamples * calibrations < 0x1p56,
            "there are too many resamples");
    for (const double score : scores) require(score >= 0 && score < 40, "a score is out of range");
    return {std::move(method), {std::move(scores), alpha}, resamples, calibrations};
}

void check_components(const Components& components) {
    require(*std::min_element(components.begin(), components.end()) >= 0 &&
                total(components) > 1e-100 && total(components) < 1e100,
            "the components must be scaled to a total near 1");
}

Margins margins(const Design& design, const SquareSums& sums, const BoundRule& rule,
                std::uint64_t seed, std::size_t workers, const py::object& progress) {
    const Squares squares = to_squares(sums);
    for (const double sum : sums)
        require(sum >= 0 && std::isfinite(sum), "a sum of squares is out of range");
    check_components(design.components(squares));
    Margins found;
    run_interruptibly([&] { found = rule.margins(design, squares, Key(seed), {workers, 0, true}); },
                      progress);
    return found;
}

// The runs of the simulation, and the array in which `fill(experiment, row)` puts their bounds.
struct Study {
    const Design& design;
    std::vector<Components> truths;
    std::uint32_t datasets;
    std::uint64_t seed;
    std::size_t workers;
    py::object progress;

    template <class Fill>
    py::array_t<double> run(Fill fill) const {
        for (const Components& truth : truths) check_components(truth);
        py::array_t<double> bounds({truths.size(), std::size_t{datasets}});
        double* out = bounds.mutable_data();
        run_interruptibly(
            [&] {
                for (std::size_t i = 0; i < truths.size(); ++i)
                    fill(Experiment{design, truths[i], Key(seed).child(1).child(i), datasets,
                                    workers},
                         out + i * datasets);
            },
            progress);
        return bounds;
    }

    py::array_t<double> of_rule(const BoundRule& rule) const {
        return run([&](const Experiment& experiment, double* out) {
            simulate_bounds(experiment, rule, out);
        });
    }

    py::array_t<double> of_standard(double factor) const {
        return run([&](const Experiment& experiment, double* out) {
            simulate_standard_bounds(experiment, factor, out);
        });
    }

    py::array_t<double> of_rank(std::size_t rank) const {
        require(rank < design.size(), "the rank is out of range");
        return run([&](const Experiment& experiment, double* out) {
            simulate_order_statistics(experiment, rank, out);
        });
    }
};

template <double (*function)(double, double, double)>
double with_checked_shape(double at, double df, double noncentrality) {
    require(std::isfinite(at) && df > 0 && df < 1e15 && noncentrality >= 0 && noncentrality < 1e7,
            "no such distribution");
    return function(at, df, noncentrality);
}

}  // namespace

void bind_tolerance(py::module_& module) {
    using namespace py::literals;
    py::class_<BoundRule>(module, "BoundOptions")
        .def(py::init(&make_options), "method"_a, "scores"_a, "alpha"_a, "resamples"_a,
             "calibrations"_a);
    py::class_<Margin>(module, "BoundMargin")
        .def_readonly("above_mean", &Margin::above_mean)
        .def_readonly("alpha", &Margin::alpha)
        .def_readonly("error", &Margin::error)
        .def_readonly("levels", &Margin::levels)
        .def_readonly("misses", &Margin::misses);
    py::class_<Design>(module, "Design")
        .def(py::init(&make_design), "rows"_a, "columns"_a)
        .def_property_readonly("counts",
                               [](const Design& design) {
                                   return std::tuple(design.row_sizes().size(),
                                                     design.column_sizes().size(),
                                                     design.cells().size(), design.size());
                               })
        .def_property_readonly("reported_as",
                               [](const Design& design) {
                                   std::array<std::size_t, kSources> sources;
                                   for (std::size_t k = 0; k < kSources; ++k)
                                       sources[k] = design.reported_as(Source(k));
                                   return sources;
                               })
        .def("summarize", &summarize, "values"_a)
        .def(
            "raw_components",
            [](const Design& design, const SquareSums& sums) {
                return design.raw_components(to_squares(sums));
            },
            "squares"_a)
        .def("margins", &margins, "squares"_a, "options"_a, py::kw_only(), "seed"_a, "workers"_a,
             "progress"_a);
    py::class_<Study>(module, "BoundStudy")
        .def(py::init<const Design&, std::vector<Components>, std::uint32_t, std::uint64_t,
                      std::size_t, py::object>(),
             py::keep_alive<1, 2>(), "design"_a, "truths"_a, py::kw_only(), "datasets"_a, "seed"_a,
             "workers"_a, "progress"_a)
        .def("of_rule", &Study::of_rule, "options"_a)
        .def("of_standard", &Study::of_standard, "factor"_a)
        .def("of_rank", &Study::of_rank, "rank"_a);
    module.def("noncentral_t_tail", py::vectorize(with_checked_shape<noncentral_t_tail>), "t"_a,
               "df"_a, "noncentrality"_a);
    module.def("noncentral_t_critical", py::vectorize(with_checked_shape<noncentral_t_critical>),
               "tail"_a, "df"_a, "noncentrality"_a);
}

}  // namespace bootjack
