#include <numeric>
#include <stdexcept>

#include "permutation/schemes.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

class Reordered final : public Scheme {
   public:
    Reordered(Lengths strata, Numbering numbering)
        : strata_(std::move(strata)),
          size_(std::accumulate(strata_.begin(), strata_.end(), std::size_t{})),
          numbering_(numbering) {}

    std::unique_ptr<Drawer> drawer(bool) const override {
        return std::make_unique<Shuffling>(*this);
    }

   private:
    // Fisher and Yates's shuffle. Each order comes from just one sequence of choices, so the digits
    // of a rank can stand in for the random ones.
    template <class Choose>
    void shuffle(Row* out, Choose choose) const {
        std::size_t first = 0;
        for (const std::uint32_t size : strata_) {
            Row* const rows = out + first;
            for (std::uint32_t i = 0; i < size; ++i) {
                checkpoint_now_and_then(i);
                const std::uint64_t other = i - choose(i + 1);
                rows[i] = 0;  // it is read next if it stays in place
                rows[i] = rows[other];
                rows[other] = static_cast<Row>(first + i);
            }
            first += size;
        }
    }

    void order(Key key, std::uint64_t number, std::uint64_t& rank, Row* out) const {
        if (numbering_.is_exact() || number == 0)
            return shuffle(out, [&](std::uint32_t radix) { return take_digit(rank, radix); });
        shuffle(out, [generator = Generator(key.child(number))](std::uint32_t bound) mutable {
            return draw_below(generator, bound);
        });
    }

    class Shuffling final : public Drawer {
       public:
        explicit Shuffling(const Reordered& scheme) : scheme_(scheme) {}

        void start(const Samples& samples) override {
            for (const Sample& sample : samples) {
                if (sample.size() != scheme_.size_)
                    throw std::invalid_argument("the strata must span each sample");
            }
            Drawer::start(samples);
        }

        // The others' orders are drawn relative to the first sample's, which comes last.
        void draw_rows(Key seed, std::uint64_t first, std::size_t lanes,
                       const Places& places) override {
            const std::size_t size = scheme_.size_, others = samples().size() - 1;
            relative_.resize(others * size);
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                const std::uint64_t number = first + lane;
                std::uint64_t rank = scheme_.numbering_.rank(number);
                for (std::size_t s = 0; s < others; ++s)
                    scheme_.order(seed.child(s), number, rank, &relative_[s * size]);
                Row* const leading = places(0, lane, size);
                scheme_.order(seed.child(others), number, rank, leading);
                for (std::size_t s = 0; s < others; ++s) {
                    Row* const out = places(s + 1, lane, size);
                    const Row* const relative = &relative_[s * size];
                    for (std::size_t i = 0; i < size; ++i) out[i] = relative[leading[i]];
                }
            }
        }

       private:
        const Reordered& scheme_;
        Buffer<Row> relative_;
    };

    Lengths strata_;
    std::size_t size_;
    Numbering numbering_;
};

}  // namespace

std::unique_ptr<Scheme> reordered(Lengths strata, Numbering numbering) {
    return std::make_unique<Reordered>(std::move(strata), numbering);
}

}  // namespace bootjack
