// One step towards the critical surface that is lowest on average and too low nowhere.
#pragma once

#include <vector>

#include "tolerance/surface.hpp"

namespace bootjack {

// How far the surface falls short under one set of components, and how fast each coefficient
// makes that up.
struct Shortfall {
    double amount;
    Coefficients slope;
};

// The step that minimizes cost . step + a smooth maximum of the remaining shortfalls, which is
// within a few times `softness` of the true one. The slopes hold only nearby, so a penalty on the
// step's length is raised until its root mean square is within `reach`.
Coefficients minimax_step(const std::vector<Shortfall>& shortfalls, const Coefficients& cost,
                          double softness, double reach);

}  // namespace bootjack
