#include "numeric/sort.hpp"

#include <algorithm>
#include <cstring>
#include <memory>

#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

constexpr std::size_t kInsertionSize = 24;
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

// Most-significant-digit radix passes over the range of keys present, down to small buckets.
template <class Item>
void distribute(Item* items, Item* spare, std::size_t size) {
    if (size <= kInsertionSize) return;
    std::uint64_t low = UINT64_MAX, high = 0;
    for (std::size_t i = 0; i < size; ++i) {
        const std::uint64_t key = key_of(value_of(items[i]));
        low = std::min(low, key);
        high = std::max(high, key);
    }
    if (low == high) return;
    if (size > 4096) checkpoint();
    const int digit_bits = std::min(kMaxDigitBits, bit_length(size) + 1);
    const int shift = std::max(0, bit_length(high - low) - digit_bits);
    const auto bucket = [=](const Item& item) { return (key_of(value_of(item)) - low) >> shift; };

    std::vector<std::size_t> ends(((high - low) >> shift) + 2);
    for (std::size_t i = 0; i < size; ++i) ++ends[bucket(items[i]) + 1];
    for (std::size_t i = 1; i < ends.size(); ++i) ends[i] += ends[i - 1];
    for (std::size_t i = 0; i < size; ++i) {
        checkpoint_now_and_then(i);
        spare[ends[bucket(items[i])]++] = items[i];
    }
    std::copy(spare, spare + size, items);
    std::size_t begin = 0;
    for (const std::size_t end : ends) {
        if (end - begin > kInsertionSize) distribute(items + begin, spare, end - begin);
        begin = end;
    }
}

template <class Item>
void sort_items(std::vector<Item>& items) {
    const std::unique_ptr<Item[]> spare(new Item[items.size()]);
    distribute(items.data(), spare.get(), items.size());
    for (std::size_t i = 1; i < items.size(); ++i) {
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

}  // namespace

std::vector<double> sorted_copy(const double* values, std::size_t size) {
    std::vector<double> sorted(values, values + size);
    sort_items(sorted);
    return sorted;
}

std::vector<double> sorted_copy(const double* values, std::size_t size,
                                std::vector<std::uint32_t>& order) {
    std::vector<Placed> items(size);
    for (std::size_t i = 0; i < size; ++i) items[i] = {values[i], static_cast<std::uint32_t>(i)};
    sort_items(items);
    std::vector<double> sorted(size);
    order.resize(size);
    for (std::size_t i = 0; i < size; ++i) {
        sorted[i] = items[i].value;
        order[i] = items[i].position;
    }
    return sorted;
}

double select(double* values, std::size_t size, std::size_t rank) {
    // Bad pivots exhaust this allowance of passes, and the radix sort finishes in linear time.
    std::size_t allowance = 8 * size;
    while (size > kInsertionSize && allowance >= size) {
        allowance -= size;
        if (size > 4096) checkpoint();
        // Of five spread values, the one whose rank is nearest to the wanted one.
        double spread[5];
        for (std::size_t i = 0; i < 5; ++i) spread[i] = values[size / 5 * i + size / 10];
        std::sort(spread, spread + 5);
        const double pivot = spread[rank * 5 / size];
        std::size_t passed = partition(values, size, [=](double x) { return x < pivot; });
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
    if (size <= kInsertionSize) {
        std::sort(values, values + size);
    } else {
        const auto sorted = sorted_copy(values, size);
        std::copy(sorted.begin(), sorted.end(), values);
    }
    return values[rank];
}

}  // namespace bootjack
