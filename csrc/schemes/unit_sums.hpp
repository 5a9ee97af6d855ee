// Terms added up within units, once, so that a resample of whole units need not visit their rows.
#pragma once

#include <type_traits>

#include "data/clusters.hpp"
#include "runtime/parallel.hpp"
#include "schemes/scheme.hpp"

namespace bootjack {

// Adds the terms of some rows to their units' sums, each of which is followed by a count of rows.
inline void add_by_unit(const double* terms, std::size_t width, const std::uint32_t* unit_of,
                        std::size_t rows, double* sums) {
    const auto add_rows = [&](auto count) {
        for_each_index(rows, [=](std::size_t row) {
            double* const own = sums + unit_of[row] * (count + 1);
            for (std::size_t k = 0; k < count; ++k) own[k] += terms[row * count + k];
            own[count] += 1;
        });
    };
    width == 1 ? add_rows(std::integral_constant<std::size_t, 1>()) : add_rows(width);
}

// For a sample with clusters: by cluster, the sum of each term and then the number of rows.
inline const double* by_cluster(Terms terms, const Samples& samples) {
    return terms.width ? terms.values : samples[0].clusters->sizes[terms.sample].data();
}

// What a drawer has worked out from each table of terms of the current series.
class Digests {
   public:
    void clear() { known_.clear(); }

    template <class Make>
    const std::vector<double>& of(Terms terms, Make make) {
        for (const auto& [from, digest] : known_) {
            if (from.values == terms.values && from.sample == terms.sample) return digest;
        }
        return known_.emplace_back(terms, make()).second;
    }

   private:
    std::vector<std::pair<Terms, std::vector<double>>> known_;
};

}  // namespace bootjack
