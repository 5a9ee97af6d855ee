// Any number of terms for each row of a sample, and their sums over the data and over resamples.
#pragma once

#include <cmath>

#include "runtime/pages.hpp"
#include "runtime/parallel.hpp"
#include "schemes/resamples.hpp"

namespace bootjack {

// The sums of the terms over `count` rows.
struct Sums {
    double count;
    const double* first;
    std::size_t stride = 1;

    double operator[](std::size_t term) const { return first[term * stride]; }
};

struct TermTable {
    // write(i, place) gives the terms of row i.
    template <class Write>
    TermTable(Columns data, std::size_t term_count, Write write)
        : sample(data.sample),
          size(data.size),
          width(term_count),
          terms(size * width),
          totals_(2 * width) {
        prefer_huge_pages(terms);
        for_each_index(size, [&](std::size_t i) { write(i, &terms[i * width]); });
        for (std::size_t k = 0; k < width; ++k) {
            double total = 0, lost = 0, magnitude = 0;
            for (std::size_t i = 0; i < size; ++i) {
                checkpoint_now_and_then(i);
                // Knuth's two-sum keeps what each addition rounds away.
                const double term = terms[i * width + k], after = total + term;
                const double added = after - total;
                lost += (total - (after - added)) + (term - added);
                total = after;
                magnitude += std::abs(term);
            }
            totals_[k] = total + lost;
            totals_[width + k] = magnitude;
        }
    }

    Sums of_all() const { return {static_cast<double>(size), totals_.data()}; }

    // Writes the sums without row i. False if that row dominates one, which leaves only rounding.
    // At most one row can dominate each sum.
    bool without(std::size_t i, double* sums) const {
        bool dominates = false;
        for (std::size_t k = 0; k < width; ++k) {
            const double term = terms[i * width + k];
            sums[k] = totals_[k] - term;
            dominates |= std::abs(term) > (1 - 0x1p-10) * totals_[width + k];
        }
        return !dominates;
    }

    // A row of sums for each term, and the sizes of the resamples unless they are all the sample's.
    std::pair<const SumRow*, const TotalRow*> of_each(Resamples& resamples,
                                                      std::vector<SumRow>& room) const {
        if (pooled) return {pooled + resamples.first() / kLanes * width, nullptr};
        room.assign(width, SumRow{});
        if (const Sizes sizes = resamples.add_up({sample, width, terms.data()}, room.data()))
            return {room.data(), *sizes};
        const Counts counts = resamples.counts(sample);
        in_stretches(size, [&](std::size_t begin, std::size_t end) {
            kernels().weigh_terms(&terms[begin * width], width, counts.rows + begin, end - begin,
                                  room.data());
        });
        return {room.data(), counts.totals};
    }

    std::size_t sample, size, width;
    Buffer<double> terms;
    const SumRow* pooled = nullptr;  // if set, the sums of every block of resamples

   private:
    std::vector<double> totals_;  // and then the sums of magnitudes
};

}  // namespace bootjack
