// Permutations as schemes, so that every statistic reads them as it reads resamples.
#pragma once

#include "permutation/numbering.hpp"
#include "schemes/scheme.hpp"

namespace bootjack {

using Lengths = std::vector<std::uint32_t>;

// Every sample holds the pooled rows, and a resample deals each row to one of them. `shares` says
// how many rows each sample has in each stratum; the rows are pooled in that order.
std::unique_ptr<Scheme> regrouped(std::vector<Lengths> shares, Numbering numbering);

// The one sample holds each of `size` observations in `variants` rows, as with either sign, and a
// resample takes one of them. Variant v of observation i is row v * size + i.
std::unique_ptr<Scheme> one_variant_each(std::uint32_t size, std::uint32_t variants,
                                         Numbering numbering);

// Each sample's rows are put in an order of their own, within strata of these sizes. The order of
// a lone sample is that of the second relative to the first, had there been two.
std::unique_ptr<Scheme> reordered(Lengths strata, Numbering numbering);

}  // namespace bootjack
