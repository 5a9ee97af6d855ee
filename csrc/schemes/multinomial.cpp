#include "schemes/multinomial.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "numeric/elementary.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// These two are part of the definition of the stream: changing them changes seeded results.
constexpr std::uint32_t kSmallestForPoisson = 64;
// How many standard deviations the Poisson total is aimed short. One block in twenty, at most,
// has a lane that overshoots all the same, and is drawn again.
constexpr double kShortfall = 2.75;

constexpr std::size_t kMostRememberedRows = 1 << 18;
constexpr int kColumnCells = 256, kCells = kColumnCells * PoissonCells::kColumns;

// Of N equally likely cells, count k gets floor(N p_k). The other R cells mean "draw again", in
// proportion to what rounding left, l_k = N p_k - floor(N p_k), or all of N p_k in the tail. The
// l_k add up to R, so P(k) = floor(N p_k) / N + (R / N) (l_k / R) = p_k: the table is exact.
//
// Each column takes what it can of the least mass, and is filled up from the greatest. That always
// has enough: the masses left never outnumber the columns left, so they average a column or more.
PoissonCells cells_for(double mean) {
    constexpr std::size_t kCounts = PoissonCells::kCounts;
    PoissonCells cells{};
    std::array<int, kCounts + 1> mass{};  // the last is the remainder's
    mass[kCounts] = kCells;
    double share = kCells * portable::exp(-mean), left_over = 0;
    for (std::size_t k = 0; k < std::size(cells.remainder); ++k) {
        const int whole = k < kCounts ? mass[k] = static_cast<int>(share) : 0;
        mass[kCounts] -= whole;
        cells.remainder[k] = left_over += share - whole;
        share *= mean / static_cast<double>(k + 1);
    }
    for (double& cumulative : cells.remainder) cumulative /= left_over;

    const auto count_of = [&](auto place) {
        return place == mass.end() - 1 ? PoissonCells::kRemainder
                                       : static_cast<std::uint8_t>(place - mass.begin());
    };
    for (std::size_t column = 0; column < PoissonCells::kColumns; ++column) {
        const auto least = std::min_element(
            mass.begin(), mass.end(), [](int a, int b) { return a > 0 && (b == 0 || a < b); });
        const int own = std::min(*least, kColumnCells);
        *least -= own;
        const auto most = std::max_element(mass.begin(), mass.end());
        *most -= kColumnCells - own;
        cells.top[column] = static_cast<std::uint8_t>(own - 1 - kColumnCells / 2);
        cells.own[column] = count_of(least);
        cells.alias[column] = count_of(most);
    }
    return cells;
}

}  // namespace

std::uint8_t poisson_remainder(std::uint64_t& spare, const PoissonCells& cells) {
    const double uniform = Generator::to_uniform(split_mix(spare));
    std::size_t count = 0;
    for (std::size_t k = 0; k < 8; ++k) count += uniform > cells.remainder[k];
    while (uniform > cells.remainder[count]) ++count;
    return static_cast<std::uint8_t>(count);
}

const CountRow* Multinomial::draw(Key sample, const Strata& strata, std::uint64_t first) {
    if (remembers_ && !std::equal(strata.begin(), strata.end(), remembered_strata_.begin(),
                                  remembered_strata_.end(), std::equal_to())) {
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
        std::fill_n(missing.lane, kLanes, size);
        if (size < kSmallestForPoisson) {
            std::fill_n(&counts_[start], size, CountRow{});
        } else {
            if (size != cells_size_)
                cells_ = cells_for(1 - kShortfall / std::sqrt(cells_size_ = size));
            while (!draw_poisson(generators, start, size, missing)) continue;
        }
        add_draws(generators, start, size, missing);
    }
    counts_[strata.back()] = {};
}

const CountRow* Multinomial::draw_some(Key sample, std::uint32_t size, const TotalRow& draws,
                                       std::uint64_t first) {
    if (blocks_.size() < size + kPoissonRows) blocks_.resize(size + kPoissonRows);
    counts_ = blocks_.data();
    LaneGenerators generators = seed_lanes(sample, first);
    TotalRow missing = draws;
    const double fewest = std::min(size, *std::min_element(draws.lane, draws.lane + kLanes));
    if (fewest < kSmallestForPoisson) {
        std::fill_n(counts_, size, CountRow{});
    } else {
        cells_ = cells_for((fewest - kShortfall * std::sqrt(fewest)) / size);
        cells_size_ = 0;
        while (!draw_poisson(generators, 0, size, missing)) continue;
    }
    add_draws(generators, 0, size, missing);
    counts_[size] = {};
    return counts_;
}

// Takes each lane's total from its missing draws; or is false, if some lane has too many.
bool Multinomial::draw_poisson(LaneGenerators& generators, std::uint32_t start, std::uint32_t size,
                               TotalRow& missing) {
    CountRow* const rows = &counts_[start];
    TotalRow total{};
    std::size_t filled = 0;
    for (std::size_t calls = 1; filled < size; ++calls) {
        if (calls % 1024 == 0) checkpoint();
        const std::size_t steps = std::min(kPoissonSteps, (size - filled - 1) / kPoissonRows + 1);
        CountRow sums[kPoissonRows / 2];
        kernels_.poisson(generators, cells_, rows + filled, steps, sums);
        for (const CountRow& row : sums) {
            for (std::size_t lane = 0; lane < kLanes; ++lane) total.lane[lane] += row.lane[lane];
        }
        filled += steps * kPoissonRows;
    }
    for (std::size_t surplus = size; surplus < filled; ++surplus) {
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            total.lane[lane] -= rows[surplus].lane[lane];
    }
    if (!std::equal(total.lane, total.lane + kLanes, missing.lane, std::less_equal())) return false;
    for (std::size_t lane = 0; lane < kLanes; ++lane) missing.lane[lane] -= total.lane[lane];
    return true;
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
