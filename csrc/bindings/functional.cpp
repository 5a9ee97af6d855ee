#include <cmath>
#include <numeric>
#include <optional>

#include "bindings/bindings.hpp"
#include "functional/gram.hpp"
#include "functional/profile.hpp"
#include "functional/resampler.hpp"

namespace bootjack {
namespace {

using Matrix = py::array_t<double, py::array::forcecast>;

MatrixView view_of(const Matrix& matrix) {
    require(matrix.ndim() == 2 && matrix.size() > 0 && matrix.shape(0) <= INT32_MAX,
            "the curves must be a matrix");
    constexpr py::ssize_t kBytes = sizeof(double);
    require(matrix.strides(0) % kBytes == 0 && matrix.strides(1) % kBytes == 0 &&
                reinterpret_cast<std::uintptr_t>(matrix.data()) % kBytes == 0,
            "the curves must be aligned");
    return {matrix.data(), extent(matrix, 0), extent(matrix, 1), matrix.strides(0) / kBytes,
            matrix.strides(1) / kBytes};
}

CurveResampler make_resampler(const Matrix& curves, const std::vector<std::uint32_t>& sizes,
                              const std::vector<double>& group_weights,
                              const std::optional<Contiguous<double>>& weights, std::size_t workers,
                              const std::optional<Contiguous<double>>& floors) {
    const MatrixView view = view_of(curves);
    require(group_weights.size() == sizes.size(), "each group must have a weight");
    require(!weights || static_cast<std::size_t>(weights->size()) == view.columns,
            "each point must have a weight");
    require(!floors || static_cast<std::size_t>(floors->size()) == view.columns,
            "each point must have a floor");
    std::vector<CurveGroup> groups;
    std::size_t total = 0;
    for (std::size_t g = 0; g < sizes.size(); ++g) {
        require(sizes[g] > 0, "a group is empty");
        groups.push_back({sizes[g], 1.0 / sizes[g], group_weights[g]});
        total += sizes[g];
    }
    require(total == view.rows || 2 * total == view.rows,
            "the groups must add up to the curves, or to half of them");
    const double* const of_points = weights ? weights->data() : nullptr;
    const double* const least = floors ? floors->data() : nullptr;
    std::optional<CurveResampler> resampler;
    run_interruptibly([&] {
        resampler.emplace(of_points ? Panels(view) : shortest_coordinates(view, workers),
                          std::move(groups), of_points, least);
    });
    return std::move(*resampler);
}

Regrouping seeded(Regroup scheme, std::uint64_t seed, std::uint32_t count) {
    require(scheme != Regroup::table, "no such scheme");
    return {scheme, Key(seed), count, nullptr};
}

py::array_t<double> tally(const CurveResampler& resampler, const Regrouping& resamples,
                          std::size_t workers, const py::object& progress) {
    require(resamples.scheme != Regroup::signs || resampler.row_count() == 2 * resampler.size(),
            "flipping signs needs the curves' negatives");
    py::array_t<double> tallies({std::size_t{2}, resamples.count});
    double* const out = tallies.mutable_data();
    run_interruptibly([&] { resampler.tally(resamples, workers, out, out + resamples.count); },
                      progress);
    return tallies;
}

py::array_t<double> tally_table(const CurveResampler& resampler,
                                const Contiguous<std::int32_t>& table, std::size_t workers) {
    require(table.ndim() == 2 && extent(table, 1) == resampler.size(),
            "a resample must fill every place");
    const auto* const rows = reinterpret_cast<const std::uint32_t*>(table.data());
    const auto size = static_cast<std::uint32_t>(resampler.size());
    std::uint32_t is_outside = 0;
    for (const std::uint32_t *row = rows, *end = rows + table.size(); row != end; ++row)
        is_outside |= *row >= size;
    require(!is_outside, "an index is out of range");
    return tally(resampler, {Regroup::table, Key(0), extent(table, 0), rows}, workers, py::none());
}

py::tuple tally_pointwise(const CurveResampler& resampler, const Contiguous<double>& observed,
                          std::size_t rank, std::uint64_t seed, std::uint32_t count,
                          std::size_t workers, const py::object& progress) {
    require(resampler.has_weights(), "the points must have weights");
    require(static_cast<std::size_t>(observed.size()) == resampler.points() && rank < count,
            "a size is out of range");
    py::array_t<double> reached(observed.size()), ranked(observed.size()),
        largest(py::ssize_t{count});
    const CurveResampler::Pointwise out{observed.data(), rank, reached.mutable_data(),
                                        ranked.mutable_data(), largest.mutable_data()};
    run_interruptibly(
        [&] {
            resampler.tally_pointwise(seeded(Regroup::within_groups, seed, count), workers, out);
        },
        progress);
    return py::make_tuple(reached, ranked, largest);
}

CurveProfile profile(const Contiguous<double>& curves, const Contiguous<double>& weights,
                     const std::vector<std::uint32_t>& sizes) {
    require(curves.ndim() == 2 && curves.size() > 0 && weights.size() == curves.shape(1),
            "each point must have a weight");
    require(std::accumulate(sizes.begin(), sizes.end(), std::size_t{0}) == extent(curves, 0),
            "the groups must add up to the curves");
    require(std::count(sizes.begin(), sizes.end(), 0U) == 0, "a group is empty");
    return profile_curves(curves.data(), weights.data(), extent(curves, 1), sizes);
}

}  // namespace

void bind_functional(py::module_& module) {
    using namespace py::literals;
    module.def(
        "squared_gram_norm",
        [](const Matrix& matrix, std::size_t workers) {
            const MatrixView view = view_of(matrix);
            double norm = 0;
            run_interruptibly([&] { norm = squared_gram_norm(view, workers); });
            return norm;
        },
        "matrix"_a, "workers"_a);
    py::enum_<Regroup>(module, "Regroup")
        .value("within", Regroup::within_groups)
        .value("pooled", Regroup::pooled)
        .value("permutation", Regroup::permutation)
        .value("signs", Regroup::signs);
    py::class_<CurveProfile>(module, "CurveProfile")
        .def_readonly("variance_ratio", &CurveProfile::variance_ratio)
        .def_readonly("inflation", &CurveProfile::inflation)
        .def_readonly("inflation_error", &CurveProfile::inflation_error)
        .def_readonly("length_variation", &CurveProfile::length_variation)
        .def_readonly("local_inflation", &CurveProfile::local_inflation)
        .def_readonly("skew", &CurveProfile::skew)
        .def_readonly("weighted_skew", &CurveProfile::weighted_skew)
        .def_readonly("largest_skew", &CurveProfile::largest_skew)
        .def_readonly("roughness_range", &CurveProfile::roughness_range)
        .def_readonly("roughness_f", &CurveProfile::roughness_f)
        .def_readonly("straight_share", &CurveProfile::straight_share);
    module.def("profile_curves", &profile, "curves"_a, "weights"_a, "sizes"_a);
    py::class_<CurveResampler>(module, "CurveResampler")
        .def(py::init(&make_resampler), "curves"_a, "sizes"_a, "group_weights"_a, "point_weights"_a,
             "workers"_a, "floors"_a = py::none())
        .def(
            "tally",
            [](const CurveResampler& resampler, Regroup scheme, std::uint64_t seed,
               std::uint32_t count, std::size_t workers, const py::object& progress) {
                return tally(resampler, seeded(scheme, seed, count), workers, progress);
            },
            "scheme"_a, py::kw_only(), "seed"_a, "count"_a, "workers"_a, "progress"_a)
        .def("tally_table", &tally_table, "table"_a, "workers"_a)
        .def("tally_pointwise", &tally_pointwise, "observed"_a, "rank"_a, py::kw_only(), "seed"_a,
             "count"_a, "workers"_a, "progress"_a);
}

}  // namespace bootjack
