// The sums of one table of terms, over the data and over each resample, in some of the chunks.
#pragma once

#include <stdexcept>

#include "statistics/sums/term_table.hpp"

namespace bootjack {

struct TermSums {
    std::size_t width() const { return totals.size(); }

    void start(std::size_t terms, std::size_t blocks) {
        if (width() > 0) return;
        totals.resize(terms);
        lost.resize(terms);
        sums.resize(blocks * (terms + 1), SumRow{});
    }

    // Knuth's two-sum keeps what each addition rounds away.
    static void add(double& total, double& rest, double term) {
        const double after = total + term, added = after - total;
        rest += (total - (after - added)) + (term - added);
        total = after;
    }

    void add_rows(const double* terms, std::size_t rows) {
        for (std::size_t k = 0, step = width(); k < step; ++k) {
            double total = totals[k], rest = lost[k];
            for (std::size_t i = 0; i < rows; ++i) add(total, rest, terms[i * step + k]);
            totals[k] = total, lost[k] = rest;
        }
    }

    void add_resamples(std::uint64_t first, const SumRow* more, const TotalRow& sizes) {
        SumRow* const own = &sums[place_of(first)];
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            for (std::size_t k = 0; k < width(); ++k) own[k].lane[lane] += more[k].lane[lane];
            own[width()].lane[lane] += sizes.lane[lane];
        }
    }

    void merge(const TermSums& other) {
        if (other.width() == 0) return;
        start(other.width(), other.sums.size() / (other.width() + 1));
        if (other.width() != width() || other.sums.size() != sums.size())
            throw std::invalid_argument("the chunks did not give the same sums");
        for (std::size_t k = 0; k < width(); ++k) {
            add(totals[k], lost[k], other.totals[k]);
            lost[k] += other.lost[k];
        }
        for (std::size_t row = 0; row < sums.size(); ++row) {
            for (std::size_t lane = 0; lane < kLanes; ++lane)
                sums[row].lane[lane] += other.sums[row].lane[lane];
        }
    }

    std::vector<double> of_all() const {
        std::vector<double> all = totals;
        for (std::size_t k = 0; k < width(); ++k) all[k] += lost[k];
        return all;
    }

    // A row that dominates a total has pushed the others into `lost`, so they survive its removal.
    void without(const double* terms, double* rest) const {
        for (std::size_t k = 0; k < width(); ++k) rest[k] = (totals[k] - terms[k]) + lost[k];
    }

    const SumRow* of_block(std::uint64_t first) const { return &sums.at(place_of(first)); }
    Sums of_resample(std::uint64_t first, std::size_t lane) const {
        const SumRow* const block = of_block(first);
        return {block[width()].lane[lane], reinterpret_cast<const double*>(block) + lane, kLanes};
    }

    std::size_t place_of(std::uint64_t first) const { return first / kLanes * (width() + 1); }

    std::vector<double> totals, lost;
    std::vector<SumRow> sums;  // for each block of resamples: each term, and then the rows drawn
};

}  // namespace bootjack
