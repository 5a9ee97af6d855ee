// The shortcut for quantiles. A resample of sorted data is sorted[floor(n u)] for n uniforms u, and
// only the uniforms of the ranks that are read need be drawn. The cost does not depend on n.
#pragma once

#include <vector>

#include "runtime/buffer.hpp"
#include "schemes/draws.hpp"

namespace bootjack {

// Rising ranks, from 0, in a resample of the given size.
class RankSet {
   public:
    RankSet(std::vector<std::uint64_t> ranks, std::uint64_t size);

    std::size_t count() const { return ranks_.size(); }
    std::uint64_t size() const { return size_; }
    const std::vector<std::uint64_t>& ranks() const { return ranks_; }
    const std::vector<GammaShape>& gaps() const { return gaps_; }

   private:
    std::vector<std::uint64_t> ranks_;
    std::uint64_t size_;
    std::vector<GammaShape> gaps_;
};

class Spacings {
   public:
    // As `Multinomial`. With `remembers`, the ranks must be the same whenever the size is.
    explicit Spacings(bool remembers = false) : remembers_(remembers) {}

    // For each rank, n u in the replicates first, ..., first + kLanes - 1. Rounding may make it n.
    const SumRow* draw(Key sample, const RankSet& ranks, std::uint64_t first);
    // With `remembers`: for each rank, a row of its places among the sorted values in the first
    // `count` replicates. Null if they are too many to keep.
    const std::uint32_t* all_places(Key sample, const RankSet& ranks, std::size_t count);

   private:
    bool remembers_;
    std::uint64_t remembered_size_ = 0, remembered_first_ = 0;
    std::size_t remembered_blocks_ = 0;
    Buffer<SumRow> blocks_;
    std::uint64_t size_of_places_ = 0;
    Buffer<std::uint32_t> places_;
};

}  // namespace bootjack
