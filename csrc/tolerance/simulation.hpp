// Normal data sets of a design, with mean 0. Only the cell means and one chi-squared are drawn.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "random/variates.hpp"
#include "schemes/draws.hpp"
#include "tolerance/design.hpp"

namespace bootjack {

// The variates of kLanes data sets side by side.
class LaneVariates {
   public:
    explicit LaneVariates(Key key) : lanes_(seed_lanes(key.child(0), 0)), scalar_(key.child(1)) {}

    // The next `count` rows of normals, at most kMostRows. They last until the next call.
    static constexpr std::size_t kMostRows = 64;
    const SumRow* normals(std::size_t count) {
        kernels().normals(lanes_, rows_, (count + 1) / 2);
        return rows_;
    }
    void fill(std::vector<SumRow>& rows) {
        kernels().normals(lanes_, rows.data(), rows.size() / 2);
    }
    // For a whole number of degrees of freedom, which may be 0.
    SumRow chi_squared(double df);

   private:
    LaneGenerators lanes_;
    Generator scalar_;
    SumRow rows_[kMostRows];
};

// Room for the effects of the rows and then the columns, rounded up to whole pairs.
inline std::vector<SumRow> effect_rows(const Design& design) {
    return std::vector<SumRow>((design.row_sizes().size() + design.column_sizes().size() + 1) / 2 *
                               2);
}

// Data sets are drawn in runs, each from its own stream. The length depends on the design alone.
std::size_t run_length(const Design& design);

// Calls visit(i, summary) for i below `count`, from up to `workers` threads.
using SummaryVisitor = std::function<void(std::size_t, const Summary&)>;
struct Effort {
    std::size_t workers = 1;
    double nanoseconds_a_visit = 0;
    // Whether a user sees this run, and so its progress, its error and its calibration.
    bool is_shown = false;
};
void simulate(const Design& design, const Components& truth, Key key, std::size_t count,
              const Effort& effort, const SummaryVisitor& visit);

double nanoseconds_to_simulate(const Design& design);

}  // namespace bootjack
