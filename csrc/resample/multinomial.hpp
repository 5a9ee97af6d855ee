// Resamples as counts of how often each observation was drawn.
//
// Independent Poisson counts, given their total t, are exactly the counts of t uniform draws. So
// every observation gets a Poisson count with a mean a little below 1, which vectorizes and runs
// through memory in order, and only the few draws still missing are made one by one.
#pragma once

#include "resample/draws.hpp"
#include "runtime/buffer.hpp"

namespace bootjack {

class Multinomial {
   public:
    explicit Multinomial(std::size_t largest_size) : counts_(largest_size + kPoissonRows) {}

    // The counts of the replicates first, ..., first + kLanes - 1, followed by a row of zeros. The
    // lanes share their random bits, so `first` must be a multiple of kLanes for a replicate to be
    // the same however it is reached.
    const CountRow* draw(Key sample, const Strata& strata, std::uint64_t first);

   private:
    bool draw_poisson(LaneGenerators& generators, std::uint32_t start, std::uint32_t size,
                      TotalRow& missing);
    void add_draws(LaneGenerators& generators, std::uint32_t start, std::uint32_t size,
                   const TotalRow& wanted);

    const Kernels& kernels_ = kernels();
    Buffer<CountRow> counts_;
};

}  // namespace bootjack
