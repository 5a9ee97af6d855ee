#include "statistics/estimator.hpp"

namespace bootjack {

extern const Family moments, weighted_moments, cross_moments, rank_statistics;

Recognized recognize(const Measure& measure) {
    for (const Family* family : {&moments, &weighted_moments, &cross_moments, &rank_statistics}) {
        if (const auto scheme = family->recognize(measure)) return {family, *scheme};
    }
    throw std::invalid_argument("there is no compiled statistic named " + measure.name);
}

}  // namespace bootjack
