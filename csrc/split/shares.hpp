// How many of a resample's draws fall in each chunk, and on which of its rows.
//
// Of k uniform draws from some rows, a binomial number fall in a given part of them, and within
// each part they are again uniform. Dividing over and over therefore gives exactly the multinomial.
#pragma once

#include "random/variates.hpp"
#include "schemes/multinomial.hpp"
#include "schemes/scheme.hpp"

namespace bootjack {

inline std::uint64_t draws_in_part(Key key, std::uint64_t draws, std::uint64_t part,
                                   std::uint64_t rows) {
    if (part == rows) return draws;
    Generator generator(key);
    return binomial_variate(generator, draws,
                            static_cast<double>(part) / static_cast<double>(rows));
}

// For each resample. The chunks are halved again and again, and every chunk below a division finds
// the same variate there, so each needs only its own path and no word from the others.
inline std::vector<std::uint64_t> draws_in_chunk(Key key, const std::uint64_t* bounds,
                                                 std::size_t chunks, std::size_t chunk,
                                                 std::size_t resamples) {
    std::vector<std::uint64_t> draws(resamples, bounds[chunks] - bounds[0]);
    for (std::size_t begin = 0, end = chunks; end - begin > 1;) {
        const std::size_t middle = (begin + end) / 2;
        for (std::size_t b = 0; b < resamples; ++b) {
            checkpoint_now_and_then(b);
            const std::uint64_t left =
                draws_in_part(key.child(middle).child(b), draws[b], bounds[middle] - bounds[begin],
                              bounds[end] - bounds[begin]);
            draws[b] = chunk < middle ? left : draws[b] - left;
        }
        (chunk < middle ? end : begin) = middle;
    }
    return draws;
}

// The resamples of one chunk, a piece after another. The other samples have no rows here.
class Shares final : public Scheme {
   public:
    // `draws` is by resample, for whole blocks.
    Shares(std::size_t sample, std::uint64_t rows, std::vector<std::uint64_t> draws)
        : sample_(sample), rows_left_(rows), left_(std::move(draws)), own_(left_.size() / kLanes) {}

    // Gives the next rows their share of the draws that are left.
    void advance(Key key, std::uint64_t rows) {
        if (rows > rows_left_) throw std::invalid_argument("the chunk has grown since its survey");
        for (std::size_t b = 0; b < left_.size(); ++b) {
            const std::uint64_t draws = draws_in_part(key.child(b), left_[b], rows, rows_left_);
            own_[b / kLanes].lane[b % kLanes] = static_cast<std::uint32_t>(draws);
            left_[b] -= draws;
        }
        rows_left_ -= rows;
    }

    std::unique_ptr<Drawer> drawer(bool) const override { return std::make_unique<Drawing>(*this); }

   private:
    class Drawing final : public Drawer {
       public:
        explicit Drawing(const Shares& shares) : shares_(shares) {}

        void draw_rows(Key, std::uint64_t, std::size_t, const Places&) override {
            throw std::logic_error("only the counts of a chunk are drawn");
        }
        const Counts* draw_counts(Key seed, std::uint64_t first) override {
            counts_.assign(samples().size(), {&no_counts_, &no_draws_});
            const auto rows = static_cast<std::uint32_t>(samples()[shares_.sample_].size());
            if (rows == 0) return counts_.data();
            const TotalRow& draws = shares_.own_[first / kLanes];
            counts_[shares_.sample_] = {source_.draw_some(seed, rows, draws, first), &draws};
            return counts_.data();
        }

       private:
        const Shares& shares_;
        Multinomial source_;
        CountRow no_counts_{};
        TotalRow no_draws_{};
    };

    std::size_t sample_;
    std::uint64_t rows_left_;
    std::vector<std::uint64_t> left_;
    std::vector<TotalRow> own_;  // of the current piece
};

}  // namespace bootjack
