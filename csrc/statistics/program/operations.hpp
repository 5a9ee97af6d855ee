// The arithmetic that a program does on the values of its parts, under NumPy's names.
#pragma once

#include <string_view>

#include "statistics/statistic.hpp"

namespace bootjack {

// A number on a leave-one-out sample, and how far that is from its value on the data.
struct Moved {
    double value, change;
};

struct Operation {
    std::string_view name;
    // It ignores the operands that it does not take.
    void (*apply)(const LaneValues& a, const LaneValues& b, const LaneValues& c, LaneValues& out);
    // The change in the result from those in the operands, which keeps digits that the difference
    // of two results would lose. Null where that difference has to do.
    double (*change)(Moved a, Moved b) = nullptr;
};

const std::vector<Operation>& operations();

}  // namespace bootjack
