#include "schemes/spacings.hpp"

#include <algorithm>

#include "random/variates.hpp"

namespace bootjack {
namespace {

constexpr std::size_t kMostRememberedRows = 1 << 13;

}  // namespace

RankSet::RankSet(std::vector<std::uint64_t> ranks, std::uint64_t size)
    : ranks_(std::move(ranks)), size_(size) {
    std::sort(ranks_.begin(), ranks_.end());
    ranks_.erase(std::unique(ranks_.begin(), ranks_.end()), ranks_.end());
    gaps_.reserve(count() + 1);
    for (std::size_t i = 0; i <= count(); ++i) {
        const std::uint64_t through = i < count() ? ranks_[i] + 1 : size + 1;
        gaps_.push_back(gamma_shape(static_cast<double>(through - (i ? ranks_[i - 1] + 1 : 0))));
    }
}

const SumRow* Spacings::draw(Key sample, const RankSet& ranks, std::uint64_t first) {
    if (ranks.size() != remembered_size_) {
        remembered_size_ = ranks.size();
        remembered_first_ = first;
        remembered_blocks_ = 0;
    }
    const std::size_t rows = ranks.count();
    const std::uint64_t block = (first - remembered_first_) / kLanes;
    if (block < remembered_blocks_) return &blocks_[block * rows];
    const std::size_t end = (remembered_blocks_ + 1) * rows;
    if (blocks_.size() < end) blocks_.resize(end);
    LaneGenerators generators = seed_lanes(sample, first);
    kernels().order_statistics(generators, ranks.gaps().data(), rows,
                               static_cast<double>(ranks.size()), &blocks_[end - rows]);
    remembered_blocks_ += remembers_ && block == remembered_blocks_ && end <= kMostRememberedRows;
    return &blocks_[end - rows];
}

const std::uint32_t* Spacings::all_places(Key sample, const RankSet& ranks, std::size_t count) {
    if (ranks.count() * count > kMostRememberedRows * kLanes) return nullptr;
    if (ranks.size() == size_of_places_ && places_.size() == ranks.count() * count)
        return places_.data();
    size_of_places_ = ranks.size();
    places_.resize(ranks.count() * count);
    const auto last = static_cast<double>(ranks.size() - 1);
    for (std::size_t first = 0; first < count; first += kLanes) {
        const SumRow* const drawn = draw(sample, ranks, first);
        for (std::size_t rank = 0; rank < ranks.count(); ++rank) {
            for (std::size_t i = 0; i < std::min(kLanes, count - first); ++i)
                places_[rank * count + first + i] =
                    static_cast<std::uint32_t>(std::min(drawn[rank].lane[i], last));
        }
    }
    return places_.data();
}

}  // namespace bootjack
