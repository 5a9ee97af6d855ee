#include "schemes/blocks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "numeric/elementary.hpp"
#include "schemes/draws.hpp"
#include "schemes/unit_sums.hpp"

namespace bootjack {
namespace {

// Longer blocks show the skewness as well, and bound the cost of a jackknife that has no sums.
constexpr std::size_t kMostUnits = 1000;

struct Run {
    std::uint32_t start, length;  // it may wrap round the end, once
};

// The length is 1 + floor(log u / log q), where q = 1 - 1 / mean. That is the same for all u in
// most of the equal cells of (0, 1), so those look it up.
class GeometricLengths {
   public:
    static constexpr std::uint32_t kRange = 1U << 31;

    void set_mean(double mean) {
        if (mean == mean_) return;
        const double q = 1 - 1 / (mean_ = mean);
        cells_.fill(q > 0 ? 0 : 1);
        scale_ = q > 0 ? 1 / portable::log(q) : 0;
        // Length k has the u from q^k to q^(k - 1). Once that is less than a cell, none is whole.
        double upper = kCells;
        for (std::uint16_t length = 1; upper * (1 - q) >= 1; ++length, upper *= q) {
            for (auto cell = static_cast<std::size_t>(std::ceil(upper * q));
                 cell < static_cast<std::size_t>(upper); ++cell)
                cells_[cell] = length;
        }
    }

    std::uint32_t operator()(std::uint32_t draw) const {
        const std::uint32_t known = cells_[draw / (kRange / kCells)];
        return known ? known : computed(draw);
    }

   private:
    static constexpr std::uint32_t kCells = 8192;

    std::uint32_t computed(std::uint32_t draw) const {
        const double length = 1 + portable::log((draw + 0.5) / kRange) * scale_;
        return static_cast<std::uint32_t>(std::min(length, static_cast<double>(kMaxSampleSize)));
    }

    double mean_ = 0, scale_ = 0;
    std::array<std::uint16_t, kCells> cells_;
};

// Running sums of the terms, term by term and twice round the series, so that a run's sum is a
// difference. Empty if far values would leave only their own rounding in those of the others.
std::vector<double> running_sums(Terms terms, std::size_t size) {
    std::vector<double> sums(terms.width * 2 * size);
    for (std::size_t k = 0; k < terms.width; ++k) {
        const auto term = [=](std::size_t i) { return terms.values[i * terms.width + k]; };
        double magnitude = 0, total = 0;
        for_each_index(size, [&](std::size_t i) { magnitude += std::abs(term(i)); });
        const double tiny = 0x1p-16 * magnitude / static_cast<double>(size);
        std::size_t nonzero = 0, lost = 0;
        for_each_index(size, [&](std::size_t i) {
            nonzero += term(i) != 0;
            lost += term(i) != 0 && std::abs(term(i)) < tiny;
        });
        if (2 * lost > nonzero) return {};
        for_each_index(2 * size, [&, out = &sums[k * 2 * size]](std::size_t i) {
            out[i] = total;
            total += term(i < size ? i : i - size);
        });
    }
    return sums;
}

// Rows, counts and sums all come from the same runs.
class Drawing final : public Drawer {
   public:
    explicit Drawing(BlockKind kind) : kind_(kind) {}

    void start(const Samples& samples) override {
        Drawer::start(samples);
        digests_.clear();
        tallies_.resize(samples.size());
        totals_.resize(samples.size());
        lengths_.resize(kind_ == BlockKind::stationary ? samples.size() : 0);
        for (std::size_t s = 0; s < samples.size(); ++s) {
            const double length = samples[s].block_length;
            if (!(length >= 1 && length <= static_cast<double>(samples[s].size())))
                throw std::invalid_argument("a block must have from one row to all of them");
            if (!lengths_.empty()) lengths_[s].set_mean(length);
            std::fill_n(totals_[s].lane, kLanes, static_cast<std::uint32_t>(samples[s].size()));
        }
    }

    void draw_rows(Key seed, std::uint64_t first, std::size_t lanes,
                   const Places& places) override {
        for (std::size_t s = 0; s < samples().size(); ++s) {
            const auto size = static_cast<Row>(samples()[s].size());
            Row* out[kLanes];
            for (std::size_t lane = 0; lane < lanes; ++lane)
                out[lane] = places(s, lane, samples()[s].size());
            for_each_run(seed, s, first, lanes, [&](std::size_t lane, Run* run, Run* end) {
                Row* next = out[lane];
                for (; run != end; ++run) {
                    for (Row row = run->start, last = row + run->length; row < last; ++row)
                        *next++ = row < size ? row : row - size;
                }
                out[lane] = next;
            });
        }
    }

    // A run adds one to the counts from its start and takes one off from its end, so the counts are
    // the running sums of those steps. A step may wrap round a byte, as the sum wraps back.
    const Counts* draw_counts(Key seed, std::uint64_t first) override {
        counts_.clear();
        for (std::size_t s = 0; s < samples().size(); ++s) {
            const std::size_t size = samples()[s].size();
            tallies_[s].resize(size + 1);
            CountRow* const rows = tallies_[s].data();
            std::memset(static_cast<void*>(rows), 0, (size + 1) * sizeof(CountRow));
            for_each_run(seed, s, first, kLanes, [=](std::size_t lane, Run* run, Run* end) {
                std::uint8_t* const steps = reinterpret_cast<std::uint8_t*>(rows) + lane;
                std::size_t wrapped = 0;
                for (; run != end; ++run) {
                    const std::size_t start = run->start, last = start + run->length;
                    wrapped += last >= size;
                    ++steps[start * kLanes];
                    --steps[(last >= size ? last - size : last) * kLanes];
                }
                steps[0] = static_cast<std::uint8_t>(steps[0] + wrapped);
            });
            // Counts below 8 add up to less than 128 in any span, as those of single draws do.
            counts_.push_back({rows, accumulate(rows, size) < 8 ? nullptr : &totals_[s]});
        }
        return counts_.data();
    }

    Sizes add_up(Key seed, std::uint64_t first, Terms terms, SumRow* sums) override {
        if (terms.width == 0) return nullptr;
        const Sample& sample = samples()[terms.sample];
        // Short runs of many terms are quicker as counts.
        if (static_cast<double>(terms.width) > 2 + sample.block_length / 4) return std::nullopt;
        const std::vector<double>& table =
            digests_.of(terms, [&] { return running_sums(terms, sample.size()); });
        if (table.empty()) return std::nullopt;
        for_each_run(seed, terms.sample, first, kLanes, [&](std::size_t lane, Run* runs, Run* end) {
            for (std::size_t k = 0; k < terms.width; ++k) {
                const double* const running = &table[k * 2 * sample.size()];
                double sum = sums[k].lane[lane];
                for (const Run* run = runs; run != end; ++run)
                    sum += running[std::size_t{run->start} + run->length] - running[run->start];
                sums[k].lane[lane] = sum;
            }
        });
        return nullptr;
    }

   private:
    // Turns steps into counts. Returns the bits that are set in any.
    static unsigned accumulate(CountRow* rows, std::size_t size) {
        // Eight bytes to a word: their low seven bits add without a carry, and the top by xor.
        constexpr std::uint64_t kTop = 0x8080808080808080;
        std::uint64_t counts[2] = {}, seen = 0;
        for (std::size_t i = 0; i < size; ++i) {
            std::uint64_t steps[2];
            std::memcpy(steps, rows[i].lane, sizeof steps);
            for (std::size_t half = 0; half < 2; ++half) {
                counts[half] = ((counts[half] & ~kTop) + (steps[half] & ~kTop)) ^
                               ((counts[half] ^ steps[half]) & kTop);
                seen |= counts[half];
            }
            std::memcpy(rows[i].lane, counts, sizeof counts);
        }
        for (unsigned shift = 32; shift >= 8; shift /= 2) seen |= seen >> shift;
        return seen & 0xFF;
    }

    // Calls visit(lane, begin, end) with the next runs of a lane, until each has all its rows.
    template <class Visit>
    void for_each_run(Key seed, std::size_t s, std::uint64_t first, std::size_t lanes,
                      Visit visit) const {
        const Kernels& kernel = kernels();
        const Sample& sample = samples()[s];
        const auto size = static_cast<std::uint32_t>(sample.size());
        const auto fixed = static_cast<std::uint32_t>(sample.block_length);
        const std::uint32_t choices = kind_ == BlockKind::moving ? size - fixed + 1 : size;
        // Enough for most resamples at one go. It is part of the definition of the stream.
        const double expected = size / sample.block_length,
                     ample = expected + (lengths_.empty() ? 0 : 2.5 * std::sqrt(expected));
        const std::size_t count = std::min(kDrawRows, static_cast<std::size_t>(ample / 2) + 1);
        LaneGenerators generators = seed_lanes(seed.child(s), first);
        DrawRow starts[kDrawRows], draws[kDrawRows];
        Run runs[2 * kDrawRows];
        std::array<std::uint32_t, kLanes> missing;
        missing.fill(size);
        for (std::size_t unfinished = lanes, calls = 1; unfinished > 0; ++calls) {
            if (calls % 1024 == 0) checkpoint();
            kernel.draw(generators, lanes, 0, choices, starts, count);
            if (!lengths_.empty())
                kernel.draw(generators, lanes, 0, GeometricLengths::kRange, draws, count);
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                if (missing[lane] == 0) continue;
                Run* end;
                if (lengths_.empty()) {
                    end = cut(starts, starts, lane, count, missing[lane], runs,
                              [=](std::uint32_t) { return fixed; });
                } else {
                    end = cut(starts, draws, lane, count, missing[lane], runs, lengths_[s]);
                }
                unfinished -= missing[lane] == 0;
                visit(lane, runs, end);
            }
        }
    }

    // Writes a lane's runs until the draws are used up, or no rows are missing.
    template <class Length>
    static Run* cut(const DrawRow* starts, const DrawRow* draws, std::size_t lane,
                    std::size_t count, std::uint32_t& missing, Run* out, const Length& length_of) {
        std::int64_t left = missing;
        const auto add = [&](std::uint64_t start, std::uint64_t draw) {
            const std::uint32_t length = length_of(static_cast<std::uint32_t>(draw));
            *out++ = {static_cast<std::uint32_t>(start), length};
            return (left -= length) > 0;
        };
        for (std::size_t row = 0; row < count; ++row) {
            const std::uint64_t start = starts[row].lane[lane], draw = draws[row].lane[lane];
            if (!add(start, draw) || !add(start >> 32, draw >> 32)) break;
        }
        if (left < 0) out[-1].length = static_cast<std::uint32_t>(out[-1].length + left);
        missing = static_cast<std::uint32_t>(std::max<std::int64_t>(left, 0));
        return out;
    }

    BlockKind kind_;
    std::vector<GeometricLengths> lengths_;  // by sample; empty if they are fixed
    Digests digests_;
    std::vector<Buffer<CountRow>> tallies_;
    std::vector<TotalRow> totals_;
};

}  // namespace

std::unique_ptr<Drawer> Blocks::drawer(bool) const { return std::make_unique<Drawing>(kind_); }

Units Blocks::units(const Samples& samples) const {
    Units found;
    for (const Sample& sample : samples) {
        const std::size_t size = sample.size(), before = found.count();
        const double whole = static_cast<double>(size) / std::max(sample.block_length, 1.0);
        const std::size_t count =
            std::clamp<std::size_t>(static_cast<std::size_t>(whole), 2, kMostUnits);
        found.groups.push_back(count);
        std::uint32_t* const units = found.owned.emplace_back(new std::uint32_t[size]).get();
        found.of_row.push_back(units);
        for_each_index(size, [&](std::size_t row) {
            units[row] = static_cast<std::uint32_t>(before + row * count / size);
        });
    }
    return found;
}

}  // namespace bootjack
