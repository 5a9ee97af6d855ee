#include "tolerance/rule.hpp"

#include <stdexcept>

namespace bootjack {

Margins BoundRule::margins(const Design& design, const Squares& squares, Key key,
                           const Effort& effort) const {
    if (method == "bagui") return bagui(design, squares, goal);
    if (method == "bagui-calibrated")
        return calibrated_bagui(design, squares, goal, key, calibrations, effort);
    if (method == "bootstrap")
        return parametric_bootstrap(design, squares, goal, key, resamples, effort);
    if (method == "bootstrap-calibrated")
        return calibrated_bootstrap(design, squares, goal, key, calibrations, resamples, effort);
    throw std::invalid_argument("no such method: " + method);
}

double BoundRule::nanoseconds(const Design& design) const {
    return 5000 + nanoseconds_to_simulate(design) * static_cast<double>(resamples * calibrations);
}

}  // namespace bootjack
