#include "r/indexed.hpp"

#include <algorithm>
#include <stdexcept>

#include "r/arithmetic.hpp"
#include "runtime/parallel.hpp"

namespace bootjack::r {
namespace {

// Rows are read a cache line's worth at a time.
constexpr std::size_t kRowsTogether = 16;
constexpr double kNanosecondsPerDraw = 6;

template <class Visit>
void for_each_entry(const IndexTable& table, std::size_t first, std::size_t rows, Visit visit) {
    for_each_index(table.length, [&](std::size_t position) {
        const std::int32_t* indices = table.indices + position * table.rows + first;
#ifdef __GNUC__
        if (position + 8 < table.length) __builtin_prefetch(indices + 8 * table.rows + rows - 1);
#endif
        for (std::size_t row = 0; row < rows; ++row) {
            const auto index = static_cast<std::size_t>(indices[row]);
            if (index >= table.population) throw std::invalid_argument("an index is out of range");
            visit(row, position, index);
        }
    });
}

// One column, resampled for some rows of its table.
struct Gathered {
    const double* column;
    const IndexTable* table;
    Buffer<double> values;

    void gather(std::size_t first, std::size_t rows) {
        const std::size_t length = table->length;
        values.resize(rows * length);
        for_each_entry(*table, first, rows,
                       [from = column, to = values.data(), length](
                           std::size_t row, std::size_t position, std::size_t index) {
                           to[row * length + position] = from[index];
                       });
    }
    const double* row(std::size_t i) const { return &values[i * table->length]; }
};

}  // namespace

void replicate(const Measures& statistic, const std::vector<IndexedSample>& samples,
               std::size_t workers, double* out) {
    const std::size_t count = samples.front().resamples.rows;
    const double draws =
        static_cast<double>(count) * static_cast<double>(samples.front().resamples.length);
    const std::size_t blocks = (count + kRowsTogether - 1) / kRowsTogether;
    run_tasks(blocks, worthwhile_workers(workers, kNanosecondsPerDraw * draws), [&](Tasks& tasks) {
        std::vector<RoundedMeasure> measures;
        for (std::size_t m = 0; m < statistic.outputs(); ++m)
            measures.emplace_back(statistic.measure(m));
        std::vector<Gathered> columns;
        for (const IndexedSample& sample : samples) {
            for (const double* column : sample.columns)
                columns.push_back({column, &sample.resamples, {}});
        }
        const Gathered &x = columns.front(), &y = columns.back();
        const auto value = [&](RoundedMeasure& measure, std::size_t row) {
            const bool reads_pairs = !statistic.is_contrast() && columns.size() == 2;
            const double first =
                measure({x.row(row), reads_pairs ? y.row(row) : nullptr, x.table->length});
            if (!statistic.is_contrast()) return first;
            return statistic.combine(first, measure({y.row(row), nullptr, y.table->length}));
        };
        while (const auto block = tasks.next()) {
            const std::size_t first = *block * kRowsTogether;
            const std::size_t rows = std::min(kRowsTogether, count - first);
            for (Gathered& column : columns) column.gather(first, rows);
            for (std::size_t m = 0; m < measures.size(); ++m) {
                for (std::size_t row = 0; row < rows; ++row)
                    out[m * count + first + row] = value(measures[m], row);
            }
            report_progress(rows);
        }
    });
}

void count_indices(const IndexTable& resamples, std::int32_t* out) {
    const std::size_t width = resamples.population;
    for (std::size_t first = 0; first < resamples.rows; first += kRowsTogether) {
        checkpoint();
        const std::size_t rows = std::min(kRowsTogether, resamples.rows - first);
        std::int32_t* const counts = out + first * width;
        std::fill_n(counts, rows * width, 0);
        for_each_entry(resamples, first, rows,
                       [=](std::size_t row, std::size_t, std::size_t index) {
                           ++counts[row * width + index];
                       });
    }
}

}  // namespace bootjack::r
