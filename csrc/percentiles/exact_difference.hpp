// The difference between two independent, discrete variables.
#pragma once

#include <vector>

namespace bootjack {

// A discrete distribution, with one or more values in rising order.
struct Atoms {
    std::vector<double> values, masses;

    Atoms mirrored() const;
    double deviation() const;
};

// The convolution is searched and never formed, so continuous data need no more memory.
class ExactDifference {
   public:
    ExactDifference(Atoms first, Atoms second);

    double at_most(double value);
    // The least attainable difference with at least `tail` of the mass at or below it.
    double lower_end(double tail);

   private:
    Atoms first_, second_;
    std::vector<double> at_least_;  // the mass of the second from each of its values on
    // For each value of the first in the last `at_most`: where the second's values start that give
    // such a difference, and the mass of those pairs.
    std::vector<std::size_t> starts_;
    std::vector<double> terms_;
};

}  // namespace bootjack
