#include "statistics/sums/pooled_sums.hpp"

namespace bootjack {
namespace {

constexpr std::size_t kMostDraws = 1 << 22, kFewestColumns = 12;
// `weigh_terms` adds wider tables in another order.
constexpr std::size_t kWidest = 2;

}  // namespace

void PooledSums::supply(Key sample, const Strata& strata, std::size_t count,
                        const std::vector<TermTable*>& tables) {
    const std::size_t size = strata.back(), blocks = (count + kLanes - 1) / kLanes;
    std::size_t total = 0;
    for (const TermTable* table : tables) total += table->width <= kWidest ? table->width : 0;
    if (total < kFewestColumns || size > kLongest || (size + kLanes) * count > kMostDraws) return;
    if (strata != strata_) list_picks(sample, strata, blocks);
    if (size * largest_count_ > UINT16_MAX) return;
    sums_.resize(total * blocks);
    std::vector<Column> columns;
    for (TermTable* table : tables) {
        if (table->width > kWidest) continue;
        SumRow* const sums = sums_.data() + columns.size() * blocks;
        table->pooled = sums;
        for (std::size_t k = 0; k < table->width; ++k)
            columns.push_back({table->terms.data() + k, sums + k, table->width});
    }
    for (std::size_t first = 0; first < total; first += kLanes)
        sum(&columns[first], std::min(kLanes, total - first), blocks);
}

// Row 0 of the multiples is zero, and pads the shorter lists of each pair of replicates.
void PooledSums::list_picks(Key sample, const Strata& strata, std::size_t blocks) {
    const std::size_t size = strata.back();
    Multinomial source;
    strata_.clear();
    picks_.assign((size + 3) * blocks * kLanes, 0);
    starts_.assign(1, 0);
    largest_count_ = 1;
    for (std::size_t block = 0; block < blocks; ++block) {
        const CountRow* const counts = source.draw(sample, strata, block * kLanes);
        for (std::size_t pair = 0; pair < kLanes; pair += 2) {
            std::uint32_t end = starts_.back();
            for (std::uint32_t turn = 0; turn < 4; ++turn) {
                std::uint32_t next = starts_.back() + turn;
                for (std::size_t i = turn % 2; i < size; i += 2) {
                    const std::size_t drawn = counts[i].lane[pair + turn / 2];
                    largest_count_ = std::max(largest_count_, drawn);
                    picks_[next] =
                        static_cast<std::uint16_t>((drawn > 0) * ((drawn - 1) * size + i + 1));
                    next += 4 * (drawn > 0);
                }
                end = std::max(end, next - turn);
            }
            starts_.push_back(end);
        }
    }
    strata_ = strata;
}

void PooledSums::sum(const Column* columns, std::size_t count, std::size_t blocks) {
    const std::size_t size = strata_.back();
    multiples_.resize(1 + size * largest_count_);
    multiples_[0] = {};
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const Column& column = columns[std::min(lane, count - 1)];
        for (std::size_t i = 0; i < size; ++i)
            multiples_[1 + i].lane[lane] = column.terms[i * column.width];
    }
    for (std::size_t drawn = 2; drawn <= largest_count_; ++drawn) {
        for (std::size_t i = 1; i <= size; ++i) {
            SumRow row = multiples_[i];
            for (double& term : row.lane) term *= static_cast<double>(drawn);
            multiples_[(drawn - 1) * size + i] = row;
        }
    }
    const Kernels& kernel = kernels();
    for (std::size_t block = 0; block < blocks; ++block) {
        SumRow by_replicate[kLanes];
        kernel.add_picks(multiples_.data(), picks_.data(), &starts_[block * kLanes / 2],
                         by_replicate);
        for (std::size_t c = 0; c < count; ++c) {
            SumRow& out = columns[c].sums[block * columns[c].width];
            for (std::size_t lane = 0; lane < kLanes; ++lane)
                out.lane[lane] = by_replicate[lane].lane[c];
        }
    }
}

}  // namespace bootjack
