#include "bindings/bindings.hpp"
#include "permutation/pairings.hpp"
#include "permutation/schemes.hpp"

namespace bootjack {

void bind_permutation(py::module_& module) {
    using namespace py::literals;
    py::class_<Numbering>(module, "Numbering")
        .def(py::init<std::uint32_t, std::uint32_t>(), "total"_a, "stride"_a);
    module.def("regrouped", &regrouped, "shares"_a, "numbering"_a);
    module.def("one_variant_each", &one_variant_each, "size"_a, "variants"_a, "numbering"_a);
    module.def("reordered", &reordered, "strata"_a, "numbering"_a);
    module.def("cross_product", &cross_product);
    module.def("side_by_side", &side_by_side, py::keep_alive<0, 1>(), "statistic"_a, "samples"_a);
}

}  // namespace bootjack
