// Terms added up within units, once, so that a resample of whole units need not visit their rows.
#pragma once

#include <type_traits>

#include "runtime/parallel.hpp"
#include "schemes/scheme.hpp"

namespace bootjack {

// By unit, the sum of each term and then the number of rows.
inline std::vector<double> sums_by_unit(Terms terms, const std::uint32_t* unit_of, std::size_t rows,
                                        std::size_t units) {
    const std::size_t width = terms.width;
    std::vector<double> sums(units * (width + 1));
    const auto add_rows = [&](auto count) {
        for_each_index(rows, [=, all = sums.data()](std::size_t row) {
            double* const own = all + unit_of[row] * (count + 1);
            for (std::size_t k = 0; k < count; ++k) own[k] += terms.values[row * count + k];
            own[count] += 1;
        });
    };
    width == 1 ? add_rows(std::integral_constant<std::size_t, 1>()) : add_rows(width);
    return sums;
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
