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

// Runs `work` without the GIL. It is stopped by Ctrl-C, or by an exception from `progress`, which
// (unless None) is called now and then with the units of work done.
void run_interruptibly(const std::function<void()>& work, const py::object& progress = py::none());

inline void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

// Refuses a size that would overflow.
template <class T = double>
py::array_t<T> new_array(const std::vector<std::size_t>& shape) {
    double elements = 1;
    for (const std::size_t length : shape) elements *= static_cast<double>(length ? length : 1);
    if (elements * sizeof(T) > 0x1p61) throw std::bad_alloc();
    return py::array_t<T>(shape);
}

inline std::size_t extent(const py::array& array, py::ssize_t axis) {
    return static_cast<std::size_t>(array.shape(axis));
}

}  // namespace bootjack
