// What the order of the rows shows.
#pragma once

#include "data/batch.hpp"

namespace bootjack {

// Each is the greatest among the columns of a sample.
struct SerialDependence {
    double stationary_length, fixed_length;  // of blocks, by Politis and White's rule
    double correlation;                      // at lag one
    double sd;
};

// For the first sample of each series, with its gaps closed up.
void serial_dependence(const Batch& batch, SerialDependence* out);

// Whether any column is plainly correlated with its own past, and not merely sorted or stacked.
void looks_serial(const Batch& batch, bool* out);

}  // namespace bootjack
