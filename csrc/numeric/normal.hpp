// The standard normal distribution.
#pragma once

namespace bootjack {

double normal_cdf(double z);
// For 0 < p < 1.
double normal_quantile(double p);

}  // namespace bootjack
