#include "tolerance/rule.hpp"

#include <stdexcept>

namespace bootjack {

BoundRule::BoundRule(const Design& design, RuleOptions options, Key key, const Effort& effort)
    : design_(design), options_(std::move(options)) {
    if (options_.method != "uniform") return;
    const auto forms =
        simulate_forms(design, key, (options_.resamples + kLanes - 1) / kLanes, effort);
    for (const double score : options_.goal.scores)
        uniform_.emplace_back(design, forms, score, options_.goal.alpha, effort.workers);
}

Margins BoundRule::margins(const Squares& squares, Key key, const Effort& effort) const {
    const auto& [method, goal, resamples, calibrations] = options_;
    if (method == "uniform") {
        Margins margins;
        for (const UniformBound& bound : uniform_)
            margins.push_back({bound.margin(squares), goal.alpha});
        return margins;
    }
    if (method == "bagui") return bagui(design_, squares, goal);
    if (method == "bagui-calibrated")
        return calibrated_bagui(design_, squares, goal, key, calibrations, effort);
    if (method == "bootstrap")
        return parametric_bootstrap(design_, squares, goal, key, resamples, effort);
    if (method == "bootstrap-calibrated")
        return calibrated_bootstrap(design_, squares, goal, key, calibrations, resamples, effort);
    throw std::invalid_argument("no such method: " + method);
}

double BoundRule::nanoseconds() const {
    if (options_.method == "uniform") return 100;
    return 5000 + nanoseconds_to_simulate(design_) *
                      static_cast<double>(options_.resamples * options_.calibrations);
}

}  // namespace bootjack
