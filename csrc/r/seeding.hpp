// The congruential sequence with which set.seed fills the state of any generator.
#pragma once

#include <cstdint>

namespace bootjack::r {

class Seeding {
   public:
    explicit Seeding(std::uint32_t seed) : value_(seed) {
        for (int warming = 0; warming < 50; ++warming) next();
    }

    std::uint32_t next() { return value_ = 69069 * value_ + 1; }

   private:
    std::uint32_t value_;
};

}  // namespace bootjack::r
