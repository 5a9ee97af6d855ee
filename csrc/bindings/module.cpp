#include "bindings/bindings.hpp"
#include "runtime/parallel.hpp"
#include "simd/kernels.hpp"

PYBIND11_MODULE(_core, module) {
    using namespace bootjack;
    module.doc() = "The compiled kernels of bootjack. Private: use the package's functions.";
    module.attr("__version__") = BOOTJACK_VERSION;

    module.def("helpers_started", helpers_started);
    module.def("instruction_set", [] { return kernels().name; });
    module.def(
        "use_instruction_set", [](const std::string& name) { use_kernels(name.c_str()); },
        py::arg("name"));
    module.def("instruction_sets", [] {
        std::vector<std::string> names;
        while (const Kernels* table = supported_kernels(names.size())) names.push_back(table->name);
        return names;
    });

    bind_engine(module);
    bind_foreign(module);
    bind_functional(module);
    bind_groups(module);
    bind_intervals(module);
    bind_percentiles(module);
    bind_r_indexed(module);
    bind_r_stream(module);
    bind_streams(module);
    bind_tolerance(module);
    bind_uniform_bound(module);
}
