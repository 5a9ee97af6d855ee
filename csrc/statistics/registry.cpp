#include "statistics/registry.hpp"

#include <stdexcept>

namespace bootjack {

Family moments(), weighted_moments(), cross_moments(), logarithms(), rank_statistics();
Family rank_correlations(), separations(), agreement(), confusion(), class_averages();
Family prediction_errors(), effect_sizes(), regressions(), third_comoment(), fourth_comoment();

const std::vector<Family>& families() {
    static const std::vector<Family> all{
        moments(),       rank_statistics(),   logarithms(),        weighted_moments(),
        cross_moments(), rank_correlations(), separations(),       agreement(),
        confusion(),     class_averages(),    prediction_errors(), effect_sizes(),
        regressions(),   third_comoment(),    fourth_comoment()};
    return all;
}

Registered look_up(const Measure& measure) {
    for (const Family& family : families()) {
        for (std::size_t entry = 0; entry < family.descriptions.size(); ++entry) {
            if (measure.name != family.descriptions[entry].name) continue;
            if (measure.parameters.size() != family.descriptions[entry].parameters)
                throw std::invalid_argument("wrong number of parameters for " + measure.name);
            return {&family, entry};
        }
    }
    throw std::invalid_argument("there is no compiled statistic named " + measure.name);
}

}  // namespace bootjack
