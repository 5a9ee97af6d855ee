#include "resample/draws.hpp"

#include <algorithm>
#include <stdexcept>

#include "random/variates.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// Both are part of the definition of the stream: changing them changes seeded results.
constexpr std::uint32_t kSplitAbove = 32768;
constexpr std::uint32_t kPieceSize = 2048;

constexpr std::size_t kBufferRows = 32;

using Consumer = std::function<void(const DrawRow*, std::size_t)>;

class Drawer {
   public:
    Drawer(const Block& block, const Consumer& consume)
        : block_(block), consume_(consume), filler_(block.strata.back()) {
        for (std::size_t lane = 0; lane < block.lanes; ++lane) seed(lane, block.key(lane));
        if (block.lanes == kLanes) return;
        for (std::size_t lane = block.lanes; lane < kLanes; ++lane) seed(lane, block.key(0));
        std::fill_n(rows_, kBufferRows, DrawRow{});
    }

    void run() {
        for (std::size_t s = 0; s + 1 < block_.strata.size(); ++s) {
            const std::uint32_t start = block_.strata[s], size = block_.strata[s + 1] - start;
            if (block_.order == DrawOrder::cache_local && size > kSplitAbove) {
                draw_in_pieces(s, start, size);
            } else {
                std::fill_n(wanted_, kLanes, size);
                draw_range(start, size);
            }
        }
        flush();
    }

   private:
    void seed(std::size_t lane, Key key) {
        std::uint64_t state = key.value();
        for (auto& words : generators_.state) words[lane] = split_mix(state);
        generators_.spare[lane] = split_mix(state);
    }

    // Shares the draws among pieces that fit in cache, by a chain of binomials.
    void draw_in_pieces(std::size_t stratum, std::uint32_t start, std::uint32_t size) {
        std::vector<Generator> splitters;
        for (std::size_t lane = 0; lane < block_.lanes; ++lane) {
            splitters.emplace_back(block_.key(lane).child(stratum).child(0));
        }
        // Lanes run in step for as long as the busiest needs. Fresh seeds after each piece keep a
        // replicate from depending on its neighbours.
        const auto reseed = [&] {
            for (std::size_t lane = 0; lane < block_.lanes; ++lane) {
                seed(lane, Key(splitters[lane].next()));
            }
        };
        std::vector<std::uint32_t> remaining(block_.lanes, size);
        for (std::uint32_t left = size; left > 0;) {
            const std::uint32_t piece = std::min(kPieceSize, left);
            for (std::size_t lane = 0; lane < block_.lanes; ++lane) {
                wanted_[lane] = static_cast<std::uint32_t>(binomial_variate(
                    splitters[lane], remaining[lane], static_cast<double>(piece) / left));
                remaining[lane] -= wanted_[lane];
            }
            draw_range(start + (size - left), piece);
            reseed();
            left -= piece;
        }
    }

    // Draws wanted_[lane] indices from start + [0, size) in each lane.
    void draw_range(std::uint32_t start, std::uint32_t size) {
        const auto [fewest, most] = std::minmax_element(wanted_, wanted_ + block_.lanes);
        const std::size_t full_rows = *fewest / 2, all_rows = (std::size_t{*most} + 1) / 2;
        for (std::size_t done = 0; done < all_rows;) {
            const std::size_t count = std::min(kBufferRows - used_, all_rows - done);
            kernels_.draw(generators_, block_.lanes, start, size, rows_ + used_, count);
            for (std::size_t row = std::max(done, full_rows); row < done + count; ++row) {
                blank_surplus(rows_[used_ + row - done], 2 * row);
            }
            done += count;
            used_ += count;
            if (used_ == kBufferRows) flush();
        }
    }

    void blank_surplus(DrawRow& row, std::size_t drawn_before) const {
        for (std::size_t lane = 0; lane < block_.lanes; ++lane) {
            const std::uint64_t pair = row.lane[lane];
            const std::uint64_t first = drawn_before < wanted_[lane] ? pair & 0xFFFFFFFF : filler_;
            const std::uint64_t second = drawn_before + 1 < wanted_[lane] ? pair >> 32 : filler_;
            row.lane[lane] = first | second << 32;
        }
    }

    void flush() {
        if (used_ > 0) consume_(rows_, used_);
        used_ = 0;
        if (++flushes_ % 1024 == 0) checkpoint();
    }

    const Block& block_;
    const Consumer& consume_;
    const Kernels& kernels_ = kernels();
    const std::uint64_t filler_;
    LaneGenerators generators_;
    DrawRow rows_[kBufferRows];
    std::uint32_t wanted_[kLanes];
    std::size_t used_ = 0, flushes_ = 0;
};

}  // namespace

void check_strata(const Strata& strata, std::size_t size) {
    if (size > kMaxSampleSize) {
        throw std::invalid_argument("a sample can hold at most 4,294,967,040 observations");
    }
    if (strata.size() < 2 || strata.front() != 0 || strata.back() != size ||
        !std::is_sorted(strata.begin(), strata.end())) {
        throw std::invalid_argument("the boundaries of the strata must rise from 0 to the size");
    }
}

void Block::draw(const Consumer& consume) const { Drawer(*this, consume).run(); }

void Block::write_indices(std::int64_t* out) const {
    const std::size_t size = strata.back();
    std::int64_t* next[kLanes];
    for (std::size_t lane = 0; lane < lanes; ++lane) next[lane] = out + lane * size;
    draw([&](const DrawRow* rows, std::size_t count) {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            std::int64_t* cursor = next[lane];
            for (std::size_t row = 0; row < count; ++row) {
                const std::uint64_t pair = rows[row].lane[lane];
                if ((pair & 0xFFFFFFFF) != size) *cursor++ = pair & 0xFFFFFFFF;
                if (pair >> 32 != size) *cursor++ = static_cast<std::int64_t>(pair >> 32);
            }
            next[lane] = cursor;
        }
    });
}

}  // namespace bootjack
