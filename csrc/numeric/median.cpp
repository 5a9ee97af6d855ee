#include "numeric/median.hpp"

#include <algorithm>
#include <optional>

#include "numeric/sort.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// Two ranks of evenly spaced values, four standard deviations either side of their middle, nearly
// always enclose the median. One pass then counts what lies below them and copies the few between.
std::optional<double> from_a_bracket(const double* values, std::size_t size) {
    constexpr std::size_t kProbes = 4096, kMargin = 128, kStretch = 1024;
    Buffer<double> kept(std::max(size / 8, kProbes) + kStretch);
    for (std::size_t i = 0; i < kProbes; ++i) kept[i] = values[i * (size / kProbes)];
    const double low = select(kept.data(), kProbes, kProbes / 2 - kMargin),
                 high = select(kept.data(), kProbes, kProbes / 2 + kMargin);
    std::size_t below = 0, count = 0;
    for (std::size_t begin = 0; begin < size; begin += kStretch) {
        if (count + kStretch > kept.size()) return std::nullopt;
        checkpoint_now_and_then(begin + kStretch - 1);
        for (std::size_t i = begin, end = std::min(size, begin + kStretch); i < end; ++i) {
            const double value = kept[count] = values[i];
            const std::size_t is_below = value < low;
            below += is_below;
            count += static_cast<std::size_t>(value <= high) - is_below;
        }
    }
    if (below > size / 2 || below + count <= size / 2) return std::nullopt;
    return select(kept.data(), count, size / 2 - below);
}

}  // namespace

double median_of(const double* values, std::size_t size) {
    if (const auto found = size < 50'000 ? std::nullopt : from_a_bracket(values, size))
        return *found;
    Buffer<double> copy(size);
    for_each_index(size, [&](std::size_t i) { copy[i] = values[i]; });
    return select(copy.data(), size, size / 2);
}

}  // namespace bootjack
