// The default stream. Every replicate has its own generator, keyed by seed, sample and replicate
// number, so that no result depends on how the work is divided.
#pragma once

#include <cstdint>

namespace bootjack {

constexpr std::uint64_t kGoldenGamma = 0x9E3779B97F4A7C15;

// One step of SplitMix64 (Steele, Lea and Flood 2014).
inline std::uint64_t split_mix(std::uint64_t& state) {
    std::uint64_t z = (state += kGoldenGamma);
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
    return z ^ (z >> 31);
}

// A node in a tree of unrelated streams: Key(seed).child(sample).child(replicate).
class Key {
   public:
    explicit Key(std::uint64_t seed) : value_(split_mix(seed)) {}
    Key child(std::uint64_t number) const { return Key(value_ + number * kGoldenGamma); }
    std::uint64_t value() const { return value_; }

   private:
    std::uint64_t value_;
};

// xoshiro256++ (Blackman and Vigna 2021).
class Generator {
   public:
    explicit Generator(Key key) {
        std::uint64_t seed = key.value();
        for (auto& word : state_) word = split_mix(seed);
    }

    std::uint64_t next() {
        const std::uint64_t word = rotate(state_[0] + state_[3], 23) + state_[0];
        const std::uint64_t shifted = state_[1] << 17;
        state_[2] ^= state_[0];
        state_[3] ^= state_[1];
        state_[1] ^= state_[2];
        state_[0] ^= state_[3];
        state_[2] ^= shifted;
        state_[3] = rotate(state_[3], 45);
        return word;
    }

    // In the open interval (0, 1).
    double uniform() { return to_uniform(next()); }

    static double to_uniform(std::uint64_t word) {
        return (static_cast<double>(static_cast<std::int64_t>(word >> 12)) + 0.5) * 0x1p-52;
    }

   private:
    static std::uint64_t rotate(std::uint64_t a, int k) { return (a << k) | (a >> (64 - k)); }

    std::uint64_t state_[4];
};

}  // namespace bootjack
