#include "r/lecuyer.hpp"

#include <algorithm>
#include <cstddef>
#include <stdexcept>

#include "r/seeding.hpp"

namespace bootjack::r {
namespace {

// Some number of steps of one recurrence, as a matrix on its three words (L'Ecuyer, Simard, Chen
// and Kelton 2002).
class Steps {
   public:
    using Triple = std::array<std::uint64_t, 3>;

    Steps(std::uint64_t modulus, const Triple& coefficients)
        : modulus_(modulus), rows_{{{0, 1, 0}, {0, 0, 1}, coefficients}} {}

    void double_up() {
        const auto rows = rows_;
        for (std::size_t j = 0; j < 3; ++j) {
            const Triple column = {rows[0][j], rows[1][j], rows[2][j]};
            for (std::size_t i = 0; i < 3; ++i) rows_[i][j] = dot(rows[i], column);
        }
    }

    void apply(std::uint32_t* words) const {
        const Triple before = {words[0], words[1], words[2]};
        for (std::size_t i = 0; i < 3; ++i)
            words[i] = static_cast<std::uint32_t>(dot(rows_[i], before));
    }

   private:
    std::uint64_t dot(const Triple& a, const Triple& b) const {
        return (a[0] * b[0] % modulus_ + a[1] * b[1] % modulus_ + a[2] * b[2] % modulus_) %
               modulus_;
    }

    std::uint64_t modulus_;
    std::array<Triple, 3> rows_;
};

bool is_state(const std::uint32_t* three, std::uint64_t modulus) {
    const std::uint32_t largest = *std::max_element(three, three + 3);
    return largest > 0 && largest < modulus;
}

}  // namespace

Lecuyer::Lecuyer(std::uint32_t seed) {
    Seeding seeding(seed);
    for (std::uint32_t& word : words_) {
        do word = seeding.next();
        while (word >= kSecondModulus);
    }
}

Lecuyer::Lecuyer(const Words& words) : words_(words) {
    if (!is_state(&words[0], kFirstModulus) || !is_state(&words[3], kSecondModulus)) {
        throw std::invalid_argument(
            "each half of the state in .Random.seed must be below its modulus, and not all zeros");
    }
}

void Lecuyer::discard(std::uint64_t count, int doublings) {
    const auto skip = [=](Steps steps, std::uint32_t* words) {
        for (int i = 0; i < doublings; ++i) steps.double_up();
        for (std::uint64_t left = count; left; left >>= 1, steps.double_up()) {
            if (left & 1) steps.apply(words);
        }
    };
    skip({kFirstModulus, {kFirstModulus - kFirstLag3, kFirstLag2, 0}}, &words_[0]);
    skip({kSecondModulus, {kSecondModulus - kSecondLag3, 0, kSecondLag1}}, &words_[3]);
}

}  // namespace bootjack::r
