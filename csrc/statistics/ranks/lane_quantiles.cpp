#include "statistics/ranks/lane_quantiles.hpp"

namespace bootjack {
namespace {

// At each lane's start plus the shift, or at the nearest rank that exists.
SumRow order_statistics(const CountedResamples& resamples, const TotalRow& starts,
                        std::int64_t shift) {
    const auto last = static_cast<std::uint32_t>(resamples.size() - 1);
    const auto back = static_cast<std::uint32_t>(std::max<std::int64_t>(-shift, 0));
    TotalRow ranks;
    for (std::size_t lane = 0; lane < kLanes; ++lane)
        ranks.lane[lane] =
            std::min(std::max(starts.lane[lane], back) + static_cast<std::uint32_t>(shift), last);
    SumRow values;
    resamples.at_each(ranks, values);
    return values;
}

}  // namespace

SumRow quantiles_of(const CountedResamples& resamples, const QuantilePosition& position) {
    const auto rank = static_cast<std::int64_t>(position.rank);
    SumRow lower = order_statistics(resamples, {}, rank);
    if (position.fraction == 0) return lower;
    const SumRow upper = order_statistics(resamples, {}, rank + 1);
    for (std::size_t lane = 0; lane < kLanes; ++lane)
        lower.lane[lane] = position.between(lower.lane[lane], upper.lane[lane]);
    return lower;
}

// The search of `median_absolute_deviation`, in a fixed number of steps.
SumRow median_absolute_deviations(const CountedResamples& resamples) {
    const auto n = static_cast<std::int64_t>(resamples.size()), nearest = (n + 1) / 2;
    const SumRow medians = quantiles_of(resamples, median_position(resamples.size()));
    TotalRow starts{};
    for (std::int64_t width = n - nearest + 1; width > 1; width -= width / 2) {
        const SumRow low = order_statistics(resamples, starts, width / 2 - 1);
        const SumRow high = order_statistics(resamples, starts, width / 2 - 1 + nearest);
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const bool moves =
                medians.lane[lane] - low.lane[lane] > high.lane[lane] - medians.lane[lane];
            starts.lane[lane] += moves * static_cast<std::uint32_t>(width / 2);
        }
    }
    const auto distances = [&](std::int64_t shift) {
        SumRow row = order_statistics(resamples, starts, shift);
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            row.lane[lane] = std::abs(row.lane[lane] - medians.lane[lane]);
        return row;
    };
    SumRow inside = distances(0);
    const SumRow last = distances(nearest - 1);
    for (std::size_t lane = 0; lane < kLanes; ++lane)
        inside.lane[lane] = std::max(inside.lane[lane], last.lane[lane]);
    if (n % 2) return inside;
    const SumRow before = distances(-1), after = distances(nearest);
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const double outside =
            std::min(starts.lane[lane] > 0 ? before.lane[lane] : kInfinity,
                     starts.lane[lane] + nearest < n ? after.lane[lane] : kInfinity);
        inside.lane[lane] = midpoint(inside.lane[lane], outside);
    }
    return inside;
}

}  // namespace bootjack
