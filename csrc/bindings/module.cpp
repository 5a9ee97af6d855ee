#include "bindings/bindings.hpp"
#include "simd/kernels.hpp"

namespace bootjack {
// Each is in the file of its name.
void bind_data(py::module_&), bind_dependence(py::module_&), bind_evaluation(py::module_&),
    bind_foreign(py::module_&), bind_functional(py::module_&), bind_groups(py::module_&),
    bind_intervals(py::module_&), bind_percentiles(py::module_&), bind_permutation(py::module_&),
    bind_r_stream(py::module_&), bind_schemes(py::module_&), bind_split(py::module_&),
    bind_statistics(py::module_&), bind_testing(py::module_&), bind_tolerance(py::module_&),
    bind_uniform_bound(py::module_&);
}  // namespace bootjack

// Without the GIL: the statics are constant once made, the instruction set is an atomic, and every
// bound class is immutable but for the state of R's generator, which `RNG` locks.
PYBIND11_MODULE(_core, module, pybind11::mod_gil_not_used()) {
    using namespace bootjack;
    module.doc() = "The compiled kernels of bootjack. Private: use the package's functions.";
    module.attr("__version__") = BOOTJACK_VERSION;

    module.def("instruction_set", [] { return kernels().name; });
    module.def(
        "use_instruction_set", [](const std::string& name) { use_kernels(name.c_str()); },
        py::arg("name"));

    for (const auto bind :
         {bind_schemes, bind_data, bind_statistics, bind_foreign, bind_intervals, bind_evaluation,
          bind_dependence, bind_functional, bind_groups, bind_percentiles, bind_permutation,
          bind_r_stream, bind_split, bind_tolerance, bind_uniform_bound})
        bind(module);
    py::module_ testing = module.def_submodule("testing", "Hooks for the tests and benchmarks.");
    bind_testing(testing);
}
