#include "percentiles/table_quantiles.hpp"

#include <algorithm>
#include <numeric>

#include "runtime/parallel.hpp"
#include "schemes/table.hpp"

namespace bootjack {
namespace {

constexpr std::size_t kReplicatesPerTask = 8 * kLanes;

// The running count through each of a column's values.
void cumulate(const TableColumn& column, const std::vector<std::uint64_t>& counts,
              std::vector<double>& through) {
    through.assign(column.values.size(), 0);
    for (std::size_t cell = 0; cell < counts.size(); ++cell) {
        through[column.value_of_cell[cell]] += static_cast<double>(counts[cell]);
    }
    std::partial_sum(through.begin(), through.end(), through.begin());
}

double value_at(const TableColumn& column, const std::vector<double>& through, double position) {
    std::size_t index = 0;
    for (std::size_t width = through.size(); width > 1; width -= width / 2) {
        index += width / 2 * (through[index + width / 2 - 1] <= position);
    }
    return column.values[index];
}

// Each sampler gives the value of every rank of the plan, column by column, in kLanes replicates.
class SpacingSampler {
   public:
    SpacingSampler(const Table& table, const RankSet& ranks, Spacings& spacings)
        : column_(table.columns[0]), ranks_(ranks), spacings_(spacings) {
        cumulate(column_, table.counts, through_);
    }

    void draw(Key sample, std::uint64_t first, SumRow* values) {
        const SumRow* const places = spacings_.draw(sample, ranks_, first);
        for (std::size_t row = 0; row < ranks_.count(); ++row) {
            // The search of `value_at`, with the lanes in step so that their waits overlap.
            std::size_t index[kLanes] = {};
            for (std::size_t width = through_.size(); width > 1; width -= width / 2) {
                const double* const probe = through_.data() + width / 2 - 1;
                for (std::size_t lane = 0; lane < kLanes; ++lane)
                    index[lane] += width / 2 * (probe[index[lane]] <= places[row].lane[lane]);
            }
            for (std::size_t lane = 0; lane < kLanes; ++lane)
                values[row].lane[lane] = column_.values[index[lane]];
        }
    }

   private:
    const TableColumn& column_;
    const RankSet& ranks_;
    Spacings& spacings_;
    std::vector<double> through_;
};

// Paired columns have no common order, so the cells get multinomial counts.
class CellSampler {
   public:
    CellSampler(const Table& table, const RankSet& ranks)
        : table_(table), ranks_(ranks), drawn_(table.counts.size()) {}

    void draw(Key sample, std::uint64_t first, SumRow* values) {
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            Generator generator(sample.child(first + lane));
            draw_table(generator, table_.counts.data(), drawn_.size(), drawn_.data());
            SumRow* row = values;
            for (const TableColumn& column : table_.columns) {
                cumulate(column, drawn_, through_);
                for (const std::uint64_t rank : ranks_.ranks())
                    (row++)->lane[lane] = value_at(column, through_, static_cast<double>(rank));
            }
        }
    }

   private:
    const Table& table_;
    const RankSet& ranks_;
    std::vector<std::uint64_t> drawn_;
    std::vector<double> through_;
};

}  // namespace

QuantilePlan QuantileRequest::plan(std::uint64_t size) const {
    std::vector<QuantilePosition> positions;
    for (const double probability : probabilities)
        positions.push_back(quantile_position(size, probability, type));
    return {std::move(positions), size};
}

void table_quantiles(const Table& table, const QuantileRequest& request, double* out) {
    std::vector<double> through;
    for (const TableColumn& column : table.columns) {
        cumulate(column, table.counts, through);
        for (const double probability : request.probabilities) {
            const QuantilePosition at = quantile_position(table.size, probability, request.type);
            const auto rank = static_cast<double>(at.rank);
            *out++ =
                at.between(value_at(column, through, rank), value_at(column, through, rank + 1));
        }
    }
}

void replicate_quantiles(const Table& table, const QuantileRequest& request, Key sample,
                         std::size_t count, std::size_t workers, Spacings& reusable,
                         double* const* rows) {
    const QuantilePlan plan = request.plan(table.size);
    const std::size_t ranks = plan.ranks().count(), columns = table.columns.size();
    const auto nanoseconds =
        static_cast<double>(count) *
        static_cast<double>(columns > 1 ? 40 * table.counts.size() : 10 * ranks);
    const auto work_with = [&](auto sampler, Tasks& tasks) {
        Buffer<SumRow> values(columns * ranks);
        while (const auto task = tasks.next()) {
            const std::size_t begin = *task * kReplicatesPerTask,
                              end = std::min(begin + kReplicatesPerTask, count);
            for (std::size_t first = begin; first < end; first += kLanes) {
                sampler.draw(sample, first, values.data());
                for (std::size_t row = 0; row < columns * plan.quantiles(); ++row) {
                    double found[kLanes];
                    plan.combine(&values[row / plan.quantiles() * ranks], row % plan.quantiles(),
                                 found);
                    std::copy_n(found, std::min(kLanes, end - first), rows[row] + first);
                }
            }
            report_progress(end - begin);
        }
    };
    workers = worthwhile_workers(workers, nanoseconds);
    run_tasks((count + kReplicatesPerTask - 1) / kReplicatesPerTask, workers, [&](Tasks& tasks) {
        if (columns > 1) return work_with(CellSampler(table, plan.ranks()), tasks);
        Spacings own;
        work_with(SpacingSampler(table, plan.ranks(), workers == 1 ? reusable : own), tasks);
    });
}

}  // namespace bootjack
