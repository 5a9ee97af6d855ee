// The order-statistic shortcut: a resample whose order statistics are drawn only when asked for.
//
// A resample of sorted data is sorted[floor(n u)] for n uniforms u. Given the uniforms of ranks
// l < r, that of rank k between them is u_l + (u_r - u_l) Beta(k - l, r - k). So any ranks, asked
// for in any order, have exactly their joint bootstrap distribution, at a cost that ignores n.
#pragma once

#include <algorithm>
#include <vector>

#include "random/variates.hpp"
#include "resample/ordered.hpp"

namespace bootjack {

class BridgedResample final : public Ordered {
   public:
    explicit BridgedResample(const std::vector<double>& sorted) : sorted_(sorted) {}

    void restart(Key key) {
        generator_ = Generator(key);
        known_.assign({{0, 0.0}, {size() + 1, 1.0}});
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
    };

    double uniform_at(std::size_t rank) {
        auto right = known_.end() - 1;
        while ((right - 1)->rank >= rank) --right;
        if (right->rank == rank) return right->uniform;
        const Known left = *(right - 1);
        const double share = beta_variate(generator_, static_cast<double>(rank - left.rank),
                                          static_cast<double>(right->rank - rank));
        const double uniform = left.uniform + share * (right->uniform - left.uniform);
        return known_.insert(right, {rank, std::min(uniform, right->uniform)})->uniform;
    }

    const std::vector<double>& sorted_;
    Generator generator_{Key(0)};
    std::vector<Known> known_;
};

}  // namespace bootjack
