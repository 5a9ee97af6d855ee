#include "statistics/ranks/robust_means.hpp"

#include <cmath>
#include <optional>

#include "numeric/normal.hpp"
#include "statistics/ranks/quantiles.hpp"

namespace bootjack {
namespace {

constexpr int kDirectSteps = 8;
constexpr int kMaxSteps = 10000;

// E psi(Z)^2 for a standard normal Z.
double clipped_normal_square(double k) {
    const double outside = 2 * normal_cdf(-k);
    const double density = 0.39894228040143268 * std::exp(-0.5 * k * k);
    return 1 - outside + k * outside * k - 2 * k * density;
}

struct Fit {
    double location, scale;
};

// The ranks that a fit leaves unclipped.
struct Window {
    std::size_t begin, end;
    bool operator==(Window other) const { return begin == other.begin && end == other.end; }
};

class HuberSolver {
   public:
    HuberSolver(Summable& sample, double k)
        : sample_(sample),
          k_(k),
          n_(static_cast<double>(sample.size())),
          target_((n_ - 1) * clipped_normal_square(k)) {}

    // Given the right window the equations have a closed form. Jumping to it usually settles in a
    // few steps but may cycle, so Huber's slower, convergent iteration takes over.
    double solve(Fit fit) {
        Window window = window_of(fit);
        for (int step = 0; step < kMaxSteps; ++step) {
            const PowerSums sums = sample_.sums(window.begin, window.end);
            if (const auto direct = solve_within(window, sums)) {
                const Window implied = window_of(*direct);
                if (implied == window) return direct->location;
                if (step < kDirectSteps) {
                    fit = *direct;
                    window = implied;
                    continue;
                }
            }
            const Fit next = iterate(fit, window, sums);
            const double change =
                std::abs(next.location - fit.location) + std::abs(next.scale - fit.scale);
            fit = next;
            if (change <= 1e-14 * fit.scale) break;
            window = window_of(fit);
        }
        return fit.location;
    }

   private:
    Window window_of(Fit fit) {
        const Frame& frame = sample_.frame();
        return {sample_.count_below(frame.value(fit.location - k_ * fit.scale)),
                sample_.count_below(frame.value(fit.location + k_ * fit.scale))};
    }

    std::optional<Fit> solve_within(Window window, PowerSums sums) const {
        const auto inside = static_cast<double>(window.end - window.begin);
        if (inside == 0) return std::nullopt;
        const double imbalance = n_ - static_cast<double>(window.end + window.begin);
        const double room = target_ - k_ * (n_ - inside + imbalance * imbalance / inside) * k_;
        const double squares = sums.quadratic - sums.linear * sums.linear / inside;
        if (room <= 0 || squares <= 0) return std::nullopt;
        const double scale = std::sqrt(squares / room);
        return Fit{(sums.linear + imbalance * k_ * scale) / inside, scale};
    }

    // The mean and spread of the clipped values.
    Fit iterate(Fit fit, Window window, PowerSums sums) const {
        sums.add(fit.location - k_ * fit.scale, static_cast<double>(window.begin));
        sums.add(fit.location + k_ * fit.scale, n_ - static_cast<double>(window.end));
        const double squares = sums.quadratic - sums.linear * sums.linear / n_;
        return {sums.linear / n_, std::sqrt(std::max(0.0, squares) / target_)};
    }

    Summable& sample_;
    double k_, n_, target_;
};

}  // namespace

LocalMean trimmed_mean(Summable& sample, double proportion) {
    const std::size_t n = sample.size();
    const auto cut =
        std::min(static_cast<std::size_t>(static_cast<double>(n) * proportion), (n - 1) / 2);
    return {sample.sums(cut, n - cut).linear, static_cast<double>(n - 2 * cut)};
}

LocalMean huber_mean(Summable& sample, double k) {
    const double middle = median(sample);
    const double spread = median_absolute_deviation(sample, middle);
    const Frame& frame = sample.frame();
    if (spread == 0) return {frame.local(middle), 1};
    const Fit start{frame.local(middle), 1.4826 * (spread / frame.unit())};
    return {HuberSolver(sample, k).solve(start), 1};
}

}  // namespace bootjack
