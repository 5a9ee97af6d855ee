#include "percentiles/simultaneous_ends.hpp"

#include <deque>

#include "numeric/normal.hpp"
#include "numeric/scale.hpp"
#include "numeric/sort.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// One difference's ranks, counted inwards from each end. 0 is beyond the replicates.
struct Ranks {
    std::size_t low, high;

    Ranks(double rate, double share_below, std::size_t count) {
        const double shift = 2 * normal_quantile(share_below);
        const auto rank = [&](double by) {
            const double tail =
                by == 0 || rate == 0 ? rate / 2 : normal_cdf(normal_quantile(rate / 2) + by);
            return std::min(count,
                            static_cast<std::size_t>(static_cast<double>(count + 1) * tail + 1e-9));
        };
        low = rank(shift);
        high = rank(-shift);
    }

    std::size_t of_low() const { return std::max<std::size_t>(low, 1) - 1; }
    std::size_t of_high(std::size_t count) const { return count - std::max<std::size_t>(high, 1); }
};

// Beran (1988). The search runs from Bonferroni's rates to an unadjusted one.
double joint_factor(const double* replicates, std::size_t count, const double* rounding,
                    const std::vector<double>& shares, const FamilyRequest& request) {
    const std::vector<double>& rates = request.rates;
    std::deque<SortedValues> sorted;
    for (std::size_t i = 0; i < rates.size(); ++i)
        sorted.emplace_back(replicates + i * count, count);
    const double largest = *std::max_element(rates.begin(), rates.end()),
                 total = static_cast<double>(count);
    double accepted = 1, refused = *request.joint_rate / largest;
    std::vector<char> is_outside;
    while ((refused - accepted) * largest * total > 0.01) {
        checkpoint();
        const double middle = (accepted + refused) / 2;
        is_outside.assign(count, 0);
        for (std::size_t i = 0; i < rates.size(); ++i) {
            if (rates[i] == 0) continue;
            const Ranks ranks(middle * rates[i], shares[i], count);
            const double low = sorted[i][ranks.of_low()] - rounding[i],
                         high = sorted[i][ranks.of_high(count)] + rounding[i];
            const double* const row = replicates + i * count;
            for (std::size_t b = 0; b < count; ++b)
                is_outside[b] |= static_cast<char>((row[b] < low) | (row[b] > high));
        }
        const auto outside =
            static_cast<double>(std::count(is_outside.begin(), is_outside.end(), 1));
        (outside / total <= *request.joint_rate ? accepted : refused) = middle;
    }
    return accepted;
}

}  // namespace

Status simultaneous_ends(const double* replicates, std::size_t count, const double* estimates,
                         const double* rounding, const FamilyRequest& request,
                         Replicates::Scratch& scratch, DifferenceEnds* out, std::size_t stride) {
    const std::size_t rows = request.rates.size();
    Status found = 0;
    std::vector<double> shares(rows, 0.5), ties(rows);
    for (std::size_t i = 0; i < rows; ++i) {
        const Standing standing{
            kernels().count_beyond(replicates + i * count, count, estimates[i] - rounding[i],
                                   estimates[i] + rounding[i]),
            count};
        ties[i] = 1 - static_cast<double>(standing.beyond.below + standing.beyond.above) /
                          static_cast<double>(count);
        if (!request.corrects_bias) continue;
        if (!standing.is_at_edge()) shares[i] = standing.share_below();
        if (standing.is_one_sided()) found |= status::one_sided_replicates;
    }
    const double factor =
        request.joint_rate ? joint_factor(replicates, count, rounding, shares, request) : 1;
    for (std::size_t i = 0; i < rows; ++i) {
        const double rate = factor * request.rates[i];
        const Replicates values(replicates + i * count, count, scratch);
        const Ranks ranks(rate, shares[i], count);
        const auto end = [&](std::size_t rank, double open) {
            const auto at = static_cast<double>(rank), total = static_cast<double>(count);
            return rate > 0 ? values.at(at, std::sqrt((at + 0.5) * (total - at - 0.5) / total))
                            : Replicates::Quantile{open, 0};
        };
        const auto low = end(ranks.of_low(), -kInfinity),
                   high = end(ranks.of_high(count), kInfinity);
        if (rate > 0 && std::min(ranks.low, ranks.high) == 0) found |= status::too_few_replicates;
        out[i * stride] = {low.value, high.value, values.sd(), rate,
                           low.error, high.error, ties[i]};
    }
    return found;
}

}  // namespace bootjack
