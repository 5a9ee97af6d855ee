// The Mersenne Twister (Matsumoto and Nishimura 1998), seeded and scaled as R does it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace bootjack::r {

class Twister {
   public:
    static constexpr std::size_t kWords = 624;
    using Words = std::array<std::uint32_t, kWords>;

    // The state after set.seed(seed).
    explicit Twister(std::uint32_t seed);
    // `used` words of the state have been consumed. Throws unless the state is a valid one.
    Twister(const Words& words, std::size_t used);

    const Words& words() const { return words_; }
    std::size_t used() const { return used_; }

    std::uint32_t next() {
        if (used_ == kWords) advance();
        return outputs_[used_++];
    }

    // In the open interval (0, 1).
    double uniform() {
        const std::uint32_t word = next();
        return word ? word * 0x1p-32 : 0.5 * 2.328306437080797e-10;
    }

    std::uint32_t sixteen_bits() { return next() >> 16; }

    void discard(std::uint64_t count);

   private:
    void advance();
    void temper();

    Words words_, outputs_;
    std::size_t used_ = kWords;
};

}  // namespace bootjack::r
