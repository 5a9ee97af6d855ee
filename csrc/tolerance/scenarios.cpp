#include "tolerance/scenarios.hpp"

#include <algorithm>
#include <cmath>

namespace bootjack {
namespace {

std::vector<Components> normalized(std::vector<Components> all) {
    for (Components& truth : all) {
        const double sum = total(truth);
        for (double& component : truth) component /= sum;
    }
    return all;
}

}  // namespace

// One source has the largest share in the variance of the mean, and the others fall from it in
// geometric steps, and then to 0. The fewer its levels, the further they must fall before it can no
// longer be mistaken for one of them.
std::vector<Components> demanding_scenarios(const Design& design, double alpha) {
    const Components& weights = design.mean_weights();
    std::vector<Components> all;
    for (std::size_t leader = 0; leader < kSources; ++leader) {
        if (design.reported_as(Source(leader)) != leader) continue;
        const double df = std::max(1.0, 1 / weights[leader] - 1);
        const double least = std::min(1. / 64, std::pow(std::min(alpha, 1 - alpha), 2 / df) / 4);
        const double steps = std::min(6.0, std::round(-std::log2(least) / 2));
        std::vector<Components> partial(1);
        partial[0][leader] = 1 / weights[leader];
        for (std::size_t k = 0; k < kSources; ++k) {
            if (k == leader || design.reported_as(Source(k)) != k) continue;
            const std::size_t without = partial.size();
            // A tie for the lead is listed under the first of the tied sources.
            for (double step = k < leader ? 1 : 0; step <= steps; ++step) {
                for (std::size_t i = 0; i < without; ++i) {
                    partial.push_back(partial[i]);
                    partial.back()[k] = std::pow(least, step / steps) / weights[k];
                }
            }
        }
        all.insert(all.end(), partial.begin(), partial.end());
    }
    return normalized(std::move(all));
}

// The variance is dealt out in four equal lots, and each source gets a quarter of a lot besides.
std::vector<Components> typical_scenarios(const Design& design) {
    constexpr double kLots = 4;
    std::vector<Components> all{{kLots + 0.25, 0, 0, 0}};
    for (const Source source : {kColumns, kInteraction, kError}) {
        if (design.reported_as(source) != source) continue;
        std::vector<Components> dealt;
        for (Components truth : all) {
            for (truth[source] = 0.25; truth[kRows] > 0; --truth[kRows], ++truth[source])
                dealt.push_back(truth);
        }
        all = std::move(dealt);
    }
    return normalized(std::move(all));
}

}  // namespace bootjack
