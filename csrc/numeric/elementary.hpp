// The exponential and the logarithm, to about a unit in the last place. The system's differ in that
// place between libraries, and even between processors; these use only exactly rounded operations.
#pragma once

namespace bootjack::portable {

double exp(double x);
double log(double x);
double log1p(double x);

}  // namespace bootjack::portable
