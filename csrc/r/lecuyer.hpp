// The combined multiple recursive generator MRG32k3a (L'Ecuyer 1999), seeded as R does it.
#pragma once

#include <array>
#include <cstdint>

namespace bootjack::r {

class Lecuyer {
   public:
    // The last three values of each of the two recurrences, oldest first.
    using Words = std::array<std::uint32_t, 6>;

    // The state after set.seed(seed).
    explicit Lecuyer(std::uint32_t seed);
    // Throws unless the state is a valid one.
    explicit Lecuyer(const Words& words);

    const Words& words() const { return words_; }

    // In the open interval (0, 1).
    double uniform() {
        const auto& w = words_;
        // Subtracting a word from its modulus negates it, and keeps the sums unsigned.
        const auto x = static_cast<std::uint32_t>(
            (kFirstLag2 * w[1] + kFirstLag3 * (kFirstModulus - w[0])) % kFirstModulus);
        const auto y = static_cast<std::uint32_t>(
            (kSecondLag1 * w[5] + kSecondLag3 * (kSecondModulus - w[3])) % kSecondModulus);
        words_ = {w[1], w[2], x, w[4], w[5], y};
        const std::uint64_t combined = x + (x > y ? 0 : kFirstModulus) - y;
        return static_cast<double>(combined) * (1.0 / (kFirstModulus + 1));
    }

    std::uint32_t sixteen_bits() { return static_cast<std::uint32_t>(uniform() * 0x1p16); }

    // Skips count * 2^doublings uniforms, in logarithmic time.
    void discard(std::uint64_t count, int doublings = 0);

   private:
    static constexpr std::uint64_t kFirstModulus = 4294967087, kSecondModulus = 4294944443;
    static constexpr std::uint64_t kFirstLag2 = 1403580, kFirstLag3 = 810728;
    static constexpr std::uint64_t kSecondLag1 = 527612, kSecondLag3 = 1370589;

    Words words_;
};

}  // namespace bootjack::r
