#include "tolerance/uniform.hpp"

#include <cmath>
#include <numeric>

#include "runtime/parallel.hpp"
#include "simd/surface.hpp"
#include "tolerance/scenarios.hpp"
#include "tolerance/trial.hpp"

namespace bootjack {
namespace {

// The search starts with long steps on small parts of the simulated data sets, and ends with a
// short one on all of them.
struct Round {
    std::size_t parts;
    double reach;
};
constexpr Round kRounds[] = {{32, 1},   {32, 1},   {32, 1},  {16, 0.7}, {16, 0.7},
                             {16, 0.7}, {8, 0.5},  {8, 0.5}, {8, 0.5},  {4, 0.3},
                             {4, 0.3},  {2, 0.15}, {1, 0.05}};

// The search minimizes a blend of two averages over the scenarios: how far the surface is above
// what each needs, and its height. The first alone would let it soar where no bound is near
// missing.
constexpr double kWeightOfHeight = 0.25;
// The share of that average that the typical scenarios get.
constexpr double kWeightOfTypical = 0.75;
// No bound misses at one rate whatever the components. Bradley's (1978) stringent criterion lets
// an error rate exceed the nominal one by a tenth.
constexpr double kLeeway = 0.1;

}  // namespace

UniformBound::UniformBound(const Design& design, const std::vector<Forms>& forms, double score,
                           double alpha, std::size_t workers)
    : design_(design), score_(score) {
    std::vector<Components> truths = typical_scenarios(design);
    const std::size_t typical = truths.size();
    const double most = alpha + kLeeway * std::min(alpha, 1 - alpha);
    std::vector<double> weights(typical, kWeightOfTypical / static_cast<double>(typical));
    const std::vector<Components> demanding = demanding_scenarios(design, alpha);
    truths.insert(truths.end(), demanding.begin(), demanding.end());
    weights.resize(truths.size(), (1 - kWeightOfTypical) / static_cast<double>(demanding.size()));

    const auto for_each_scenario = [&](std::size_t first, std::size_t blocks, const auto& visit) {
        const double duration = 100 * static_cast<double>(blocks * truths.size());
        run_tasks(truths.size(), worthwhile_workers(workers, duration), [&](Tasks& tasks) {
            Trial trial(design, surface_, score);
            while (const auto s = tasks.next()) {
                trial.run(truths[*s], &forms[first], blocks);
                visit(*s, trial);
            }
        });
    };

    std::vector<Shortfall> shortfalls(truths.size());
    std::vector<Coefficients> heights(truths.size());
    std::size_t used = 0;
    for (const auto& [parts, reach] : kRounds) {
        const std::size_t blocks = std::max<std::size_t>(1, forms.size() / parts);
        const bool is_last = parts == 1;
        for_each_scenario(used % (forms.size() - blocks + 1), blocks,
                          [&](std::size_t s, Trial& trial) {
                              shortfalls[s] = trial.shortfall_with_slope(most, !is_last);
                              heights[s] = trial.mean_basis();
                          });
        used += blocks;
        Coefficients cost{};
        for (std::size_t s = 0; s < truths.size(); ++s) {
            for (std::size_t j = 0; j < kTerms; ++j)
                cost[j] += weights[s] * (kWeightOfHeight * heights[s][j] +
                                         (1 - kWeightOfHeight) * shortfalls[s].slope[j]);
        }
        const Coefficients step = minimax_step(shortfalls, cost, parts <= 2 ? 0.005 : 0.02, reach);
        for (std::size_t j = 0; j < kTerms; ++j) surface_[j] += step[j];
    }

    // However well the search did, this holds the worst scenario to the leeway, and the typical
    // ones to the nominal rate on average.
    std::vector<double> at_most(truths.size()), at_nominal(typical);
    for_each_scenario(0, forms.size(), [&](std::size_t s, Trial& trial) {
        at_most[s] = trial.shortfall(most);
        if (s < typical) at_nominal[s] = trial.shortfall(alpha);
    });
    const double rise = std::max(
        *std::max_element(at_most.begin(), at_most.end()),
        std::accumulate(at_nominal.begin(), at_nominal.end(), 0.0) / static_cast<double>(typical));
    for (double& coefficient : surface_) coefficient += rise;
}

double UniformBound::margin(const Squares& squares) const {
    const Studentized<double> fit(design_.raw_components(squares).data(),
                                  design_.mean_weights().data(), score_);
    const double height = polynomial_at(times_multiplicities(surface_).data(), fit.shares);
    return score_ * fit.sd + std::sinh(height) * fit.error;
}

}  // namespace bootjack
