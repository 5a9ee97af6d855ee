// Variates by the algorithms that R uses by default, consuming the stream as it does.
#pragma once

#include "r/twister.hpp"

namespace bootjack::r {

double normal(Twister& twister);
double exponential(Twister& twister);
// The mean must be finite and not negative.
double poisson(Twister& twister, double mean);
// Failures before the first success, for a probability in (0, 1].
double geometric(Twister& twister, double probability);

}  // namespace bootjack::r
