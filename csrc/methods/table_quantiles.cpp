#include "methods/table_quantiles.hpp"

#include <algorithm>
#include <numeric>

#include "random/variates.hpp"
#include "runtime/parallel.hpp"
#include "statistics/quantiles.hpp"

namespace bootjack {
namespace {

constexpr std::size_t kReplicatesPerTask = 128;
constexpr double kNanosecondsPerVariate = 40;

// The order statistics that the quantiles read.
class Ranks {
   public:
    Ranks(std::uint64_t size, const QuantileRequest& request) {
        std::vector<QuantilePosition> positions;
        for (const double probability : request.probabilities) {
            const QuantilePosition at = quantile_position(size, probability, request.type);
            positions.push_back(at);
            needed.push_back(at.rank);
            if (at.fraction > 0) needed.push_back(at.rank + 1);
        }
        std::sort(needed.begin(), needed.end());
        needed.erase(std::unique(needed.begin(), needed.end()), needed.end());
        for (const QuantilePosition at : positions) {
            const auto slot =
                std::lower_bound(needed.begin(), needed.end(), at.rank) - needed.begin();
            slots_.push_back({static_cast<std::size_t>(slot), at.fraction});
        }
    }

    std::size_t quantiles() const { return slots_.size(); }

    // From the values of the needed ranks.
    void write_quantiles(const std::vector<double>& values, double* out, std::size_t stride) const {
        for (const auto [slot, fraction] : slots_) {
            *out =
                fraction > 0 ? interpolate(values[slot], values[slot + 1], fraction) : values[slot];
            out += stride;
        }
    }

    std::vector<std::uint64_t> needed;  // rising

   private:
    std::vector<QuantilePosition> slots_;
};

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

// The gaps between uniform order statistics are gamma variates divided by their total.
class SpacingSampler {
   public:
    SpacingSampler(const Table& table, const Ranks& ranks, std::uint64_t size)
        : column_(table.columns[0]), ranks_(ranks), values_(ranks.needed.size()) {
        cumulate(column_, table.counts, through_);
        std::uint64_t passed = 0;
        for (const std::uint64_t rank : ranks.needed) {
            gaps_.emplace_back(static_cast<double>(rank + 1 - passed));
            passed = rank + 1;
        }
        gaps_.emplace_back(static_cast<double>(size + 1 - passed));
    }

    void replicate(Generator generator, double* out, std::size_t stride) {
        double total = 0;
        for (std::size_t i = 0; i < values_.size(); ++i)
            values_[i] = total += gaps_[i].draw(generator);
        const double scale = through_.back() / (total + gaps_.back().draw(generator));
        for (double& value : values_) value = value_at(column_, through_, value * scale);
        ranks_.write_quantiles(values_, out, stride);
    }

   private:
    const TableColumn& column_;
    const Ranks& ranks_;
    std::vector<Gamma> gaps_;
    std::vector<double> through_, values_;
};

// Paired columns have no common order, so the cells get multinomial counts.
class CellSampler {
   public:
    CellSampler(const Table& table, const Ranks& ranks, std::uint64_t size)
        : table_(table),
          ranks_(ranks),
          size_(size),
          drawn_(table.counts.size()),
          values_(ranks.needed.size()) {}

    void replicate(Generator generator, double* out, std::size_t stride) {
        if (drawn_.size() > 1024) checkpoint();
        std::uint64_t draws = size_, observations = size_;
        for (std::size_t cell = 0; cell < drawn_.size(); ++cell) {
            const double share =
                static_cast<double>(table_.counts[cell]) / static_cast<double>(observations);
            draws -= drawn_[cell] = binomial_variate(generator, draws, share);
            observations -= table_.counts[cell];
        }
        for (const TableColumn& column : table_.columns) {
            cumulate(column, drawn_, through_);
            for (std::size_t i = 0; i < values_.size(); ++i) {
                values_[i] = value_at(column, through_, static_cast<double>(ranks_.needed[i]));
            }
            ranks_.write_quantiles(values_, out, stride);
            out += ranks_.quantiles() * stride;
        }
    }

   private:
    const Table& table_;
    const Ranks& ranks_;
    std::uint64_t size_;
    std::vector<std::uint64_t> drawn_;
    std::vector<double> through_, values_;
};

}  // namespace

void replicate_quantiles(const Table& table, const QuantileRequest& request, Key sample,
                         std::size_t count, std::size_t workers, double* out) {
    const auto size = std::accumulate(table.counts.begin(), table.counts.end(), std::uint64_t{});
    const Ranks ranks(size, request);
    const bool is_paired = table.columns.size() > 1;
    const auto variates =
        static_cast<double>(count * (is_paired ? table.counts : ranks.needed).size());
    const std::size_t task_count = (count + kReplicatesPerTask - 1) / kReplicatesPerTask;
    run_tasks(task_count, worthwhile_workers(workers, kNanosecondsPerVariate * variates),
              [&](Tasks& tasks) {
                  const auto work_with = [&](auto sampler) {
                      while (const auto task = tasks.next()) {
                          const std::size_t begin = *task * kReplicatesPerTask;
                          const std::size_t end = std::min(begin + kReplicatesPerTask, count);
                          for (std::size_t i = begin; i < end; ++i)
                              sampler.replicate(Generator(sample.child(i)), out + i, count);
                          report_progress(end - begin);
                      }
                  };
                  if (is_paired) return work_with(CellSampler(table, ranks, size));
                  work_with(SpacingSampler(table, ranks, size));
              });
}

}  // namespace bootjack
