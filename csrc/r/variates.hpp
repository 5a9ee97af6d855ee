// Variates by the algorithms that R uses by default, consuming the stream as it does.
#pragma once

#include "r/stream.hpp"

namespace bootjack::r {

double normal(Stream& stream);
double exponential(Stream& stream);
// The mean must be finite and not negative.
double poisson(Stream& stream, double mean);
// Failures before the first success, for a probability in (0, 1].
double geometric(Stream& stream, double probability);

// The published algorithm, which R 4.5 follows, adds two small terms that it should subtract.
enum class BinomialKind { published, corrected };
// The size must be a whole number below 2^31 - 1.
double binomial(Stream& stream, double size, double probability, BinomialKind kind);

// These parameters must be finite and not negative.
double gamma(Stream& stream, double shape, double scale);
double chi_squared(Stream& stream, double df, double noncentrality);
// Student's t, for positive degrees of freedom, which may be infinite.
double student(Stream& stream, double df);

}  // namespace bootjack::r
