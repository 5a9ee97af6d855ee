#include "statistics/ranks/quantile_plan.hpp"

namespace bootjack {
namespace {

std::vector<std::uint64_t> ranks_of(const std::vector<QuantilePosition>& positions) {
    std::vector<std::uint64_t> ranks;
    ranks.reserve(2 * positions.size());
    for (const QuantilePosition& at : positions) {
        ranks.push_back(at.rank);
        if (at.fraction > 0) ranks.push_back(at.rank + 1);
    }
    return ranks;
}

// Calls use(formula) with the usual case of `between`, which has no branches but may overflow.
template <class Use>
void with_formula(QuantilePosition at, Use use) {
    if (at.is_midpoint) {
        use([](double x, double y) { return (x + y) / 2; });
    } else if (at.fraction < 0.5) {
        use([=](double x, double y) { return x + (y - x) * at.fraction; });
    } else {
        use([=](double x, double y) { return y - (y - x) * (1 - at.fraction); });
    }
}

}  // namespace

QuantilePlan::QuantilePlan(std::vector<QuantilePosition> positions, std::uint64_t size)
    : positions_(std::move(positions)), ranks_(ranks_of(positions_), size) {
    const auto& ranks = ranks_.ranks();
    for (const QuantilePosition& at : positions_)
        slots_.push_back(static_cast<std::size_t>(
            std::lower_bound(ranks.begin(), ranks.end(), at.rank) - ranks.begin()));
}

void QuantilePlan::look_up(const SortedValues& sorted, const SumRow* places, SumRow* values) const {
    const auto last = static_cast<std::int64_t>(sorted.size() - 1);
    const auto read_from = [&](const auto& source) {
        for (std::size_t row = 0; row < ranks_.count(); ++row) {
            for (std::size_t lane = 0; lane < kLanes; ++lane)
                values[row].lane[lane] = source[static_cast<std::size_t>(
                    std::min(static_cast<std::int64_t>(places[row].lane[lane]), last))];
        }
    };
    const double* const all = sorted.if_complete();
    all ? read_from(all) : read_from(sorted);
}

void QuantilePlan::combine(const SumRow* values, std::size_t quantile, double* out) const {
    const QuantilePosition at = positions_[quantile];
    const SumRow& a = values[slots_[quantile]];
    if (at.fraction == 0) {
        std::copy_n(a.lane, kLanes, out);
        return;
    }
    const SumRow& b = (&a)[1];
    SumRow found;
    const auto fill = [&](auto formula) {
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            found.lane[lane] = formula(a.lane[lane], b.lane[lane]);
    };
    with_formula(at, fill);
    double halves[2] = {};
    for (std::size_t lane = 0; lane < kLanes; lane += 2) {
        for (std::size_t k = 0; k < 2; ++k) halves[k] += found.lane[lane + k];
    }
    if (!std::isfinite(halves[0] + halves[1]))
        fill([&](double x, double y) { return at.between(x, y); });
    std::copy_n(found.lane, kLanes, out);
}

void QuantilePlan::read_all(const double* sorted, const std::uint32_t* places, std::size_t count,
                            std::size_t quantile, double* out) const {
    const std::uint32_t *const lower = places + slots_[quantile] * count, *const upper =
                                                                              lower + count;
    if (positions_[quantile].fraction == 0) {
        for (std::size_t i = 0; i < count; ++i) out[i] = sorted[lower[i]];
        return;
    }
    with_formula(positions_[quantile], [=](auto formula) {
        for (std::size_t i = 0; i < count; ++i)
            out[i] = formula(sorted[lower[i]], sorted[upper[i]]);
    });
}

}  // namespace bootjack
