// The bootstrap of a series that stays in its chunks: three passes over each, and a conclusion.
// What a pass finds in one chunk is small, and merges with what it found in others.
#pragma once

#include "evaluation/jackknife.hpp"
#include "split/ledger.hpp"

namespace bootjack {

// Some rows of one sample. Those with a NaN are left out.
struct Chunk {
    std::vector<std::size_t> widths;  // of every sample
    std::size_t sample, number;
    std::vector<StridedColumn> columns;
    std::size_t size;
};

// What the first pass found in all the chunks.
struct Plan {
    // By sample: the rows that come before each chunk, and then all of them.
    std::vector<std::vector<std::uint64_t>> bounds;
    std::vector<Sketch> sketches;
};

// The leave-one-out values of one output, less its estimate.
struct Changes {
    void merge(Changes other);
    JackknifeGroup in_unit(double other_unit) const;

    double largest = 0;
    JackknifeGroup moments;  // in the unit that is near the largest
};

std::vector<Sketch> survey(const Statistic& statistic, const Chunk& chunk);

std::vector<TermSums> add_up(const Statistic& statistic, const Chunk& chunk, const Plan& plan,
                             std::uint64_t seed, std::size_t resamples);

// It reads only the totals of the sums.
std::vector<Changes> leave_out(const Statistic& statistic, const Chunk& chunk, const Plan& plan,
                               const std::vector<TermSums>& sums);

// Writes an estimate and a row of replicates for each output. Returns what was noted about those.
Status conclude(const Statistic& statistic, const std::vector<std::size_t>& widths,
                const Plan& plan, const std::vector<TermSums>& sums, std::size_t resamples,
                double* estimates, double* replicates);

JackknifeSummary summarize_changes(const std::vector<Changes>& by_sample, AccelerationKind kind);

}  // namespace bootjack
