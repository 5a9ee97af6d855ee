// The generator of the hot loops. Include it only where vector.hpp may be.
#pragma once

#include "simd/kernels.hpp"
#include "simd/vector.hpp"

namespace bootjack {
namespace {

// xoshiro256++ (Blackman and Vigna 2021), for one vector's worth of lanes.
class Xoshiro {
   public:
    Xoshiro(const LaneGenerators& all, std::size_t lane)
        : s0_(load(all.state[0] + lane)),
          s1_(load(all.state[1] + lane)),
          s2_(load(all.state[2] + lane)),
          s3_(load(all.state[3] + lane)) {}

    void save(LaneGenerators& all, std::size_t lane) const {
        store(all.state[0] + lane, s0_);
        store(all.state[1] + lane, s1_);
        store(all.state[2] + lane, s2_);
        store(all.state[3] + lane, s3_);
    }

    Words next() {
        const Words word = add(rotate_left<23>(add(s0_, s3_)), s0_);
        const Words shifted = shift_left<17>(s1_);
        s2_ = exclusive_or(s2_, s0_);
        s3_ = exclusive_or(s3_, s1_);
        s1_ = exclusive_or(s1_, s2_);
        s0_ = exclusive_or(s0_, s3_);
        s2_ = exclusive_or(s2_, shifted);
        s3_ = rotate_left<45>(s3_);
        return word;
    }

   private:
    Words s0_, s1_, s2_, s3_;
};

}  // namespace
}  // namespace bootjack
