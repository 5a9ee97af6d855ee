#include "data/groups.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

constexpr double nanoseconds_a_row = 2;

std::size_t parts_for(std::size_t rows, std::size_t workers) {
    return worthwhile_workers(workers, nanoseconds_a_row * static_cast<double>(rows));
}

// Calls visit(part, begin, end) for equal parts of [0, size), each on a thread.
template <class Visit>
void in_parts(std::size_t size, std::size_t parts, Visit visit) {
    const std::size_t length = (size + parts - 1) / parts;
    run_tasks(parts, parts, [&](Tasks& tasks) {
        while (const auto part = tasks.next())
            visit(*part, std::min(size, *part * length), std::min(size, (*part + 1) * length));
    });
}

}  // namespace

std::vector<std::int64_t> order_by_group(const std::int64_t* keys, std::size_t size,
                                         std::size_t workers, std::int64_t* order) {
    if (size == 0) return {0};
    std::size_t parts = parts_for(size, workers);
    std::vector<std::int64_t> lows(parts, keys[0]), highs(parts, keys[0]);
    in_parts(size, parts, [&](std::size_t part, std::size_t begin, std::size_t end) {
        std::int64_t low = keys[0], high = keys[0];
        for (std::size_t row = begin; row < end; ++row) {
            low = std::min(low, keys[row]);
            high = std::max(high, keys[row]);
        }
        lows[part] = low;
        highs[part] = high;
    });
    const auto low = static_cast<std::uint64_t>(*std::min_element(lows.begin(), lows.end()));
    const auto place = [low](std::int64_t key) { return static_cast<std::uint64_t>(key) - low; };
    const std::uint64_t last = place(*std::max_element(highs.begin(), highs.end()));
    if (last >= size) return {};

    // Each part counts its own rows, in tables that together are no larger than the keys.
    const std::size_t width = last + 1;
    parts = std::min(parts, size / width);
    std::vector<std::int64_t> next(parts * width), offsets{0};
    in_parts(size, parts, [&](std::size_t part, std::size_t begin, std::size_t end) {
        std::int64_t* const counts = &next[part * width];
        for (std::size_t row = begin; row < end; ++row) ++counts[place(keys[row])];
    });
    std::int64_t total = 0;
    for (std::size_t key = 0; key < width; ++key) {
        for (std::size_t part = 0; part < parts; ++part)
            total += std::exchange(next[part * width + key], total);
        if (total > offsets.back()) offsets.push_back(total);
    }
    in_parts(size, parts, [&](std::size_t part, std::size_t begin, std::size_t end) {
        std::int64_t* const slots = &next[part * width];
        for (std::size_t row = begin; row < end; ++row)
            order[slots[place(keys[row])]++] = static_cast<std::int64_t>(row);
    });
    return offsets;
}

void take_rows(const double* values, std::size_t size, const std::int64_t* rows, std::size_t count,
               std::size_t workers, double* out) {
    in_parts(count, parts_for(count, workers),
             [=](std::size_t, std::size_t begin, std::size_t end) {
                 for (std::size_t i = begin; i < end; ++i) {
                     const auto row = static_cast<std::uint64_t>(rows[i]);
                     if (row >= size) throw std::invalid_argument("a row lies outside the values");
                     out[i] = values[row];
                 }
             });
}

}  // namespace bootjack
