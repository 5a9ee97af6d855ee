// The shortcut for the MAD and for tables: order statistics that are drawn only when asked for.
//
// A resample of sorted data is sorted[floor(n u)] for n uniforms u. Given the uniforms of ranks
// l < r, that of rank k between them is u_l + (u_r - u_l) Beta(k - l, r - k). So any ranks, asked
// for in any order, have exactly their joint bootstrap distribution, at a cost that ignores n.
#pragma once

#include <algorithm>
#include <vector>

#include "random/variates.hpp"
#include "statistics/ranks/ordered.hpp"

namespace bootjack {

// `Sorted` has a size, and gives the value of a rank.
template <class Sorted>
class BridgedResample final : public Ordered {
   public:
    explicit BridgedResample(const Sorted& sorted)
        : sorted_(sorted), known_{{0, 0.0, 0}, {sorted.size() + 1, 1.0, 0}} {}

    void restart(Key key) {
        generator_ = Generator(key);
        known_.resize(2);
        known_[1].left = 0;
    }

    std::size_t size() const override { return sorted_.size(); }

    double at(std::size_t rank) override {
        const double position = uniform_at(rank + 1) * static_cast<double>(size());
        return sorted_[std::min(static_cast<std::size_t>(position), size() - 1)];
    }

   private:
    struct Known {
        std::size_t rank;  // from 1
        double uniform;
        std::size_t left;  // the index of the next lower rank that is known
    };

    double uniform_at(std::size_t rank) {
        std::size_t above = 1;
        while (known_[known_[above].left].rank >= rank) above = known_[above].left;
        const std::size_t below = known_[above].left, right_rank = known_[above].rank;
        const double low = known_[below].uniform, high = known_[above].uniform;
        if (right_rank == rank) return high;
        const double share =
            beta_variate(generator_, static_cast<double>(rank - known_[below].rank),
                         static_cast<double>(right_rank - rank));
        known_[above].left = known_.size();
        Known& added = known_.emplace_back();
        added.rank = rank;
        added.left = below;
        return added.uniform = std::min(low + share * (high - low), high);
    }

    const Sorted& sorted_;
    Generator generator_{Key(0)};
    std::vector<Known> known_;
};

}  // namespace bootjack
