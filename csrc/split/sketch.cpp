#include "split/sketch.hpp"

#include <cmath>

namespace bootjack {
namespace {

template <class At>
double magnitude(At at, std::size_t which, std::size_t width) {
    return std::abs(which < width ? at(which) : at(0) / 2 - at(width - 1) / 2);
}

}  // namespace

void Sketch::add(Columns data, Generator& lots) {
    if (data.size == 0) return;
    const auto row = [&](std::size_t i) {
        Values values(data.width);
        for (std::size_t c = 0; c < data.width; ++c) values[c] = data[c][i];
        return values;
    };
    Sketch more;
    more.size = static_cast<double>(data.size);
    std::uint64_t highest = typical.size() < kTypical ? UINT64_MAX : typical.rbegin()->first;
    for (std::size_t i = 0; i < data.size; ++i) {
        const std::uint64_t lot = lots.next();
        if (lot > highest) continue;
        typical.emplace(lot, row(i));
        if (typical.size() > kTypical) typical.erase(std::prev(typical.end()));
        if (typical.size() == kTypical) highest = typical.rbegin()->first;
    }
    for (std::size_t which = 0; which < data.width + (data.width > 1); ++which) {
        std::size_t best = 0;
        double largest = 0;
        for (std::size_t i = 0; i < data.size; ++i) {
            const double own =
                magnitude([&](std::size_t c) { return data[c][i]; }, which, data.width);
            if (own > largest) largest = own, best = i;
        }
        more.extreme.push_back(row(best));
    }
    merge(more);
}

void Sketch::merge(const Sketch& other) {
    size += other.size;
    typical.insert(other.typical.begin(), other.typical.end());
    while (typical.size() > kTypical) typical.erase(std::prev(typical.end()));
    if (extreme.empty()) extreme = other.extreme;
    for (std::size_t which = 0; which < other.extreme.size(); ++which) {
        const auto of = [=](const Values& row) {
            return magnitude([&](std::size_t c) { return row[c]; }, which, row.size());
        };
        if (of(other.extreme[which]) > of(extreme.at(which))) extreme[which] = other.extreme[which];
    }
    triangle.merge(other.triangle);
}

std::vector<double> Sketch::pilot() const {
    std::vector<double> values;
    for (std::size_t c = 0; !extreme.empty() && c < extreme[0].size(); ++c) {
        for (const auto& [lot, row] : typical) values.push_back(row[c]);
        if (size <= kTypical) continue;  // they are all there
        for (const Values& row : extreme) values.push_back(row[c]);
    }
    return values;
}

}  // namespace bootjack
