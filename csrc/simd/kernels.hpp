// The hot loops, as a table of functions with one instance per instruction set.
//
// Work is laid out in 16 lanes, a replicate in each, whatever the width of the vectors. Every lane
// sees the same operations in the same order at any width, which makes results bit-identical.
#pragma once

#include <cstddef>
#include <cstdint>

#ifdef __GNUC__
#define BOOTJACK_ALWAYS_INLINE inline __attribute__((always_inline))
#else
#define BOOTJACK_ALWAYS_INLINE __forceinline
#endif

namespace bootjack {

// Replicates handled side by side.
constexpr std::size_t kLanes = 16;
// Sorted positions between two checkpoints of the cumulative counts.
constexpr std::size_t kSpan = 16;

// One xoshiro256++ state per lane, and a SplitMix64 state that replaces its rejected draws, so
// that a rejection never puts the lanes out of step.
struct LaneGenerators {
    alignas(64) std::uint64_t state[4][kLanes];
    std::uint64_t spare[kLanes];
};

// Two successive draws of every lane: the first in the low half of a word, the second in the high.
struct DrawRow {
    alignas(64) std::uint64_t lane[kLanes];
};

// How often each lane drew one observation. A byte is enough: the chance that a uniform resample
// passes 127, even summed over a span, is below 1e-60.
struct CountRow {
    alignas(16) std::uint8_t lane[kLanes];
};

// The rows of counts that one step of `poisson` fills, and the most steps in one call.
constexpr std::size_t kPoissonRows = 16;
constexpr std::size_t kPoissonSteps = 16;

// A Poisson distribution laid over 16 columns of 256 equal cells, as in Walker's alias method. The
// cells of a column up to `top`, as signed bytes, give its own count, and the rest its alias. A few
// give kRemainder, and stand for all the probability that whole cells cannot hold.
struct PoissonCells {
    static constexpr std::size_t kColumns = 16, kCounts = 7;
    static constexpr std::uint8_t kRemainder = 0x80;
    alignas(16) std::uint8_t top[kColumns], own[kColumns], alias[kColumns];
    double remainder[24];  // the cumulative distribution, given kRemainder
};

struct TotalRow {
    alignas(64) std::uint32_t lane[kLanes];
};

struct SumRow {
    alignas(64) double lane[kLanes];
};

// A row in sorted order.
struct SortedRow {
    std::uint32_t row;
    std::uint32_t tag : 31, ends_tie : 1;
};

// Doubled and centred ranks: the draws below a value less those above it.
struct RankRow {
    alignas(64) std::int32_t lane[kLanes];
};

// The running sums of the sweeps in concordance.hpp. `tied` counts within the current tie.
struct ClassSweep {
    SumRow all, positives, tied, before, sum;
};
struct RankSweep {
    SumRow lower_end, tied, tied_x, xx, xy, yy;
};

// Marsaglia and Tsang's constants for a gamma variate whose shape is at least 1.
struct GammaShape {
    double d, c;
    bool is_exponential;
};

struct Extent {
    double lowest, highest, sum;
};
struct Powers {
    double second, third, fourth;
};

struct Beyond {
    std::size_t below, above;
};

// A cell of a two-way design, with its number of observations.
struct Cell {
    std::uint32_t row, column;
    double size;
};

// Curves are stored in panels of up to kPanelStrips strips of columns, row by row.
constexpr std::size_t kStrip = 8, kPanelStrips = 4, kCrossed = 4;
struct Strip {
    alignas(64) double lane[kStrip];
};

struct CurveGroup {
    std::uint32_t size;
    double inverse_size, weight;
};

struct PanelJob {
    const Strip* panel;
    std::size_t strips;
    const Strip* weights;  // of the columns, or null
    const Strip* floors;   // with weights: the least that a column's spread counts as
    const CurveGroup* groups;
    std::size_t group_count, size;
    double inverse_size;  // or 0, to measure the means from zero and not from their own mean
};

// Partial results of functional/resampler.hpp, to be combined across the lanes.
struct Tally {
    Strip first, second;
};

struct Kernels {
    const char* name;
    // Lane i gets the generator of child first + i of the key with this value.
    void (*seed)(std::uint64_t sample, std::uint64_t first, LaneGenerators& generators);
    // Fills `count` rows with `scale` times uniform order statistics, from the count + 1 gaps.
    void (*order_statistics)(LaneGenerators& generators, const GammaShape* gaps, std::size_t count,
                             double scale, SumRow* rows);
    // The sum is of scale * (value - first value). If a value is NaN, so is it, and the rest mean
    // nothing.
    Extent (*extent)(const double* values, std::size_t size, double scale);
    // Sums of powers of scale * (value - centre).
    Powers (*powers)(const double* values, std::size_t size, double scale, double centre);
    // How many are below `low`, and how many above `high`.
    Beyond (*count_beyond)(const double* values, std::size_t size, double low, double high);
    // Copies sign * value where that is at most `cut`, and returns how many. `out` has room for
    // all.
    std::size_t (*copy_below)(const double* values, std::size_t size, double sign, double cut,
                              double* out);
    // Packs the values below the pivot at the front and the others in `rest`, both in their order.
    // Returns how many are below. `rest` has room for all.
    std::size_t (*split)(double* values, std::size_t size, double pivot, double* rest);
    // Fills the first `lanes` lanes (at least) of `count` rows with draws from start + [0, size).
    void (*draw)(LaneGenerators& generators, std::size_t lanes, std::uint32_t start,
                 std::uint32_t size, DrawRow* rows, std::size_t count);
    // Fills steps * kPoissonRows rows with independent counts, and `sums` with half a step's rows
    // that add up to the same totals.
    void (*poisson)(LaneGenerators& generators, const PoissonCells& cells, CountRow* rows,
                    std::size_t steps, CountRow* sums);
    // Fills 2 * pairs rows with independent standard normal variates.
    void (*normals)(LaneGenerators& generators, SumRow* rows, std::size_t pairs);
    // Adds count * term over a table with `width` terms for each observation.
    void (*weigh_terms)(const double* table, std::size_t width, const CountRow* counts,
                        std::size_t size, SumRow* sums);
    // Each of kLanes lists of picks adds the picked rows into two sums in turn, and then those.
    // Lists are interleaved in pairs, two picks at a time, and `starts` has the start of each pair.
    void (*add_picks)(const SumRow* rows, const std::uint16_t* picks, const std::uint32_t* starts,
                      SumRow* sums);
    // `Frame::mean` of each sum. False if `Frame::mean_cancels` for any.
    bool (*means)(const double* sums, std::size_t count, double size, double centre, double unit,
                  double* out);
    // Reads counts in the given order. running[i] counts the draws in i's span up to and including
    // position i; totals[s] counts those before span s, starting from the given totals[0].
    void (*cumulate)(const CountRow* counts, const std::uint32_t* order, std::size_t spans,
                     CountRow* running, TotalRow* totals);
    // The position of each lane's rank among those counts.
    void (*find_ranks)(const CountRow* running, const TotalRow* totals, std::size_t spans,
                       const TotalRow& ranks, TotalRow& positions);
    // Sums of count * z and count * z^2 within each span.
    void (*span_sums)(const CountRow* running, const double* z, std::size_t spans, SumRow* linear,
                      SumRow* quadratic);
    // Adds the counts of some rows.
    void (*add_counts_of)(const CountRow* counts, const std::uint32_t* rows, std::size_t size,
                          TotalRow& total);
    // A tag is 1 for a positive, and picks the counts. To the sum, each positive adds the precision
    // at its tie, or else the draws before that tie and the draws through it.
    void (*sweep_classes)(const CountRow* const* counts, const SortedRow* order, std::size_t size,
                          bool of_precision, ClassSweep& state);
    // Writes the rank of each tie that ends, and returns the place for the next. `lower_end` is the
    // rank of a value just below the current tie, so starts at minus the resample's size.
    RankRow* (*centre_ranks)(const CountRow* counts, const SortedRow* order, std::size_t size,
                             RankRow& lower_end, RankRow& tied, RankRow* ranks);
    // Sums the products of ranks: x, which the tags pick, and y, which follows from the order.
    void (*sweep_ranks)(const CountRow* counts, const SortedRow* order, std::size_t size,
                        const RankRow* ranks, RankSweep& state);
    // A cell's mean is its row's effect + its column's + sd * noise. Adds size * mean to the sums
    // of both, and size * mean^2 to `squares`. In `effects` and `sums`, the columns follow the
    // rows.
    void (*add_cells)(const Cell* cells, const double* sd, const SumRow* noise, std::size_t count,
                      std::size_t rows, const SumRow* effects, SumRow* sums, SumRow& squares);
    // Adds to sums[i] the products of the panel's columns with column i of `others`, for i <
    // kCrossed.
    void (*cross_panel)(const Strip* panel, std::size_t strips, std::size_t rows,
                        const double* others, std::size_t stride, Strip* const* sums);
    // Adds a panel to the tallies of `count` resamples, and writes their ratios unless that is
    // null.
    void (*tally_panel)(const PanelJob& job, const std::uint32_t* indices, std::size_t count,
                        Tally* tallies, Strip* ratios);
};

// The table in use: the widest that the processor supports, unless `use_kernels` chose another.
const Kernels& kernels();
// Throws std::invalid_argument if this build or processor lacks the named instruction set.
void use_kernels(const char* name);
// The i-th supported table, narrowest first, or null past the last.
const Kernels* supported_kernels(std::size_t i);

// The kernels' rare cases, which advance `spare`. They are defined out of line, so that no copy
// built for a wider instruction set can be linked in their place.
std::uint32_t redraw(std::uint64_t& spare, std::uint32_t size);
double settle_gamma(std::uint64_t& spare, const GammaShape& shape, double normal, double uniform);
std::uint8_t poisson_remainder(std::uint64_t& spare, const PoissonCells& cells);

}  // namespace bootjack
