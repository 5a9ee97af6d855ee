// The uniform bound, tried at weighted points that stand for all data sets of one scenario. Single
// precision is ample for counting misses, and twice as many fit in a vector.
#pragma once

#include "tolerance/formula.hpp"

namespace bootjack {

struct TrialPoints {
    std::size_t strata, sources, size;
    const float* squares;  // by stratum, source and point: the mean square if that variance is 1
    const double* weights;
};

class Trial {
   public:
    explicit Trial(const TrialPoints& points);

    void set_components(const double* truth);
    // `needed` has the margin that would just do at each point.
    void run(const Formula<float>& formula, const float* needed);

    // The rate of misses, and then its change under each of the other formulas. Allowances within
    // a share `blur` of the needed one miss in part, which makes the rate smooth.
    void smooth_rate(const std::vector<Formula<float>>& others, float blur, double* out);
    // For each rate, what the allowance must be multiplied by to miss that often.
    void stretches(const std::vector<double>& rates, double* out) const;

   private:
    // The mean squares by stratum, the needed margin, and the needed allowance over the given one.
    struct Columns {
        std::array<std::vector<float>, kMostStrata> squares;
        std::vector<float> needed, ratios;

        explicit Columns(std::size_t size);
        void compare(Formula<float> formula, std::size_t count);
    };

    TrialPoints points_;
    Columns all_, near_;
    std::vector<std::size_t> chosen_;
};

}  // namespace bootjack
