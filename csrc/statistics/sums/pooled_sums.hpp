// Sums over the resamples that many short series share, with vector lanes across the series.
//
// A count is then the same in every lane, so zeros are skipped and the rest pick a multiple that
// was computed once. The additions are those of `weigh_terms`, so no bit of a result changes.
#pragma once

#include "schemes/multinomial.hpp"
#include "statistics/sums/term_table.hpp"

namespace bootjack {

class PooledSums {
   public:
    static constexpr std::size_t kLongest = 2000;

    // Sets the sums of those tables for which it pays; they last until the next call. The key and
    // the count must be the same in every call.
    void supply(Key sample, const Strata& strata, std::size_t count,
                const std::vector<TermTable*>& tables);

   private:
    struct Column {
        const double* terms;
        SumRow* sums;
        std::size_t width;
    };

    void list_picks(Key sample, const Strata& strata, std::size_t blocks);
    void sum(const Column* columns, std::size_t count, std::size_t blocks);

    Strata strata_;
    std::size_t largest_count_ = 0;
    std::vector<std::uint16_t> picks_;   // rows of `multiples_`, as `add_picks` reads them
    std::vector<std::uint32_t> starts_;  // of the picks of each pair of replicates
    Buffer<SumRow> multiples_, sums_;    // by count and observation; by table, block and term
};

}  // namespace bootjack
