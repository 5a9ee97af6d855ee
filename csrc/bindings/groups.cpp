#include <algorithm>
#include <numeric>

#include "bindings/bindings.hpp"

namespace bootjack {
namespace {

// A stable counting sort. NumPy's is linear only for codes of 16 bits.
py::array_t<std::int64_t> order_by_group(const Contiguous<std::int64_t>& given) {
    const std::int64_t *const codes = given.data(), size = given.size();
    const auto is_code = [=](std::int64_t code) { return code >= 0 && code < size; };
    require(std::all_of(codes, codes + size, is_code), "codes must number the groups from 0");
    const std::int64_t groups = size ? *std::max_element(codes, codes + size) + 1 : 0;
    std::vector<std::int64_t> starts(static_cast<std::size_t>(groups) + 1);
    std::int64_t* const next = starts.data();
    for (std::int64_t row = 0; row < size; ++row) ++next[codes[row] + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    py::array_t<std::int64_t> order(size);
    std::int64_t* const out = order.mutable_data();
    for (std::int64_t row = 0; row < size; ++row) out[next[codes[row]]++] = row;
    return order;
}

}  // namespace

void bind_groups(py::module_& module) {
    module.def("order_by_group", &order_by_group, py::arg("codes"));
}

}  // namespace bootjack
