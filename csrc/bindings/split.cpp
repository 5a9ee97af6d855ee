#include "bindings/bindings.hpp"
#include "split/passes.hpp"

namespace bootjack {
namespace {

using Vectors = std::vector<py::array_t<double>>;
using Widths = std::vector<std::size_t>;

// Holds the arrays, which may be converted copies, for as long as the chunk points into them.
struct HeldChunk : Chunk {
    Vectors arrays;
};

HeldChunk make_chunk(const Widths& widths, std::size_t sample, std::size_t number, Vectors arrays) {
    require(sample < widths.size() && !arrays.empty() && arrays.size() == widths[sample],
            "the chunk must have its sample's columns");
    Chunk chunk{widths, sample, number, {}, static_cast<std::size_t>(arrays[0].size())};
    for (const auto& array : arrays) {
        require(array.ndim() == 1 && extent(array, 0) == chunk.size,
                "a chunk's columns must be vectors of one length");
        chunk.columns.push_back({reinterpret_cast<const char*>(array.data()), 0, array.strides(0)});
    }
    return {std::move(chunk), std::move(arrays)};
}

Plan make_plan(std::vector<std::vector<std::uint64_t>> bounds, std::vector<Sketch> sketches) {
    for (const auto& each : bounds)
        require(each.size() > 1 && each[0] == 0 && std::is_sorted(each.begin(), each.end()),
                "the bounds of the chunks must rise from 0");
    return {std::move(bounds), std::move(sketches)};
}

template <class Work>
auto run_pass(const Statistic& statistic, const Widths& widths, const Plan* plan, Work work) {
    statistic.check(widths);
    require(!plan || plan->bounds.size() == widths.size(), "the plan is of other samples");
    decltype(work()) found{};
    run_interruptibly([&] { found = work(); });
    return found;
}

// Dask may hand one finding to several tasks, so a merge makes a new one.
template <class Finding>
py::class_<Finding> bind_finding(py::module_& module, const char* name) {
    py::class_<Finding> bound(module, name);
    bound.def("__add__", [](Finding first, const Finding& second) {
        first.merge(second);
        return first;
    });
    return bound;
}

void bind_findings(py::module_& module) {
    using Values = std::vector<double>;
    using SketchState = std::tuple<double, decltype(Sketch::typical), std::vector<Values>, double,
                                   Values, Values, Values>;
    bind_finding<Sketch>(module, "Sketch")
        .def(py::pickle(
            [](const Sketch& s) -> SketchState {
                const Triangle& t = s.triangle;
                return {s.size, s.typical, s.extreme, t.size, t.centres, t.largest, t.r};
            },
            [](const SketchState& state) -> Sketch {
                const auto& [size, typical, extreme, rows, centres, largest, r] = state;
                return {size, typical, extreme, {rows, centres, largest, r}};
            }));

    using SumsState = std::tuple<Values, Values, Contiguous<double>>;
    bind_finding<TermSums>(module, "TermSums")
        .def("without_resamples", [](const TermSums& s) { return TermSums{s.totals, s.lost, {}}; })
        .def(py::pickle(
            [](const TermSums& s) -> SumsState {
                const auto count = static_cast<py::ssize_t>(s.sums.size() * kLanes);
                const auto* const first = reinterpret_cast<const double*>(s.sums.data());
                return {s.totals, s.lost, Contiguous<double>(count, first)};
            },
            [](const SumsState& state) -> TermSums {
                const auto& [totals, lost, flat] = state;
                std::vector<SumRow> sums(static_cast<std::size_t>(flat.size()) / kLanes);
                for (std::size_t row = 0; row < sums.size(); ++row)
                    std::copy_n(flat.data() + row * kLanes, kLanes, sums[row].lane);
                return {totals, lost, std::move(sums)};
            }));

    using ChangesState = std::array<double, 6>;
    bind_finding<Changes>(module, "Changes")
        .def(py::pickle(
            [](const Changes& c) -> ChangesState {
                const JackknifeGroup& m = c.moments;
                return {c.largest, m.size, m.first, m.mean, m.squares, m.cubes};
            },
            [](const ChangesState& s) -> Changes {
                return {s[0], {s[1], s[2], s[3], s[4], s[5]}};
            }));
}

}  // namespace

void bind_split(py::module_& module) {
    using namespace py::literals;
    using AllSums = std::vector<TermSums>;
    bind_findings(module);
    py::class_<HeldChunk>(module, "Chunk")
        .def(py::init(&make_chunk), "widths"_a, "sample"_a, "number"_a, "columns"_a);
    py::class_<Plan>(module, "SplitPlan").def(py::init(&make_plan), "bounds"_a, "sketches"_a);

    module.def(
        "survey_chunk",
        [](const Statistic& statistic, const HeldChunk& chunk) {
            return run_pass(statistic, chunk.widths, nullptr,
                            [&] { return survey(statistic, chunk); });
        },
        "statistic"_a, "chunk"_a);
    module.def(
        "add_up_chunk",
        [](const Statistic& statistic, const HeldChunk& chunk, const Plan& plan, std::uint64_t seed,
           std::uint32_t count) {
            return run_pass(statistic, chunk.widths, &plan,
                            [&] { return add_up(statistic, chunk, plan, seed, count); });
        },
        "statistic"_a, "chunk"_a, "plan"_a, "seed"_a, "count"_a);
    module.def(
        "leave_out_of_chunk",
        [](const Statistic& statistic, const HeldChunk& chunk, const Plan& plan,
           const AllSums& sums) {
            return run_pass(statistic, chunk.widths, &plan,
                            [&] { return leave_out(statistic, chunk, plan, sums); });
        },
        "statistic"_a, "chunk"_a, "plan"_a, "sums"_a);
    module.def(
        "conclude_chunks",
        [](const Statistic& statistic, const Widths& widths, const Plan& plan, const AllSums& sums,
           std::uint32_t count) {
            auto estimates = new_array({statistic.outputs()});
            auto replicates = new_array({statistic.outputs(), count});
            double *const first = estimates.mutable_data(), *const rows = replicates.mutable_data();
            const Status status = run_pass(statistic, widths, &plan, [&] {
                return conclude(statistic, widths, plan, sums, count, first, rows);
            });
            return std::tuple(estimates, replicates, status);
        },
        "statistic"_a, "widths"_a, "plan"_a, "sums"_a, "count"_a);
    module.def(
        "summarize_changes",
        [](const std::vector<std::vector<Changes>>& by_output, AccelerationKind kind) {
            auto found = new_array<JackknifeSummary>({by_output.size()});
            for (std::size_t output = 0; output < by_output.size(); ++output)
                found.mutable_data()[output] = summarize_changes(by_output[output], kind);
            return found;
        },
        "by_output"_a, "kind"_a);
}

}  // namespace bootjack
