// The noncentral t distribution, for any positive degrees of freedom and a noncentrality >= 0.
#pragma once

namespace bootjack {

// P(T > t), to about 1e-11.
double noncentral_t_tail(double t, double df, double noncentrality);
// The t that leaves this much in the upper tail.
double noncentral_t_critical(double tail, double df, double noncentrality);

}  // namespace bootjack
