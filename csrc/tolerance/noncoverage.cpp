#include "tolerance/noncoverage.hpp"

#include <cmath>

#include "numeric/sort.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {

void simulate_bounds(const Experiment& experiment, const BoundRule& rule, double* bounds) {
    const auto& [design, truth, key, datasets, workers] = experiment;
    const Key resampling = key.child(1);
    simulate(design, truth, key.child(0), datasets, {workers, rule.nanoseconds(design), true},
             [&](std::size_t i, const Summary& summary) {
                 bounds[i] = summary.mean + rule.margins(experiment.design, summary.squares,
                                                         resampling.child(i), {})[0]
                                                .above_mean;
             });
}

void simulate_standard_bounds(const Experiment& experiment, double factor, double* bounds) {
    const auto& [design, truth, key, datasets, workers] = experiment;
    const auto df = static_cast<double>(design.size() - 1);
    simulate(design, truth, key.child(0), datasets, {workers, 0, true},
             [&](std::size_t i, const Summary& summary) {
                 const double squares =
                     summary.squares.between_cells + summary.squares.within_cells;
                 bounds[i] = summary.mean + factor * std::sqrt(squares / df);
             });
}

void simulate_order_statistics(const Experiment& experiment, std::size_t rank, double* bounds) {
    const Design& design = experiment.design;
    Components sd = experiment.truth;
    for (double& value : sd) value = std::sqrt(value);
    const double duration =
        10 * static_cast<double>(design.size()) * static_cast<double>(experiment.datasets);
    run_tasks(experiment.datasets, worthwhile_workers(experiment.workers, duration),
              [&](Tasks& tasks) {
                  std::vector<double> rows(design.row_sizes().size()),
                      columns(design.column_sizes().size()), values;
                  while (const auto i = tasks.next()) {
                      Generator generator(experiment.key.child(*i));
                      const auto effect = [&](Source source) {
                          return sd[source] * normal_variate(generator);
                      };
                      for (double& row : rows) row = effect(kRows);
                      for (double& column : columns) column = effect(kColumns);
                      values.clear();
                      for (const Cell& cell : design.cells()) {
                          const double mean =
                              rows[cell.row] + columns[cell.column] + effect(kInteraction);
                          for (double k = 0; k < cell.size; ++k)
                              values.push_back(mean + effect(kError));
                      }
                      bounds[*i] = select(values.data(), values.size(), rank);
                      report_progress(1);
                  }
              });
}

}  // namespace bootjack
