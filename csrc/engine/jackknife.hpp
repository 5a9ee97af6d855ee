// What the leave-one-out values say about a statistic.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/sample.hpp"

namespace bootjack {

enum class Acceleration {
    jackknife,  // Efron and Tibshirani (1993), eq. 15.36, with a sum for each sample
    nested,     // Mudelsee and Alkio (2007), eq. 2, for a difference between two samples
};

struct JackknifeSummary {
    double bias, standard_error;
    double acceleration;  // zero where the status says that there is none
    Status status;
};

// The sizes of the strata of each sample in turn.
std::vector<std::size_t> group_sizes_of(const std::vector<Sample>& samples);

// `group_sizes` divides the values among the samples or strata that were resampled separately.
JackknifeSummary summarize_jackknife(const double* values,
                                     const std::vector<std::size_t>& group_sizes, double estimate,
                                     Acceleration kind);

}  // namespace bootjack
