// A polynomial in the four sources' shares of a variance, in Bernstein's basis. The basis adds up
// to 1, so adding a constant to every coefficient adds it to the polynomial.
#pragma once

#include <array>
#include <cstddef>

#include "simd/kernels.hpp"

namespace bootjack {

using Coefficients = std::array<double, kTerms>;

struct Term {
    std::size_t power[4];
    double multiplicity;
};

constexpr std::array<Term, kTerms> list_terms() {
    std::array<double, kDegree + 1> factorial{1};
    for (std::size_t k = 1; k <= kDegree; ++k)
        factorial[k] = factorial[k - 1] * static_cast<double>(k);
    std::array<Term, kTerms> terms{};
    std::size_t next = 0;
    for (std::size_t a = 0; a <= kDegree; ++a) {
        for (std::size_t b = 0; a + b <= kDegree; ++b) {
            for (std::size_t c = 0; a + b + c <= kDegree; ++c) {
                const std::size_t d = kDegree - a - b - c;
                terms[next++] = {{a, b, c, d},
                                 factorial[kDegree] /
                                     (factorial[a] * factorial[b] * factorial[c] * factorial[d])};
            }
        }
    }
    return terms;
}
constexpr std::array<Term, kTerms> kTermList = list_terms();

// The coefficients of the plain monomials.
inline Coefficients times_multiplicities(Coefficients coefficients) {
    for (std::size_t j = 0; j < kTerms; ++j) coefficients[j] *= kTermList[j].multiplicity;
    return coefficients;
}

// Adds the value of each basis function to `sums`.
inline void add_basis(const float (&shares)[4], Coefficients& sums) {
    double powers[4][kDegree + 1];
    for (std::size_t k = 0; k < 4; ++k) {
        powers[k][0] = 1;
        for (std::size_t p = 1; p <= kDegree; ++p) powers[k][p] = powers[k][p - 1] * shares[k];
    }
    for (std::size_t j = 0; j < kTerms; ++j) {
        const auto& [power, multiplicity] = kTermList[j];
        sums[j] += multiplicity * (powers[0][power[0]] * powers[1][power[1]]) *
                   (powers[2][power[2]] * powers[3][power[3]]);
    }
}

}  // namespace bootjack
