#include "numeric/sort.hpp"

#include <algorithm>
#include <cstring>
#include <memory>
#include <utility>

#include "runtime/parallel.hpp"
#include "simd/kernels.hpp"

namespace bootjack {
namespace {

constexpr std::size_t kInsertionSize = 24;
constexpr std::size_t kLargeSize = 4096;
constexpr int kMaxDigitBits = 11;

struct Placed {
    double value;
    std::uint32_t position;
};

double value_of(double value) { return value; }
double value_of(const Placed& placed) { return placed.value; }

// Unsigned integers that are ordered as the values are.
std::uint64_t key_of(double value) {
    std::uint64_t bits;
    std::memcpy(&bits, &value, sizeof bits);
    return bits ^ ((0 - (bits >> 63)) | std::uint64_t{1} << 63);
}

int bit_length(std::uint64_t number) {
    int length = 0;
    for (; number; number >>= 1) ++length;
    return length;
}

// One most-significant-digit radix pass over the range of keys present. Returns where each bucket
// ends, or nothing (and writes nothing) if all values are equal.
template <class Item>
std::vector<std::uint32_t> scatter(const Item* items, std::size_t size, Item* out) {
    std::uint64_t low = UINT64_MAX, high = 0;
    for (std::size_t i = 0; i < size; ++i) {
        const std::uint64_t key = key_of(value_of(items[i]));
        low = std::min(low, key);
        high = std::max(high, key);
    }
    if (low == high) return {};
    if (size > kLargeSize) checkpoint();
    const int digit_bits = std::min(bit_length(size) + 1, kMaxDigitBits);
    const int shift = std::max(0, bit_length(high - low) - digit_bits);
    const auto bucket = [=](const Item& item) { return (key_of(value_of(item)) - low) >> shift; };

    std::vector<std::uint32_t> next(((high - low) >> shift) + 1);
    for (std::size_t i = 0; i < size; ++i) ++next[bucket(items[i])];
    std::uint32_t begin = 0;
    for (std::uint32_t& place : next) {
        const std::uint32_t count = std::exchange(place, begin);
        begin += count;
    }
    for (std::size_t i = 0; i < size; ++i) {
        checkpoint_now_and_then(i);
        out[next[bucket(items[i])]++] = items[i];
    }
    return next;
}

// Leaves every item within kInsertionSize places of its own.
template <class Item>
void distribute(Item* items, Item* spare, std::size_t size) {
    const auto ends = scatter(items, size, spare);
    if (ends.empty()) return;
    std::copy(spare, spare + size, items);
    std::size_t begin = 0;
    for (const std::size_t end : ends) {
        if (end - begin > kInsertionSize) distribute(items + begin, spare, end - begin);
        begin = end;
    }
}

template <class Item>
void sort_items(Item* items, std::size_t size) {
    if (size > kInsertionSize) distribute(items, Buffer<Item>(size).data(), size);
    for (std::size_t i = 1; i < size; ++i) {
        checkpoint_now_and_then(i);
        const Item item = items[i];
        std::size_t j = i;
        for (; j > 0 && value_of(item) < value_of(items[j - 1]); --j) items[j] = items[j - 1];
        items[j] = item;
    }
}

// Moves the values that satisfy `goes_first` to the front, with no branch to mispredict.
template <class Predicate>
std::size_t partition(double* values, std::size_t size, Predicate goes_first) {
    std::size_t front = 0;
    for (std::size_t i = 0; i < size; ++i) {
        const double value = values[i];
        values[i] = values[front];
        values[front] = value;
        front += goes_first(value);
    }
    return front;
}

std::size_t partition_below(double* values, std::size_t size, double pivot) {
    if (size > kLargeSize) return partition(values, size, [=](double x) { return x < pivot; });
    double rest[kLargeSize];
    const std::size_t below = kernels().split(values, size, pivot, rest);
    std::copy_n(rest, size - below, values + below);
    return below;
}

// Of five spread values, the one whose rank is nearest to the wanted one.
double choose_pivot(const double* values, std::size_t size, std::size_t rank) {
    double spread[5];
    for (std::size_t i = 0; i < 5; ++i) spread[i] = values[size / 5 * i + size / 10];
    constexpr std::size_t kNetwork[][2] = {{0, 3}, {1, 4}, {0, 2}, {1, 3}, {0, 1},
                                           {2, 4}, {1, 2}, {3, 4}, {2, 3}};
    for (const auto& [i, j] : kNetwork) {
        const double a = spread[i], b = spread[j];
        spread[i] = a < b ? a : b;
        spread[j] = a > b ? a : b;
    }
    return spread[rank * 5 / size];
}

}  // namespace

SortedValues::SortedValues(const double* values, std::size_t size)
    : size_(size), values_(new double[size]) {
    if (size > kLargeSize) bucket_ends_ = scatter(values, size, values_.get());
    if (bucket_ends_.empty()) {
        std::copy_n(values, size, values_.get());
        sort_items(values_.get(), size);
        return;
    }
    bucket_is_sorted_.resize(bucket_ends_.size());
    ready_ = std::make_unique<std::atomic<bool>[]>(size / kChunk + 1);
}

SortedValues::SortedValues(const double* values, std::size_t size, Buffer<std::uint32_t>& order)
    : size_(size), values_(new double[size]) {
    Buffer<Placed> items(size);
    for_each_index(size,
                   [&](std::size_t i) { items[i] = {values[i], static_cast<std::uint32_t>(i)}; });
    sort_items(items.data(), size);
    order.resize(size);
    for_each_index(size, [&](std::size_t i) {
        values_[i] = items[i].value;
        order[i] = items[i].position;
    });
}

void SortedValues::sort_chunk(std::size_t chunk) const {
    const std::lock_guard lock(mutex_);
    const std::size_t chunk_end = std::min((chunk + 1) * kChunk, size_);
    for (std::size_t position = chunk * kChunk; position < chunk_end;) {
        const auto end = std::upper_bound(bucket_ends_.begin(), bucket_ends_.end(), position);
        const auto bucket = static_cast<std::size_t>(end - bucket_ends_.begin());
        const std::size_t begin = bucket ? end[-1] : 0;
        if (!bucket_is_sorted_[bucket]) sort_items(values_.get() + begin, *end - begin);
        bucket_is_sorted_[bucket] = true;
        position = *end;
    }
    ready_[chunk].store(true, std::memory_order_release);
}

double select(double* values, std::size_t size, std::size_t rank) {
    // Bad pivots exhaust this allowance of passes, and the radix sort finishes in linear time.
    std::size_t allowance = 8 * size;
    while (size > 8 && allowance >= size) {
        allowance -= size;
        if (size > kLargeSize) checkpoint();
        const double pivot = choose_pivot(values, size, rank);
        std::size_t passed = partition_below(values, size, pivot);
        if (rank < passed) {
            size = passed;
            continue;
        }
        if (passed == 0) {
            passed = partition(values, size, [=](double x) { return x <= pivot; });
            if (rank < passed) return pivot;
        }
        values += passed;
        size -= passed;
        rank -= passed;
    }
    sort_items(values, size);
    return values[rank];
}

}  // namespace bootjack
