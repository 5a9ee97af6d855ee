#include "resample/multinomial.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// These two are part of the definition of the stream: changing them changes seeded results.
constexpr std::uint32_t kSmallestForPoisson = 64;
// How many standard deviations the Poisson total is aimed short. One block in twenty, at most,
// has a lane that overshoots all the same, and is drawn again.
constexpr double kShortfall = 2.75;

constexpr double kCells = 32768;
constexpr std::size_t kMostRememberedRows = 1 << 16;

PoissonCells cells_for(double mean) {
    PoissonCells cells{mean, std::exp(-mean), {}};
    double probability = cells.zero, bound = 0;
    for (std::size_t k = 0; k < PoissonCells::kBounds; ++k) {
        bound += std::floor(kCells * probability);
        cells.bound[k] = static_cast<std::uint16_t>(bound);
        probability *= mean / static_cast<double>(k + 1);
    }
    return cells;
}

}  // namespace

std::uint8_t poisson_remainder(std::uint64_t& spare, const PoissonCells& cells) {
    const double spare_cells = kCells - cells.bound[PoissonCells::kBounds - 1];
    double left = Generator::to_uniform(split_mix(spare)) * spare_cells, probability = cells.zero;
    for (std::uint8_t k = 0;; ++k) {
        const double share = kCells * probability;
        left -= k < PoissonCells::kBounds ? share - std::floor(share) : share;
        if (left <= 0 || share < 0x1p-50) return k;
        probability *= cells.mean / (k + 1);
    }
}

const CountRow* Multinomial::draw(Key sample, const Strata& strata, std::uint64_t first) {
    if (remembers_ && strata != remembered_strata_) {
        remembered_strata_ = strata;
        remembered_first_ = first;
        remembered_blocks_ = 0;
    }
    const std::size_t rows = strata.back() + kPoissonRows;
    const std::uint64_t block = (first - remembered_first_) / kLanes;
    if (block < remembered_blocks_) return &blocks_[block * rows];
    const std::size_t end = (remembered_blocks_ + 1) * rows;
    if (blocks_.size() < end) blocks_.resize(end);
    counts_ = &blocks_[end - rows];
    fill(sample, strata, first);
    remembered_blocks_ += remembers_ && block == remembered_blocks_ && end <= kMostRememberedRows;
    return counts_;
}

void Multinomial::fill(Key sample, const Strata& strata, std::uint64_t first) {
    LaneGenerators generators = seed_lanes(sample, first);
    for (std::size_t s = 0; s + 1 < strata.size(); ++s) {
        checkpoint_now_and_then(s);
        const std::uint32_t start = strata[s], size = strata[s + 1] - start;
        TotalRow missing;
        if (size < kSmallestForPoisson) {
            std::fill_n(&counts_[start], size, CountRow{});
            std::fill_n(missing.lane, kLanes, size);
        } else {
            while (!draw_poisson(generators, start, size, missing)) continue;
        }
        add_draws(generators, start, size, missing);
    }
    counts_[strata.back()] = {};
}

// False if some lane's total exceeds the size.
bool Multinomial::draw_poisson(LaneGenerators& generators, std::uint32_t start, std::uint32_t size,
                               TotalRow& missing) {
    const PoissonCells cells = cells_for(1 - kShortfall / std::sqrt(size));
    CountRow* const rows = &counts_[start];
    TotalRow total{};
    std::size_t filled = 0;
    for (std::size_t calls = 1; filled < size; ++calls) {
        if (calls % 1024 == 0) checkpoint();
        const std::size_t steps = std::min(kPoissonSteps, (size - filled - 1) / kPoissonRows + 1);
        CountRow sums[kPoissonRows];
        kernels_.poisson(generators, cells, rows + filled, steps, sums);
        for (const CountRow& row : sums) {
            for (std::size_t lane = 0; lane < kLanes; ++lane) total.lane[lane] += row.lane[lane];
        }
        filled += steps * kPoissonRows;
    }
    for (std::size_t surplus = size; surplus < filled; ++surplus) {
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            total.lane[lane] -= rows[surplus].lane[lane];
    }
    for (std::size_t lane = 0; lane < kLanes; ++lane) missing.lane[lane] = size - total.lane[lane];
    return *std::max_element(total.lane, total.lane + kLanes) <= size;
}

void Multinomial::add_draws(LaneGenerators& generators, std::uint32_t start, std::uint32_t size,
                            const TotalRow& wanted) {
    const std::size_t most = *std::max_element(wanted.lane, wanted.lane + kLanes);
    DrawRow rows[kDrawRows];
    for (std::size_t done = 0; done < most; done += 2 * kDrawRows) {
        const std::size_t draws = std::min(2 * kDrawRows, most - done);
        kernels_.draw(generators, kLanes, start, size, rows, (draws + 1) / 2);
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            if (wanted.lane[lane] <= done) continue;
            for_each_draw(rows, lane, std::min(draws, wanted.lane[lane] - done),
                          [counts = counts_, lane](std::size_t i) { ++counts[i].lane[lane]; });
        }
    }
}

}  // namespace bootjack
