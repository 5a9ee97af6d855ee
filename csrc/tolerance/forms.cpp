#include "tolerance/forms.hpp"

#include <cmath>

#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

using Sources = std::array<SumRow, kSources>;
using Products = std::array<SumRow, kProducts>;

void add_products(const Sources& x, double weight, Products& sums) {
    for (std::size_t j = 0, k = 0; j < kSources; ++j) {
        SumRow weighted;
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            weighted.lane[lane] = weight * x[j].lane[lane];
        for (std::size_t i = 0; i <= j; ++i, ++k) {
            for (std::size_t lane = 0; lane < kLanes; ++lane)
                sums[k].lane[lane] += weighted.lane[lane] * x[i].lane[lane];
        }
    }
}

void add_multiple(const Sources& x, double weight, Sources& sums) {
    for (std::size_t j = 0; j < kSources; ++j) {
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            sums[j].lane[lane] += weight * x[j].lane[lane];
    }
}

class FormSimulator {
   public:
    explicit FormSimulator(const Design& design)
        : design_(design), effects_(effect_rows(design)), sums_(effects_.size()) {}

    void draw(LaneVariates& variates, Forms& out) {
        const std::size_t rows = design_.row_sizes().size();
        const Products of_cells = add_cells(variates);
        Products of_rows{}, of_columns{}, of_all{};
        Sources all{};
        for (std::size_t row = 0; row < rows; ++row) {
            add_products(sums_[row], 1 / design_.row_sizes()[row], of_rows);
            add_multiple(sums_[row], 1, all);
        }
        for (std::size_t column = 0; column < design_.column_sizes().size(); ++column)
            add_products(sums_[rows + column], 1 / design_.column_sizes()[column], of_columns);
        const auto n = static_cast<double>(design_.size());
        add_products(all, 1 / n, of_all);
        const SumRow errors = variates.chi_squared(design_.error_df());

        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            for (std::size_t j = 0; j < kSources; ++j)
                out.mean[j][lane] = static_cast<float>(all[j].lane[lane] / n);
            for (std::size_t k = 0; k < kProducts; ++k) {
                const double cells = of_cells[k].lane[lane];
                const Components raw = design_.raw_components(
                    {cells - of_rows[k].lane[lane], cells - of_columns[k].lane[lane],
                     cells - of_all[k].lane[lane], k == kProducts - 1 ? errors.lane[lane] : 0});
                for (std::size_t j = 0; j < kSources; ++j)
                    out.estimate[j][k][lane] = static_cast<float>(raw[j]);
            }
        }
    }

   private:
    Products add_cells(LaneVariates& variates) {
        constexpr std::size_t kAtOnce = LaneVariates::kMostRows / 2;
        const std::size_t rows = design_.row_sizes().size(), count = design_.cells().size();
        variates.fill(effects_);
        std::fill(sums_.begin(), sums_.end(), Sources{});
        Products products{};
        const SumRow* noise = nullptr;
        for (std::size_t i = 0; i < count; ++i, noise += 2) {
            if (i % kAtOnce == 0) noise = variates.normals(2 * std::min(kAtOnce, count - i));
            const Cell& cell = design_.cells()[i];
            Sources means{effects_[cell.row], effects_[rows + cell.column], noise[0], noise[1]};
            const double error_sd = 1 / std::sqrt(cell.size);
            for (double& error : means[kError].lane) error *= error_sd;
            add_products(means, cell.size, products);
            add_multiple(means, cell.size, sums_[cell.row]);
            add_multiple(means, cell.size, sums_[rows + cell.column]);
            checkpoint_now_and_then(i);
        }
        return products;
    }

    const Design& design_;
    std::vector<SumRow> effects_;
    std::vector<Sources> sums_;
};

}  // namespace

std::vector<Forms> simulate_forms(const Design& design, Key key, std::size_t blocks,
                                  const Effort& effort) {
    std::vector<Forms> forms(blocks);
    const double duration =
        4 * nanoseconds_to_simulate(design) * static_cast<double>(blocks * kLanes);
    run_tasks(blocks, worthwhile_workers(effort.workers, duration), [&](Tasks& tasks) {
        FormSimulator simulator(design);
        while (const auto block = tasks.next()) {
            LaneVariates variates(key.child(*block));
            simulator.draw(variates, forms[*block]);
            if (effort.reports_progress) report_progress(kLanes);
        }
    });
    return forms;
}

}  // namespace bootjack
