// Samples of the integers from 0, as R's sample.int gives them from 1.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "r/stream.hpp"

namespace bootjack::r {

enum class SampleKind { rounding, rejection };

struct Sampler {
    Stream& stream;
    SampleKind kind;

    // Index is int32_t or int64_t; the population must fit in it.
    template <class Index>
    void with_replacement(std::uint64_t population, Index* out, std::size_t count) const;
    // The count must not exceed the population.
    void without_replacement(std::uint64_t population, std::int64_t* out, std::size_t count) const;
    // `count` permutations, one after the other.
    void permutations(std::size_t population, std::int32_t* out, std::size_t count) const;
    // Throws std::invalid_argument unless the weights are finite, not negative, and enough of
    // them positive.
    void weighted(std::vector<double> weights, bool replace, std::int64_t* out,
                  std::size_t count) const;
};

}  // namespace bootjack::r
