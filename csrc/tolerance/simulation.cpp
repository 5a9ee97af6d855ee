#include "tolerance/simulation.hpp"

#include <cmath>

#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

class Simulator {
   public:
    Simulator(const Design& design, const Components& truth)
        : design_(design),
          truth_(truth),
          effects_(effect_rows(design)),
          sums_(effects_.size()),
          cell_sd_(design.cells().size()) {
        for (std::size_t i = 0; i < cell_sd_.size(); ++i)
            cell_sd_[i] = std::sqrt(truth[kInteraction] + truth[kError] / design.cells()[i].size);
    }

    void draw(LaneVariates& variates, Summary* out) {
        const std::size_t rows = design_.row_sizes().size();
        const double row_sd = std::sqrt(truth_[kRows]), column_sd = std::sqrt(truth_[kColumns]);
        variates.fill(effects_);
        for (std::size_t level = 0; level < effects_.size(); ++level) {
            for (double& effect : effects_[level].lane) effect *= level < rows ? row_sd : column_sd;
            sums_[level] = {};
        }
        const SumRow of_cells = add_cells(variates);
        SumRow total{}, ignored{};
        const SumRow of_rows = level_squares(sums_.data(), design_.row_sizes(), total);
        const SumRow of_columns = level_squares(&sums_[rows], design_.column_sizes(), ignored);
        const SumRow errors = variates.chi_squared(design_.error_df());
        const double per_observation = 1 / static_cast<double>(design_.size());
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const double mean = total.lane[lane] * per_observation, all = of_cells.lane[lane];
            out[lane] = {mean,
                         {all - of_rows.lane[lane], all - of_columns.lane[lane],
                          all - mean * total.lane[lane], truth_[kError] * errors.lane[lane]}};
        }
    }

   private:
    // Adds each cell to its row and column, and returns the cells' uncorrected sum of squares.
    SumRow add_cells(LaneVariates& variates) {
        const std::size_t rows = design_.row_sizes().size(), count = cell_sd_.size();
        SumRow squares{};
        for (std::size_t begin = 0; begin < count; begin += LaneVariates::kMostRows) {
            const std::size_t length = std::min(LaneVariates::kMostRows, count - begin);
            kernels().add_cells(&design_.cells()[begin], &cell_sd_[begin], variates.normals(length),
                                length, rows, effects_.data(), sums_.data(), squares);
            checkpoint_now_and_then(begin + LaneVariates::kMostRows - 1);
        }
        return squares;
    }

    static SumRow level_squares(const SumRow* sums, const std::vector<double>& sizes,
                                SumRow& total) {
        SumRow squares{};
        for (std::size_t level = 0; level < sizes.size(); ++level) {
            const double inverse = 1 / sizes[level];
            for (std::size_t lane = 0; lane < kLanes; ++lane) {
                const double sum = sums[level].lane[lane];
                squares.lane[lane] += sum * sum * inverse;
                total.lane[lane] += sum;
            }
        }
        return squares;
    }

    const Design& design_;
    Components truth_;
    std::vector<SumRow> effects_, sums_;
    std::vector<double> cell_sd_;
};

}  // namespace

SumRow LaneVariates::chi_squared(double df) {
    SumRow row{};
    if (df > 12) {
        const GammaShape shape = gamma_shape(df / 2);
        for (double& value : row.lane) value = 2 * gamma_variate(scalar_, shape);
        return row;
    }
    const auto count = static_cast<std::size_t>(df);
    const SumRow* terms = normals(count);
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            row.lane[lane] += terms[i].lane[lane] * terms[i].lane[lane];
    }
    return row;
}

std::size_t run_length(const Design& design) {
    return kLanes * std::clamp<std::size_t>(1024 / design.cells().size(), 1, 8);
}

double nanoseconds_to_simulate(const Design& design) {
    return 30 + 2 * static_cast<double>(design.cells().size());
}

void simulate(const Design& design, const Components& truth, Key key, std::size_t count,
              const Effort& effort, const SummaryVisitor& visit) {
    const std::size_t length = run_length(design);
    const double each = nanoseconds_to_simulate(design) + effort.nanoseconds_a_visit;
    const std::size_t workers =
        worthwhile_workers(effort.workers, each * static_cast<double>(count));
    run_tasks((count + length - 1) / length, workers, [&](Tasks& tasks) {
        Simulator simulator(design, truth);
        while (const auto run = tasks.next()) {
            LaneVariates variates(key.child(*run));
            const std::size_t end = std::min(count, (*run + 1) * length);
            for (std::size_t first = *run * length; first < end; first += kLanes) {
                Summary summaries[kLanes];
                simulator.draw(variates, summaries);
                const std::size_t used = std::min(kLanes, end - first);
                for (std::size_t lane = 0; lane < used; ++lane)
                    visit(first + lane, summaries[lane]);
                if (effort.is_shown) report_progress(used);
            }
        }
    });
}

}  // namespace bootjack
