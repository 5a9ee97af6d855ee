// Resamples as counts of how often each observation was drawn.
//
// Independent Poisson counts, given their total t, are exactly the counts of t uniform draws. So
// every observation gets a Poisson count with a mean a little below 1, which vectorizes and runs
// through memory in order, and only the few draws still missing are made one by one.
#pragma once

#include "runtime/buffer.hpp"
#include "schemes/draws.hpp"

namespace bootjack {

class Multinomial {
   public:
    // Series of one shape have the same counts, so with `remembers` they are drawn only once, as
    // far as they fit in cache. The sample's key must then be the same in every call.
    explicit Multinomial(bool remembers = false) : remembers_(remembers) {}

    // The counts of the replicates first, ..., first + kLanes - 1, followed by a row of zeros. The
    // lanes share their random bits, so `first` must be a multiple of kLanes for a replicate to be
    // the same however it is reached.
    const CountRow* draw(Key sample, const Strata& strata, std::uint64_t first);
    // The same of `size` rows, from which each lane makes its own number of draws. These must be
    // the rows' share of a larger resample, or a count may overflow. It must not remember.
    const CountRow* draw_some(Key sample, std::uint32_t size, const TotalRow& draws,
                              std::uint64_t first);

   private:
    void fill(Key sample, const Strata& strata, std::uint64_t first);
    bool draw_poisson(LaneGenerators& generators, std::uint32_t start, std::uint32_t size,
                      TotalRow& missing);
    void add_draws(LaneGenerators& generators, std::uint32_t start, std::uint32_t size,
                   const TotalRow& wanted);

    const Kernels& kernels_ = kernels();
    bool remembers_;
    Strata remembered_strata_;
    std::uint64_t remembered_first_ = 0;
    std::size_t remembered_blocks_ = 0;
    PoissonCells cells_{};
    std::uint32_t cells_size_ = 0;  // of the stratum that they suit
    Buffer<CountRow> blocks_;
    CountRow* counts_ = nullptr;  // the block being filled
};

}  // namespace bootjack
