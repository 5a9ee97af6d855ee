// What the binding files share. Kernels never see a Python object.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <functional>
#include <stdexcept>

namespace bootjack {

namespace py = pybind11;

template <class T>
using Contiguous = py::array_t<T, py::array::c_style | py::array::forcecast>;

void bind_engine(py::module_& module);
void bind_foreign(py::module_& module);
void bind_functional(py::module_& module);
void bind_groups(py::module_& module);
void bind_intervals(py::module_& module);
void bind_percentiles(py::module_& module);
void bind_r_indexed(py::module_& module);
void bind_r_stream(py::module_& module);
void bind_streams(py::module_& module);
void bind_tolerance(py::module_& module);
void bind_uniform_bound(py::module_& module);

// Runs `work` without the GIL. It is stopped by Ctrl-C, or by an exception from `progress`, which
// (unless None) is called now and then with the units of work done.
void run_interruptibly(const std::function<void()>& work, const py::object& progress = py::none());

inline void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

inline std::size_t extent(const py::array& array, py::ssize_t axis) {
    return static_cast<std::size_t>(array.shape(axis));
}

}  // namespace bootjack
