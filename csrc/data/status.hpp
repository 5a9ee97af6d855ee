// What was unusual about one result, as bits. `bootjack._engine.status` gives each its words.
#pragma once

#include <cstdint>

namespace bootjack {

using Status = std::uint32_t;

namespace status {
constexpr Status missing = 1 << 0;
constexpr Status too_few_observations = 1 << 1;
constexpr Status undefined_estimate = 1 << 2;
constexpr Status undefined_replicates = 1 << 3;
constexpr Status infinite_replicates = 1 << 4;
constexpr Status constant_replicates = 1 << 5;
constexpr Status flat_jackknife = 1 << 6;
constexpr Status undefined_jackknife = 1 << 7;
constexpr Status one_sided_replicates = 1 << 8;
constexpr Status too_few_replicates = 1 << 9;
constexpr Status single_replicate = 1 << 10;
constexpr Status zero_standard_error = 1 << 11;
constexpr Status calibration_off_end = 1 << 12;
constexpr Status missing_class = 1 << 16;
constexpr Status singular_design = 1 << 17;
constexpr Status lost_digits = 1 << 18;
}  // namespace status

}  // namespace bootjack
