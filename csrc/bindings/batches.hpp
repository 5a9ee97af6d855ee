// The arguments that several bindings take.
#pragma once

#include <variant>

#include "bindings/bindings.hpp"
#include "engine/batch.hpp"

namespace bootjack {

// Each sample is its columns, shaped (series, observations), and a list of the boundaries of its
// strata. Ragged series lie end to end in one row, and an array of offsets replaces the list.
using Offsets = py::array_t<std::int64_t, py::array::c_style>;
using SampleSpecs =
    std::vector<std::pair<std::vector<py::array_t<double>>, std::variant<Offsets, Strata>>>;

Batch make_batch(const SampleSpecs& specs, bool omit_missing, std::size_t workers);

// The method's name, the probability in a tail (one, or one for each series), and whether there is
// a low and a high end.
using IntervalSpec = std::tuple<std::string, std::variant<double, std::vector<double>>, bool, bool>;
IntervalKind interval_kind(const std::string& name);
IntervalRequests make_requests(const IntervalSpec& spec);

// Refuses a size that would overflow.
py::array_t<double> new_array(const std::vector<std::size_t>& shape);

}  // namespace bootjack
