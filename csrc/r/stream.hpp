// R's stream of uniforms, from whichever generator is in use.
#pragma once

#include <variant>

#include "r/lecuyer.hpp"
#include "r/twister.hpp"

namespace bootjack::r {

struct Stream {
    // A tight loop should visit it once, outside.
    std::variant<Twister, Lecuyer> generator;

    double uniform() {
        return std::visit([](auto& source) { return source.uniform(); }, generator);
    }

    std::uint32_t sixteen_bits() {
        return std::visit([](auto& source) { return source.sixteen_bits(); }, generator);
    }
};

}  // namespace bootjack::r
