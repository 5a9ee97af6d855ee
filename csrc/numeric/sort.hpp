// Sorting and selection, with no quadratic case. Values must not be NaN, and there must be
// fewer than 2^32 of them.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "runtime/buffer.hpp"

namespace bootjack {

// A sorted copy of some values. Any number of threads may read it at once.
class SortedValues {
   public:
    // Of a large sample, only the parts that are read ever get sorted.
    SortedValues(const double* values, std::size_t size);
    // Sorts everything, and gives the original position of each value; ties keep their order.
    SortedValues(const double* values, std::size_t size, Buffer<std::uint32_t>& order);

    std::size_t size() const { return size_; }

    // All the values, if none is left to sort.
    const double* if_complete() const { return ready_ ? nullptr : values_.get(); }

    double operator[](std::size_t position) const {
        if (ready_ && !ready_[position / kChunk].load(std::memory_order_acquire)) {
            sort_chunk(position / kChunk);
        }
        return values_[position];
    }

   private:
    static constexpr std::size_t kChunk = 64;

    void sort_chunk(std::size_t chunk) const;

    std::size_t size_;
    std::unique_ptr<double[]> values_;
    // While sorting is incomplete: the buckets, which are in order among themselves, and the
    // chunks of positions that are final.
    std::vector<std::uint32_t> bucket_ends_;
    mutable std::vector<bool> bucket_is_sorted_;
    std::unique_ptr<std::atomic<bool>[]> ready_;
    mutable std::mutex mutex_;
};

// Rearranges the values so that none before `rank` is greater and none after it smaller.
double select(double* values, std::size_t size, std::size_t rank);

}  // namespace bootjack
