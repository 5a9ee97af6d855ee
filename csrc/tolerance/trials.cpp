#include "tolerance/trials.hpp"

#include <algorithm>
#include <functional>

namespace bootjack {

Trial::Columns::Columns(std::size_t size) : needed(size), ratios(size) {
    for (std::vector<float>& column : squares) column.resize(size);
}

void Trial::Columns::compare(const Formula<float> formula, std::size_t count) {
    // The promise that nothing else is written lets the loop be vectorized.
    const auto fill = [&](float* __restrict out, const float* a, const float* b, const float* c,
                          const float* d, const float* wanted) {
        for (std::size_t i = 0; i < count; ++i) {
            const auto parts = formula.at({a[i], b[i], c[i], d[i]});
            out[i] = (wanted[i] - parts.plain) / (parts.allowance + 1e-25F);
        }
    };
    fill(ratios.data(), squares[0].data(), squares[1].data(), squares[2].data(), squares[3].data(),
         needed.data());
}

Trial::Trial(const TrialPoints& points)
    : points_(points), all_(points.size), near_(points.size), chosen_(points.size) {}

void Trial::set_components(const double* truth) {
    const float* part = points_.squares;
    for (std::size_t j = 0; j < points_.strata; ++j) {
        std::vector<float>& sums = all_.squares[j];
        std::fill(sums.begin(), sums.end(), 0.F);
        for (std::size_t k = 0; k < points_.sources; ++k, part += points_.size) {
            const auto variance = static_cast<float>(truth[k]);
            for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += variance * part[i];
        }
    }
}

void Trial::run(const Formula<float>& formula, const float* needed) {
    std::copy_n(needed, points_.size, all_.needed.begin());
    all_.compare(formula, points_.size);
}

void Trial::smooth_rate(const std::vector<Formula<float>>& others, float blur, double* out) {
    std::size_t close = 0, count = 0;
    for (std::size_t i = 0; i < points_.size; ++i) {
        chosen_[close] = i;
        close += all_.ratios[i] > 1 - blur;
    }
    std::vector<double> pulls;
    out[0] = 0;
    for (std::size_t k = 0; k < close; ++k) {
        const std::size_t i = chosen_[k];
        const double ramp = std::min((all_.ratios[i] - 1) / blur, 1.F);
        out[0] += points_.weights[i] * (0.5 + ramp * (0.75 - 0.25 * ramp * ramp));
        if (ramp == 1) continue;
        pulls.push_back(points_.weights[i] * 0.75 * (1 - ramp * ramp) / blur);
        for (std::size_t j = 0; j < kMostStrata; ++j) near_.squares[j][count] = all_.squares[j][i];
        near_.needed[count] = all_.needed[i];
        chosen_[count++] = i;
    }
    for (const Formula<float>& other : others) {
        near_.compare(other, count);
        double change = 0;
        for (std::size_t k = 0; k < count; ++k)
            change += pulls[k] * (near_.ratios[k] - all_.ratios[chosen_[k]]);
        *++out = change;
    }
}

void Trial::stretches(const std::vector<double>& rates, double* out) const {
    // The largest ratios first. Most scenarios are settled by the first cut.
    std::vector<std::pair<float, double>> large;
    const double most = *std::max_element(rates.begin(), rates.end());
    for (const float cut : {0.9F, 0.6F, 0.F}) {
        large.clear();
        double chance = 0;
        for (std::size_t i = 0; i < points_.size; ++i) {
            if (!(all_.ratios[i] > cut)) continue;
            large.emplace_back(all_.ratios[i], points_.weights[i]);
            chance += points_.weights[i];
        }
        if (chance > most) break;
    }
    std::sort(large.begin(), large.end(), std::greater{});
    for (const double rate : rates) {
        auto next = large.begin();
        for (double chance = 0; next != large.end() && (chance += next->second) <= rate;) ++next;
        *out++ = next == large.end() ? 0 : next->first;
    }
}

}  // namespace bootjack
