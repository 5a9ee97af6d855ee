// What is asked of each series when percentiles are compared, and where the answers go.
#pragma once

#include "percentiles/simultaneous_ends.hpp"
#include "percentiles/table_quantiles.hpp"

namespace bootjack {

// The groups are the samples, or if they are paired, the columns of the only sample.
struct Comparison {
    std::vector<std::size_t> widths;  // of each sample
    QuantileRequest quantiles;
    FamilyRequest family;

    bool is_paired() const { return widths.size() == 1; }
    std::size_t groups() const { return is_paired() ? widths[0] : widths.size(); }
    std::size_t levels() const { return quantiles.probabilities.size(); }
    std::size_t percentiles() const { return groups() * levels(); }

    // Calls visit(row, first, second) with the places of two percentiles, by pair and probability.
    template <class Visit>
    void for_each_difference(Visit visit) const {
        std::size_t row = 0;
        for (std::size_t a = 0; a < groups(); ++a) {
            for (std::size_t b = a + 1; b < groups(); ++b) {
                for (std::size_t q = 0; q < levels(); ++q)
                    visit(row++, a * levels() + q, b * levels() + q);
            }
        }
    }
};

// The series is the last index of each, but for the replicates' own.
struct PercentileOutputs {
    std::size_t series;
    double* percentiles;   // by group and probability
    DifferenceEnds* ends;  // by pair and probability
    double* replicates;    // by pair and probability; may be null
    Status* statuses;

    void write_percentiles(std::size_t number, const std::vector<double>& values) const {
        for (std::size_t i = 0; i < values.size(); ++i)
            percentiles[i * series + number] = values[i];
    }

    // All but the replicates.
    void write_failure(std::size_t number, const Comparison& comparison, Status failure) const {
        write_percentiles(number, std::vector(comparison.percentiles(), kNaN));
        for (std::size_t i = 0; i < comparison.family.rates.size(); ++i)
            ends[i * series + number] = {};
        statuses[number] = failure;
    }
};

// Decimals that are equal on paper can differ by this much, and must not count as different.
inline double rounding_of_difference(double a, double b) {
    return 0x1p-49 * std::max(std::abs(a), std::abs(b));
}

}  // namespace bootjack
