#include "numeric/median.hpp"

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <numeric>
#include <optional>

#include "numeric/sort.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

constexpr std::size_t kFewestBracketed = 50'000;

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

// Halves the rows until one is left, keeping the half that holds the middle observation.
double of_table(const double* values, std::size_t size, const double* copies) {
    const double total = std::accumulate(copies, copies + size, 0.0);
    if (const double* most = std::max_element(copies, copies + size); 2 * *most > total)
        return values[most - copies];
    std::vector<std::pair<double, double>> rows(size);
    for_each_index(size, [&](std::size_t i) { rows[i] = {values[i], copies[i]}; });
    auto begin = rows.begin(), end = rows.end();
    for (double rank = total / 2; end - begin > 1;) {
        const auto middle = begin + (end - begin) / 2;
        std::nth_element(begin, middle, end, [](auto a, auto b) { return a.first < b.first; });
        double below = 0;
        for (auto row = begin; row != middle; ++row) below += row->second;
        if (rank < below) {
            end = middle;
        } else {
            begin = middle, rank -= below;
        }
    }
    return begin->first;
}

}  // namespace

double near_median_of(const double* values, std::size_t size) {
    if (size < kFewestBracketed) return median_of(values, size);
    // Steps of the golden ratio fall in step with no cycle in the data.
    double probes[1023];
    const std::size_t count = std::size(probes);
    for (std::uint32_t i = 0; i < count; ++i)
        probes[i] = values[std::uint64_t{i * 0x9E3779B9u} * size >> 32];
    return select(probes, count, count / 2);
}

double median_of(const double* values, std::size_t size, const double* copies) {
    if (copies) return of_table(values, size, copies);
    if (const auto found = size < kFewestBracketed ? std::nullopt : from_a_bracket(values, size))
        return *found;
    Buffer<double> copy(size);
    for_each_index(size, [&](std::size_t i) { copy[i] = values[i]; });
    return select(copy.data(), size, size / 2);
}

}  // namespace bootjack
