// A uniform subset of a given size needs no shuffle. Toss a coin for each row, with any bias, and
// then add or remove uniformly chosen rows until the size is right. No step favours any row, so all
// subsets of that size are equally likely. With about the right bias only O(sqrt n) rows change,
// and the coins come 64 to a word.
#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "permutation/bit_rows.hpp"
#include "permutation/schemes.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

constexpr std::size_t kRememberedBytes = 1 << 24;

struct Stratum {
    Lengths shares;
    std::vector<std::size_t> rising;  // the samples, by their shares
    std::uint32_t first_row, size;
    std::size_t first_bits;
    std::uint64_t arrangements;  // if they are enumerated
};

// The chance `numerator` / 2^digits. Going up its binary digits, OR with a fair bit takes a chance
// p to (1 + p) / 2, and AND takes it to p / 2.
struct Coin {
    Coin(std::uint64_t wanted, std::uint64_t among) {
        // More digits would save fewer corrections than they cost.
        while (digits < 10 && (std::uint64_t{1} << 2 * digits) < among) ++digits;
        numerator = (wanted << digits) / among;
        for (; digits > 0 && numerator % 2 == 0; --digits) numerator /= 2;
    }

    std::uint64_t toss(Generator& generator) const {
        std::uint64_t heads = 0;
        for (unsigned digit = 0; digit < digits; ++digit)
            heads = numerator >> digit & 1 ? heads | generator.next() : heads & generator.next();
        return heads;
    }

    unsigned digits = 1;
    std::uint64_t numerator;
};

std::uint64_t ones_by_byte(std::uint64_t word) {
    word -= word >> 1 & 0x55 * kEachByte;
    word = (word & 0x33 * kEachByte) + (word >> 2 & 0x33 * kEachByte);
    return (word + (word >> 4)) & 0x0F * kEachByte;
}

// Moves `wanted` of the `among` free rows of a stratum to `chosen`, in every lane.
void choose(Generator& shared, std::uint32_t size, std::uint32_t wanted, std::uint32_t among,
            BitRows* free, BitRows* chosen) {
    Generator generator = shared;  // a copy can stay in registers
    const Coin coin(wanted, among);
    const std::size_t length = bit_rows_for(size);
    std::uint32_t counts[kLanes] = {};
    constexpr std::size_t kMostInAByte = 31;
    for (std::size_t begin = 0; begin < length; begin += kMostInAByte) {
        if (begin > 0 && begin % (1024 * kMostInAByte) == 0) checkpoint();
        BitRows ones{};
        for (std::size_t at = begin; at < std::min(begin + kMostInAByte, length); ++at) {
            for (std::size_t w = 0; w < kLanes / 8; ++w) {
                chosen[at].word[w] = coin.toss(generator) & free[at].word[w];
                ones.word[w] += ones_by_byte(chosen[at].word[w]);
            }
        }
        for (std::size_t lane = 0; lane < kLanes; ++lane) counts[lane] += ones.lanes()[lane];
    }
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const bool has_surplus = counts[lane] > wanted;
        for (auto left = has_surplus ? counts[lane] - wanted : wanted - counts[lane]; left > 0;) {
            const std::uint32_t row = draw_below(generator, size);
            const bool is_free = has_bit(free, row, lane), is_chosen = has_bit(chosen, row, lane);
            const bool moves = is_free & (is_chosen == has_surplus);
            flip_bit(chosen, row, lane, moves);
            left -= moves;
        }
    }
    for (std::size_t at = 0; at < length; ++at) {
        for (std::size_t w = 0; w < kLanes / 8; ++w) free[at].word[w] ^= chosen[at].word[w];
    }
    shared = generator;
}

class Regrouped final : public Scheme {
   public:
    Regrouped(std::vector<Lengths> shares, Numbering numbering) : numbering_(numbering) {
        if (shares.empty() || shares[0].empty()) throw std::invalid_argument("there are no rows");
        sizes_.resize(shares[0].size());
        for (Lengths& of_stratum : shares) add(std::move(of_stratum));
    }

    std::unique_ptr<Drawer> drawer(bool remembers) const override {
        return std::make_unique<Dealing>(*this, remembers);
    }

   private:
    void add(Lengths shares) {
        const std::uint64_t size = std::accumulate(shares.begin(), shares.end(), std::uint64_t{});
        if (shares.size() != sizes_.size() || size == 0 || rows_ + size > kMaxSampleSize)
            throw std::invalid_argument("each stratum must have rows, and a share for each sample");
        std::vector<std::size_t> rising(shares.size());
        std::iota(rising.begin(), rising.end(), 0);
        std::stable_sort(rising.begin(), rising.end(),
                         [&](std::size_t a, std::size_t b) { return shares[a] < shares[b]; });
        // The multinomial coefficient, a row at a time. It never falls on the way.
        std::uint64_t arrangements = 1, placed = 0;
        for (auto s = rising.rbegin(); numbering_.is_exact() && s != rising.rend(); ++s) {
            for (std::uint64_t own = 1; own <= shares[*s]; ++own) {
                arrangements = arrangements * ++placed / own;
                if (arrangements > numbering_.total)
                    throw std::invalid_argument("there are more arrangements than their total");
            }
        }
        for (std::size_t s = 0; s < shares.size(); ++s) sizes_[s] += shares[s];
        strata_.push_back({std::move(shares), std::move(rising), rows_,
                           static_cast<std::uint32_t>(size), length_, arrangements});
        rows_ += strata_.back().size;
        length_ += bit_rows_for(size);
    }

    // Writes, sample after sample, the bits of the rows that each gets in a block of resamples.
    void deal(Key seed, std::uint64_t block, BitRows* bits) const {
        if (numbering_.is_exact()) {
            std::fill_n(bits, sizes_.size() * length_, BitRows{});
            for (std::size_t lane = 0; lane < kLanes; ++lane)
                enumerate(numbering_.rank(block * kLanes + lane), lane, bits);
            return;
        }
        Generator generator(seed.child(0).child(block));
        for_each_index(strata_.size(),
                       [&](std::size_t s) { deal_stratum(strata_[s], generator, bits); });
        if (block == 0) leave_as_given(bits);
    }

    // The largest sample gets what is left, so a free row is never long in the finding.
    void deal_stratum(const Stratum& stratum, Generator& generator, BitRows* bits) const {
        const auto of = [&](std::size_t s) { return bits + s * length_ + stratum.first_bits; };
        BitRows* const free = of(stratum.rising.back());
        std::memset(free, 0xFF, stratum.size / 8 * sizeof(BitRows));
        if (stratum.size % 8)
            std::memset(free + stratum.size / 8, (1 << stratum.size % 8) - 1, sizeof(BitRows));
        std::uint32_t among = stratum.size;
        for (std::size_t i = 0; i + 1 < sizes_.size(); ++i) {
            const std::size_t s = stratum.rising[i];
            choose(generator, stratum.size, stratum.shares[s], among, free, of(s));
            among -= stratum.shares[s];
        }
    }

    void leave_as_given(BitRows* bits) const {
        for (std::size_t at = 0; at < sizes_.size() * length_; ++at) bits[at].lanes()[0] = 0;
        for (const Stratum& stratum : strata_) {
            for (std::size_t s = 0, row = 0; s < sizes_.size(); ++s) {
                for (const std::size_t end = row + stratum.shares[s]; row < end; ++row)
                    flip_bit(bits + s * length_ + stratum.first_bits, row, 0);
            }
        }
    }

    // In dictionary order. Of m arrangements of r rows, m * c / r give the first row to a sample
    // that has c places left.
    void enumerate(std::uint64_t number, std::size_t lane, BitRows* bits) const {
        Lengths left;
        for (const Stratum& stratum : strata_) {
            std::uint64_t among = stratum.arrangements, rank = take_digit(number, among);
            left = stratum.shares;
            for (std::uint32_t row = 0; row < stratum.size; ++row) {
                std::size_t s = 0;
                std::uint64_t own;
                for (; rank >= (own = among * left[s] / (stratum.size - row)); ++s) rank -= own;
                among = own;
                --left[s];
                flip_bit(bits + s * length_ + stratum.first_bits, row, lane);
            }
        }
    }

    class Dealing final : public Drawer {
       public:
        Dealing(const Regrouped& scheme, bool remembers)
            : scheme_(scheme),
              each_(scheme.sizes_.size() * scheme.length_),
              slots_(remembers ? kRememberedBytes / (sizeof(BitRows) * each_) + 1 : 1) {}

        void start(const Samples& samples) override {
            const auto is_pooled = [&](const Sample& one) { return one.size() == scheme_.rows_; };
            if (samples.size() != scheme_.sizes_.size() ||
                !std::all_of(samples.begin(), samples.end(), is_pooled))
                throw std::invalid_argument("each sample must hold the pooled rows");
            Drawer::start(samples);
        }

        void draw_rows(Key seed, std::uint64_t first, std::size_t lanes,
                       const Places& places) override {
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                const std::uint64_t number = first + lane;
                const BitRows* const bits = dealt(seed, number / kLanes);
                Generator generator(seed.child(1).child(number));
                for (std::size_t s = 0; s < scheme_.sizes_.size(); ++s) {
                    Row* out = places(s, lane, scheme_.sizes_[s]);
                    for (const Stratum& stratum : scheme_.strata_) {
                        const std::uint32_t share = stratum.shares[s];
                        const BitRows* const own = bits + s * scheme_.length_ + stratum.first_bits;
                        for (std::size_t row = 0, found = 0; found < share; ++row) {
                            out[found] = static_cast<Row>(stratum.first_row + row);
                            found += has_bit(own, row, number % kLanes);
                        }
                        // A function may depend on the order within a sample.
                        const bool shuffles = number > 0 && !scheme_.numbering_.is_exact();
                        for (std::uint32_t i = 1; shuffles && i < share; ++i)
                            std::swap(out[i], out[draw_below(generator, i + 1)]);
                        out += share;
                    }
                }
            }
        }

        const Counts* draw_counts(Key seed, std::uint64_t first) override {
            const std::size_t count = scheme_.sizes_.size(), stride = scheme_.rows_ + 1;
            if (counts_.empty()) {
                rows_.resize(count * stride);
                totals_.resize(count);
                for (std::size_t s = 0; s < count; ++s) {
                    std::fill_n(totals_[s].lane, kLanes, scheme_.sizes_[s]);
                    counts_.push_back({&rows_[s * stride], &totals_[s]});
                }
            }
            const BitRows* const bits = dealt(seed, first / kLanes);
            for (std::size_t s = 0; s < count; ++s) {
                for (const Stratum& stratum : scheme_.strata_)
                    unpack(bits + s * scheme_.length_ + stratum.first_bits, stratum.size,
                           &rows_[s * stride + stratum.first_row]);
            }
            return counts_.data();
        }

       private:
        const BitRows* dealt(Key seed, std::uint64_t block) {
            if (held_.empty()) earliest_ = block;
            const std::size_t slot = std::min<std::uint64_t>(block - earliest_, slots_ - 1);
            if (slot >= held_.size()) {
                held_.resize(slot + 1, {0, ~std::uint64_t{}});
                bits_.resize(held_.size() * each_);
            }
            if (const std::pair wanted(seed.value(), block); held_[slot] != wanted) {
                scheme_.deal(seed, block, &bits_[slot * each_]);
                held_[slot] = wanted;
            }
            return &bits_[slot * each_];
        }

        const Regrouped& scheme_;
        std::size_t each_, slots_;
        std::uint64_t earliest_ = 0;
        std::vector<std::pair<std::uint64_t, std::uint64_t>> held_;  // each slot's seed and block
        std::vector<BitRows> bits_;
        std::vector<CountRow> rows_;
        std::vector<TotalRow> totals_;
    };

    Numbering numbering_;
    std::vector<Stratum> strata_;
    Lengths sizes_;
    std::uint32_t rows_ = 0;
    std::size_t length_ = 0;  // of one sample's bits
};

}  // namespace

std::unique_ptr<Scheme> regrouped(std::vector<Lengths> shares, Numbering numbering) {
    return std::make_unique<Regrouped>(std::move(shares), numbering);
}

}  // namespace bootjack
