// A way of resampling. To add one, implement `Scheme` and `Drawer` in a file beside this one.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "data/sample.hpp"
#include "random/generator.hpp"
#include "simd/kernels.hpp"

namespace bootjack {

using Row = std::int64_t;  // NumPy's index type, so that Python can use rows where they are drawn
// Gives room for the `size` rows that one resample takes from a sample.
using Places = std::function<Row*(std::size_t sample, std::size_t lane, std::size_t size)>;

// How often each of kLanes resamples holds each row of a sample, followed by a row of zeros.
struct Counts {
    const CountRow* rows;
    // Null if they are as even as the counts of independent draws: they add up to the number of
    // rows, and to less than 128 in any kSpan rows.
    const TotalRow* totals;
};

// `width` numbers for each row of a sample, which last as long as its series is being drawn. With
// clusters they are already added up: `width` sums for each cluster, and then its number of rows.
struct Terms {
    std::size_t sample, width = 0;
    const double* values = nullptr;
};

// Of kLanes resamples, or null if they are all the sample's. Empty if the drawer has no answer.
using Sizes = std::optional<const TotalRow*>;

// What the jackknife leaves out in turn.
struct Units {
    std::vector<std::size_t> groups;  // how many lie in each part that is resampled on its own
    // By sample, the unit of each row. Empty if each row is a unit.
    std::vector<const std::uint32_t*> of_row = {};
    std::vector<std::shared_ptr<std::uint32_t[]>> owned = {};  // those that the samples lack
    std::vector<double> copies = {};  // of each, if they are the rows of frequency tables

    std::size_t count() const;
};

// One thread's means of drawing. A resample depends only on the seed and its number.
class Drawer {
   public:
    virtual ~Drawer() = default;
    // Turns to a series, which must last until the next.
    virtual void start(const Samples& samples) { samples_ = &samples; }
    // Writes the rows of the resamples first, ..., first + lanes - 1, for up to kLanes lanes.
    virtual void draw_rows(Key seed, std::uint64_t first, std::size_t lanes,
                           const Places& places) = 0;
    // For each sample, the counts of kLanes resamples from a multiple of kLanes. By default the
    // rows are counted; a scheme may know a quicker way to the same distribution.
    virtual const Counts* draw_counts(Key seed, std::uint64_t first);
    // A fast path for those same resamples: sums the terms into zeroed rows, without any counts.
    virtual Sizes add_up(Key, std::uint64_t /*first*/, Terms, SumRow*) { return std::nullopt; }

   protected:
    const Samples& samples() const { return *samples_; }

    std::vector<Counts> counts_;

   private:
    struct Tallied {
        Buffer<Row> rows;
        std::vector<CountRow> counts;
        TotalRow totals;
    };

    const Samples* samples_ = nullptr;
    std::vector<Tallied> tallied_;
};

class Scheme {
   public:
    virtual ~Scheme() = default;
    // With `remembers`, successive series have one seed, so their draws may be reused.
    virtual std::unique_ptr<Drawer> drawer(bool remembers) const = 0;
    // By default the rows, stratum by stratum.
    virtual Units units(const Samples& samples) const;
    // Whether every row is drawn on its own, from its stratum. Only then do the shortcuts hold:
    // order statistics without a resample, sums shared between series, and samples taken apart.
    virtual bool is_independent() const { return false; }
};

}  // namespace bootjack
