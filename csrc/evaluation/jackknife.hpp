// What the leave-one-out values say about a statistic.
#pragma once

#include <cstddef>
#include <vector>

#include "evaluation/replication.hpp"
#include "numeric/scale.hpp"

namespace bootjack {

enum class AccelerationKind {
    jackknife,  // Efron and Tibshirani (1993), eq. 15.36, with a sum for each sample
    nested,     // Mudelsee and Alkio (2007), eq. 2, for a difference between two samples
};

struct JackknifeSummary {
    double bias, standard_error;
    double acceleration;  // zero where the status says that there is none
    Status status;
};
constexpr JackknifeSummary kNoJackknife{kNaN, kNaN, 0, 0};

// The values of one part that is resampled on its own, in some unit. The mean is measured from
// one of them, so that equal values give exactly zero. The powers are of the mean less a value.
struct JackknifeGroup {
    double size = 0, first = 0, mean = 0, squares = 0, cubes = 0;
};
JackknifeGroup jackknife_group(const double* values, std::size_t size, double unit,
                               const double* copies = nullptr);
JackknifeSummary summarize_groups(const std::vector<JackknifeGroup>& groups, double unit,
                                  double estimate, AccelerationKind kind);

// `group_sizes` divides the values among the samples or strata that were resampled separately.
// With `copies`, each value stands for that many.
JackknifeSummary summarize_jackknife(const double* values,
                                     const std::vector<std::size_t>& group_sizes, double estimate,
                                     AccelerationKind kind, const double* copies = nullptr);

// Leaves out the scheme's units in turn: by the statistic's closed form if they are rows and it has
// one, and otherwise as so many resamples.
class Jackknife {
   public:
    Jackknife(const Replication& series, const Scheme& scheme, std::size_t workers)
        : series_(series), units_(scheme.units(series.samples)), workers_(workers) {}

    JackknifeSummary summarize(std::size_t output, AccelerationKind kind);
    // Of the output that was last summarized.
    const LeaveOneOut& left_out() const { return left_out_; }

   private:
    const Replication& series_;
    Units units_;
    std::size_t workers_;
    LeaveOneOut left_out_;
    Buffer<double> all_outputs_;
};

}  // namespace bootjack
