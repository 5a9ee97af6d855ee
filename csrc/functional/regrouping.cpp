#include "functional/regrouping.hpp"

namespace bootjack {
namespace {

// Two of Lemire's unbiased bounded integers from each word.
class IndexStream {
   public:
    explicit IndexStream(Key key) : generator_(key) {}

    std::uint32_t below(std::uint32_t size) {
        for (;;) {
            is_fresh_ = !is_fresh_;
            word_ = is_fresh_ ? generator_.next() : word_ >> 32;
            const std::uint64_t product = (word_ & 0xFFFFFFFF) * size;
            const auto low = static_cast<std::uint32_t>(product);
            if (low >= size || low >= (0U - size) % size)
                return static_cast<std::uint32_t>(product >> 32);
        }
    }

   private:
    Generator generator_;
    std::uint64_t word_ = 0;
    bool is_fresh_ = false;
};

}  // namespace

const std::uint32_t* Regrouping::rows(const std::vector<CurveGroup>& groups, std::size_t size,
                                      std::size_t first, std::size_t length,
                                      std::vector<std::uint32_t>& room) const {
    if (scheme == Regroup::table) return table + first * size;
    room.resize(length * size);
    const auto n = static_cast<std::uint32_t>(size);
    for (std::size_t resample = 0; resample < length; ++resample) {
        IndexStream stream(key.child(first + resample));
        std::uint32_t* const out = &room[resample * size];
        if (scheme == Regroup::within_groups) {
            std::uint32_t start = 0;
            for (const CurveGroup& group : groups) {
                const std::uint32_t members = group.size;
                for (std::uint32_t i = 0; i < members; ++i)
                    out[start + i] = start + stream.below(members);
                start += members;
            }
        } else if (scheme == Regroup::pooled) {
            for (std::uint32_t i = 0; i < n; ++i) out[i] = stream.below(n);
        } else if (scheme == Regroup::signs) {
            for (std::uint32_t i = 0; i < n; ++i) out[i] = i + n * stream.below(2);
        } else {
            for (std::uint32_t i = 0; i < n; ++i) {
                const std::uint32_t other = stream.below(i + 1);
                out[i] = out[other];
                out[other] = i;
            }
        }
    }
    return room.data();
}

}  // namespace bootjack
