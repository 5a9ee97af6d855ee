#include "data/groups.hpp"

#include "bindings/bindings.hpp"

namespace bootjack {
namespace {

using Integers = Contiguous<std::int64_t>;

py::object order(const Integers& keys, std::size_t workers) {
    require(keys.ndim() == 1 && workers >= 1, "there must be a vector of keys, and a worker");
    py::array_t<std::int64_t> rows(keys.size());
    const auto offsets = order_by_group(keys.data(), extent(keys, 0), workers, rows.mutable_data());
    if (offsets.empty()) return py::none();
    return py::make_tuple(rows, Integers(static_cast<py::ssize_t>(offsets.size()), offsets.data()));
}

py::array_t<double> take(const Contiguous<double>& values, const Integers& rows,
                         std::size_t workers) {
    require(values.ndim() == 1 && rows.ndim() == 1 && workers >= 1,
            "there must be vectors of values and rows, and a worker");
    py::array_t<double> out(rows.size());
    take_rows(values.data(), extent(values, 0), rows.data(), extent(rows, 0), workers,
              out.mutable_data());
    return out;
}

}  // namespace

void bind_groups(py::module_& module) {
    using namespace py::literals;
    module.def("order_by_group", &order, "keys"_a, "workers"_a);
    module.def("take_rows", &take, "values"_a, "rows"_a, "workers"_a);
}

}  // namespace bootjack
