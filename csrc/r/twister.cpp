#include "r/twister.hpp"

#include <algorithm>
#include <stdexcept>

#include "r/seeding.hpp"
#include "runtime/parallel.hpp"

namespace bootjack::r {

Twister::Twister(std::uint32_t seed) {
    Seeding seeding(seed);
    seeding.next();  // lands on the position word
    for (std::uint32_t& word : words_) word = seeding.next();
    temper();
}

Twister::Twister(const Words& words, std::size_t used) : words_(words), used_(used) {
    if (used < 1 || used > kWords) {
        throw std::invalid_argument("the position in .Random.seed must be from 1 to 624");
    }
    // The low bits of the first word take no part in the recurrence.
    if (words[0] >> 31 == 0 &&
        std::all_of(&words[1], words.data() + kWords, [](auto w) { return w == 0; })) {
        throw std::invalid_argument("the state in .Random.seed must not be all zeros");
    }
    temper();
}

void Twister::discard(std::uint64_t count) {
    for (std::size_t turn = 0; count > kWords - used_; ++turn) {
        count -= kWords - used_;
        advance();
        if (turn % 1024 == 1023) checkpoint();
    }
    used_ += count;
}

void Twister::advance() {
    constexpr std::size_t kLag = 397;
    const auto renew = [this](std::size_t i, std::size_t following, std::size_t lagged) {
        const std::uint32_t joined = (words_[i] & 0x80000000) | (words_[following] & 0x7FFFFFFF);
        words_[i] = words_[lagged] ^ (joined >> 1) ^ ((0U - (joined & 1)) & 0x9908B0DF);
    };
    for (std::size_t i = 0; i < kWords - kLag; ++i) renew(i, i + 1, i + kLag);
    for (std::size_t i = kWords - kLag; i < kWords - 1; ++i) renew(i, i + 1, i + kLag - kWords);
    renew(kWords - 1, 0, kLag - 1);
    temper();
    used_ = 0;
}

void Twister::temper() {
    for (std::size_t i = 0; i < kWords; ++i) {
        std::uint32_t word = words_[i];
        word ^= word >> 11;
        word ^= (word << 7) & 0x9D2C5680;
        word ^= (word << 15) & 0xEFC60000;
        outputs_[i] = word ^ (word >> 18);
    }
}

}  // namespace bootjack::r
