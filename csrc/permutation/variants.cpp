#include <algorithm>
#include <stdexcept>

#include "permutation/bit_rows.hpp"
#include "permutation/schemes.hpp"

namespace bootjack {
namespace {

struct Layout {
    std::uint32_t size, variants;
    Numbering numbering;
};

class Picking final : public Drawer {
   public:
    explicit Picking(Layout layout) : layout_(layout) {
        std::fill_n(totals_.lane, kLanes, layout.size);
    }

    void start(const Samples& samples) override {
        if (samples.size() != 1 ||
            samples[0].size() != std::size_t{layout_.size} * layout_.variants)
            throw std::invalid_argument("the one sample must hold every variant");
        Drawer::start(samples);
    }

    void draw_rows(Key seed, std::uint64_t first, std::size_t lanes,
                   const Places& places) override {
        const std::size_t size = layout_.size;
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            const std::uint64_t number = first + lane;
            if (lane == 0 || number % kLanes == 0) pick(seed, number / kLanes);
            Row* const out = places(0, lane, size);
            for (std::size_t i = 0; i < size; ++i)
                out[i] = static_cast<Row>(picked_[i].lane[number % kLanes] * size + i);
        }
    }

    const Counts* draw_counts(Key seed, std::uint64_t first) override {
        const std::size_t size = layout_.size;
        pick(seed, first / kLanes);
        rows_.resize(size * layout_.variants + 1);
        for (std::size_t variant = 0; variant < layout_.variants; ++variant) {
            const auto own = static_cast<std::uint8_t>(variant);
            const CountRow* const picked = picked_.data();
            CountRow* const out = &rows_[variant * size];
            for (std::size_t i = 0; i < size; ++i) {
                CountRow row = picked[i];
                for (std::uint8_t& count : row.lane) count = count == own;
                out[i] = row;
            }
        }
        counts_ = {{rows_.data(), &totals_}};
        return counts_.data();
    }

   private:
    void pick(Key seed, std::uint64_t block) {
        const auto [size, variants, numbering] = layout_;
        picked_.resize(size);
        Generator generator(seed.child(0).child(block));
        if (numbering.is_exact()) {
            for (std::size_t lane = 0; lane < kLanes; ++lane) {
                std::uint64_t rank = numbering.rank(block * kLanes + lane);
                for (CountRow& row : picked_)
                    row.lane[lane] = static_cast<std::uint8_t>(take_digit(rank, variants));
            }
        } else if (variants == 2) {
            for (std::size_t i = 0; i < size; i += 8) {
                BitRows bits;
                for (std::uint64_t& word : bits.word) word = generator.next();
                unpack(&bits, std::min<std::size_t>(8, size - i), &picked_[i]);
            }
        } else {
            for (CountRow& row : picked_) {
                for (std::uint8_t& variant : row.lane)
                    variant = static_cast<std::uint8_t>(draw_below(generator, variants));
            }
        }
        for (std::size_t i = 0; block == 0 && i < size; ++i) picked_[i].lane[0] = 0;
    }

    Layout layout_;
    std::vector<CountRow> picked_, rows_;
    TotalRow totals_;
};

class OneVariantEach final : public Scheme {
   public:
    explicit OneVariantEach(Layout layout) : layout_(layout) {}

    std::unique_ptr<Drawer> drawer(bool) const override {
        return std::make_unique<Picking>(layout_);
    }

   private:
    Layout layout_;
};

}  // namespace

std::unique_ptr<Scheme> one_variant_each(std::uint32_t size, std::uint32_t variants,
                                         Numbering numbering) {
    if (variants < 1 || variants > 256) throw std::invalid_argument("a variant must fit in a byte");
    return std::make_unique<OneVariantEach>(Layout{size, variants, numbering});
}

}  // namespace bootjack
