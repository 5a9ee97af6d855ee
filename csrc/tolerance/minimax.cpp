#include "tolerance/minimax.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bootjack {
namespace {

using Matrix = std::array<Coefficients, kTerms>;

double dot(const Coefficients& a, const Coefficients& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// By Cholesky's method, from the lower triangle. LAPACK's last bits would depend on the processor.
Coefficients solve(Matrix a, Coefficients b) {
    for (std::size_t j = 0; j < kTerms; ++j) {
        for (std::size_t i = j; i < kTerms; ++i) {
            for (std::size_t k = 0; k < j; ++k) a[i][j] -= a[i][k] * a[j][k];
            a[i][j] = i == j ? std::sqrt(a[j][j]) : a[i][j] / a[j][j];
        }
        for (std::size_t k = 0; k < j; ++k) b[j] -= a[j][k] * b[k];
        b[j] /= a[j][j];
    }
    for (std::size_t j = kTerms; j-- > 0;) {
        for (std::size_t k = j + 1; k < kTerms; ++k) b[j] -= a[k][j] * b[k];
        b[j] /= a[j][j];
    }
    return b;
}

struct Objective {
    const std::vector<Shortfall>& shortfalls;
    const Coefficients& cost;
    double softness, stiffness;

    // Also gives each shortfall's weight in the smooth maximum.
    double at(const Coefficients& step, std::vector<double>& weights) const {
        weights.clear();
        for (const auto& [amount, slope] : shortfalls) weights.push_back(amount - dot(slope, step));
        const double worst = *std::max_element(weights.begin(), weights.end());
        double sum = 0;
        for (double& weight : weights) sum += weight = std::exp((weight - worst) / softness);
        for (double& weight : weights) weight /= sum;
        return worst + softness * std::log(sum) + dot(cost, step) + stiffness / 2 * dot(step, step);
    }

    Coefficients newton_direction(const Coefficients& step,
                                  const std::vector<double>& weights) const {
        Coefficients mean{}, descent;
        for (std::size_t s = 0; s < weights.size(); ++s) {
            for (std::size_t j = 0; j < kTerms; ++j) mean[j] += weights[s] * shortfalls[s].slope[j];
        }
        Matrix curvature{};
        for (std::size_t s = 0; s < weights.size(); ++s) {
            if (weights[s] < 1e-6) continue;
            Coefficients centred;
            for (std::size_t j = 0; j < kTerms; ++j) centred[j] = shortfalls[s].slope[j] - mean[j];
            for (std::size_t i = 0; i < kTerms; ++i) {
                const double factor = weights[s] / softness * centred[i];
                for (std::size_t j = 0; j <= i; ++j) curvature[i][j] += factor * centred[j];
            }
        }
        for (std::size_t j = 0; j < kTerms; ++j) {
            curvature[j][j] += stiffness;
            descent[j] = mean[j] - cost[j] - stiffness * step[j];
        }
        return solve(curvature, descent);
    }
};

Coefficients minimize(const Objective& objective, Coefficients step) {
    std::vector<double> weights;
    double value = objective.at(step, weights);
    for (int iteration = 0; iteration < 50; ++iteration) {
        const Coefficients direction = objective.newton_direction(step, weights);
        Coefficients trial;
        double found = value;
        for (double length = 1; !(found < value) && length > 1e-6; length /= 2) {
            for (std::size_t j = 0; j < kTerms; ++j) trial[j] = step[j] + length * direction[j];
            found = objective.at(trial, weights);
        }
        if (!(found < value)) break;
        step = trial;
        if (value - found < 1e-6) break;
        value = found;
    }
    return step;
}

}  // namespace

Coefficients minimax_step(const std::vector<Shortfall>& shortfalls, const Coefficients& cost,
                          double softness, double reach) {
    Coefficients step{};
    for (double stiffness = 0.003; stiffness < 1e3; stiffness *= 2) {
        step = minimize({shortfalls, cost, softness, stiffness}, step);
        if (dot(step, step) <= reach * reach * kTerms) break;
    }
    return step;
}

}  // namespace bootjack
