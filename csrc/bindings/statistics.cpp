#include "bindings/bindings.hpp"
#include "r/rounded.hpp"
#include "statistics/program/program.hpp"

namespace bootjack {
namespace {

Step make_step(std::string_view name, const std::vector<std::size_t>& operands) {
    const auto found = std::find_if(operations().begin(), operations().end(),
                                    [=](const Operation& one) { return one.name == name; });
    require(found != operations().end() && !operands.empty(), "there is no such operation");
    const auto operand = [&](std::size_t i) { return operands[std::min(i, operands.size() - 1)]; };
    return {&*found, {operand(0), operand(1), operand(2)}};
}

void bind_program(py::module_& module) {
    using namespace py::literals;
    using Places = std::vector<std::size_t>;
    py::set names;
    for (const Operation& operation : operations()) names.add(py::cast(operation.name));
    module.attr("OPERATIONS") = py::frozenset(names);
    py::class_<Step>(module, "Step").def(py::init(&make_step), "operation"_a, "operands"_a);
    py::class_<Part>(module, "Part")
        .def(py::init<std::size_t, std::optional<Measures>, Places, std::optional<std::size_t>>(),
             "sample"_a, "measures"_a, "columns"_a, "selector"_a);
    py::class_<Program, Statistic>(module, "Program")
        .def(py::init<std::vector<Part>, std::vector<double>, std::vector<Step>, Places>(),
             "parts"_a, "constants"_a, "steps"_a, "results"_a);
}

}  // namespace

void bind_statistics(py::module_& module) {
    using namespace py::literals;
    py::enum_<Contrast>(module, "Contrast")
        .value("none", Contrast::none)
        .value("difference", Contrast::difference)
        .value("ratio", Contrast::ratio);
    py::enum_<PivotScale>(module, "PivotScale")
        .value("plain", PivotScale::plain)
        .value("positive", PivotScale::positive)
        .value("root", PivotScale::root)
        .value("log", PivotScale::log)
        .value("fisher", PivotScale::fisher)
        .value("logit", PivotScale::logit)
        .value("below_one", PivotScale::below_one);
    py::enum_<Classes>(module, "Classes")
        .value("none", Classes::none)
        .value("two", Classes::two)
        .value("any", Classes::any);
    py::class_<Description>(module, "Description")
        .def_readonly("label", &Description::label)
        .def_readonly("columns", &Description::columns)
        .def_readonly("is_smooth", &Description::is_smooth)
        .def_readonly("is_scale", &Description::is_scale)
        .def_readonly("pivot_scale", &Description::pivot_scale)
        .def_readonly("classes", &Description::classes)
        .def_readonly("is_between_samples", &Description::is_between_samples)
        .def_readonly("repeats_last", &Description::repeats_last)
        .def_property_readonly("defaults", [](const Description& d) {
            return std::vector<double>(d.defaults.data(), d.defaults.data() + d.parameters);
        });
    py::dict descriptions;
    for (const Family& family : families()) {
        for (const Description& entry : family.descriptions) {
            if (!entry.is_inner) descriptions[entry.name] = entry;
        }
    }
    module.attr("DESCRIPTIONS") = descriptions;

    py::class_<Measure>(module, "Measure")
        .def(py::init<std::string, std::vector<double>>(), "name"_a, "parameters"_a);
    py::class_<Statistic>(module, "Statistic");
    py::class_<Measures, Statistic>(module, "Measures")
        .def(py::init<std::vector<Measure>, Contrast>(), "measures"_a, "contrast"_a);
    py::class_<r::Rounded, Statistic>(module, "RoundedAsR").def(py::init<Measures>(), "measures"_a);
    bind_program(module);
}

}  // namespace bootjack
