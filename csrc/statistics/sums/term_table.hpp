// Any number of terms for each row of a sample, and their sums over the data and over resamples.
#pragma once

#include <cmath>

#include "runtime/pages.hpp"
#include "runtime/parallel.hpp"
#include "schemes/resamples.hpp"
#include "schemes/unit_sums.hpp"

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
          observations_(data.observations()),
          totals_(2 * width) {
        if (data.clusters) {
            add_up_clusters(data, write);
            find_totals(data.clusters->count(), width + 1);
            return;
        }
        terms.resize(size * width);
        prefer_huge_pages(terms);
        for_each_index(size, [&](std::size_t i) { write(i, &terms[i * width]); });
        find_totals(size, width, data.copies);
    }

    Sums of_all() const { return {observations_, totals_.data()}; }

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
    Buffer<double> terms;            // laid out as `Terms` says
    const SumRow* pooled = nullptr;  // if set, the sums of every block of resamples

   private:
    // The rows' own terms are never needed again, so they pass through a room that stays in cache.
    template <class Write>
    void add_up_clusters(Columns data, Write write) {
        constexpr std::size_t kRows = 512;
        terms.assign(data.clusters->count() * (width + 1), 0);
        Buffer<double> room(std::min(size, kRows) * width);
        for (std::size_t begin = 0; begin < size; begin += kRows) {
            checkpoint_now_and_then(begin + kRows - 1);
            const std::size_t rows = std::min(kRows, size - begin);
            for (std::size_t i = 0; i < rows; ++i) write(begin + i, &room[i * width]);
            add_by_unit(room.data(), width, data.cluster_of + begin, rows, terms.data());
        }
    }

    void find_totals(std::size_t rows, std::size_t stride, const double* copies = nullptr) {
        for (std::size_t k = 0; k < width; ++k) {
            double total = 0, lost = 0, magnitude = 0;
            for (std::size_t i = 0; i < rows; ++i) {
                checkpoint_now_and_then(i);
                // Knuth's two-sum keeps what each addition rounds away.
                const double term = terms[i * stride + k] * (copies ? copies[i] : 1),
                             after = total + term;
                const double added = after - total;
                lost += (total - (after - added)) + (term - added);
                total = after;
                magnitude += std::abs(term);
            }
            totals_[k] = total + lost;
            totals_[width + k] = magnitude;
        }
    }

    double observations_;
    std::vector<double> totals_;  // and then the sums of magnitudes
};

}  // namespace bootjack
