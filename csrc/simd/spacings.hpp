// Uniform order statistics, whose gaps are gamma variates divided by their total.
#pragma once

#include "simd/normals.hpp"

namespace bootjack {
namespace {

// SplitMix64 from each lane's key, as `Generator` seeds itself.
void seed(std::uint64_t sample, std::uint64_t first, LaneGenerators& generators) {
    constexpr std::uint64_t kGamma = 0x9E3779B97F4A7C15;
    const auto mix = [](std::uint64_t z) {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    };
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        std::uint64_t state = mix(sample + (first + lane + 1) * kGamma);
        for (auto& words : generators.state) words[lane] = mix(state += kGamma);
        generators.spare[lane] = mix(state + kGamma);
    }
}

// Marsaglia and Tsang's method, with the squeeze of random/variates.cpp. `x` holds normals.
inline void gamma_row(LaneGenerators& generators, const GammaShape& shape, const SumRow& x,
                      const SumRow& u, SumRow& out) {
    SumRow margin;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const double root = 1 + shape.c * x.lane[lane], square = x.lane[lane] * x.lane[lane];
        out.lane[lane] = shape.d * (root * root * root);
        margin.lane[lane] =
            (1 - u.lane[lane]) * 108 * shape.d * (root < 1 ? root : 1) - square * square;
    }
    std::uint64_t signs = 0, bits[kLanes];
    std::memcpy(bits, margin.lane, sizeof bits);
    for (const std::uint64_t word : bits) signs |= word;
    if (signs >> 63 == 0) return;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        if (bits[lane] >> 63)
            out.lane[lane] =
                settle_gamma(generators.spare[lane], shape, x.lane[lane], u.lane[lane]);
    }
}

void order_statistics(LaneGenerators& generators, const GammaShape* gaps, std::size_t count,
                      double scale, SumRow* rows) {
    SumRow total{}, pair[2];
    for (std::size_t i = 0, normals_used = 0; i <= count; ++i) {
        SumRow u, gap;
        for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
            Xoshiro generator(generators, lane);
            const Reals uniform = subtract(broadcast(2.0), between_one_and_two(generator.next()));
            store(u.lane + lane, uniform);
            if (gaps[i].is_exponential) store(gap.lane + lane, negative_log(uniform));
            generator.save(generators, lane);
        }
        if (!gaps[i].is_exponential) {
            if (normals_used % 2 == 0) normals(generators, pair, 1);
            gamma_row(generators, gaps[i], pair[normals_used++ % 2], u, gap);
        }
        for (std::size_t lane = 0; lane < kLanes; ++lane) total.lane[lane] += gap.lane[lane];
        if (i < count) rows[i] = total;
    }
    for (double& sum : total.lane) sum = scale / sum;
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t lane = 0; lane < kLanes; ++lane) rows[i].lane[lane] *= total.lane[lane];
    }
}

}  // namespace
}  // namespace bootjack
