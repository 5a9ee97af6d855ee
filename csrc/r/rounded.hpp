// Statistics rounded as R rounds them.
//
// BCa counts the replicates below the estimate, so on tied data the last bit matters. R sums in
// long double, in the order of the data; the engine's own kernels, which do neither, cannot give
// its counts.
#pragma once

#include <optional>

#include "statistics/gathered.hpp"
#include "statistics/measures.hpp"

namespace bootjack::r {

// Measures that base R lacks are left to the engine, as are a regression's coefficients.
class Rounded final : public Gathered {
   public:
    explicit Rounded(const Measures& measures);

    std::size_t outputs() const override { return measures_.outputs(); }
    void check(const std::vector<std::size_t>& widths) const override { measures_.check(widths); }
    void evaluate(Copies& copies, double* out) const override;
    std::unique_ptr<BoundStatistic> bind(const std::vector<Columns>& samples,
                                         Form form) const override;

   private:
    using Formula = double (*)(Columns, const double* parameters, std::vector<double>& scratch);

    Measures measures_;
    std::vector<Formula> formulas_;  // null for those that are in `others_`
    std::optional<Measures> others_;
};

}  // namespace bootjack::r
