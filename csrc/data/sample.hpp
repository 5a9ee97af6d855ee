// The caller's data, and one series copied out of it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "data/status.hpp"
#include "runtime/buffer.hpp"

namespace bootjack {

// Rows are stored stratum by stratum; these are the boundaries, from 0 to the size.
using Strata = std::vector<std::uint32_t>;

// Leaves room in 32 bits for the padding that follows the last row.
constexpr std::size_t kMaxSampleSize = 0xFFFFFF00;

// Throws std::invalid_argument unless the boundaries rise from 0 to `size`.
void check_strata(const Strata& strata, std::size_t size);

// A table of doubles with a series in each row. Strides are in bytes.
struct StridedColumn {
    const char* data;
    std::ptrdiff_t series_stride, stride;
};

// Columns that are resampled together, for every series of a batch.
struct SampleBatch {
    std::vector<StridedColumn> columns;
    Strata strata;
    // For ragged series, where each starts and the last ends in the one row. `strata` then spans
    // the longest.
    std::vector<std::size_t> offsets;
    // The boundaries of ragged series' strata in that row, rising. Empty if none has any.
    std::vector<std::size_t> ragged_strata = {};
    // Each is null unless the scheme needs it. Labels name each row's cluster, in all samples
    // alike; series share them unless they are ragged.
    const std::uint32_t* labels = nullptr;
    const double* block_lengths = nullptr;  // of each series
    // For a frequency table, how many observations each row stands for. All are positive, and
    // series share them unless they are ragged.
    const double* copies = nullptr;

    bool is_table() const { return copies != nullptr; }
    std::size_t width() const { return columns.size(); }
    std::size_t size() const { return strata.back(); }
    std::size_t size(std::size_t series) const {
        return offsets.empty() ? size() : offsets[series + 1] - offsets[series];
    }
    Strata strata_of(std::size_t series) const;
    const char* first_of(const StridedColumn& column, std::size_t series) const {
        return column.data + (offsets.empty()
                                  ? static_cast<std::ptrdiff_t>(series) * column.series_stride
                                  : static_cast<std::ptrdiff_t>(offsets[series]) * column.stride);
    }
};

struct Clusters;
struct Ledger;

// A view of some columns of one sample.
struct Columns {
    const double* first;
    std::size_t stride, width, size;
    std::size_t sample = 0;  // the number of the sample whose resamples they follow
    // Null unless those resamples are of whole clusters.
    const Clusters* clusters = nullptr;
    const std::uint32_t* cluster_of = nullptr;
    Ledger* ledger = nullptr;  // null unless the rows are a piece of a longer series
    // Null unless the rows are a frequency table. A statistic must then read these for its estimate
    // and its jackknife, which leaves out one copy of each row in turn.
    const double* copies = nullptr;
    double total_copies = 0;

    double observations() const { return copies ? total_copies : static_cast<double>(size); }
    double copies_of(std::size_t row) const { return copies ? copies[row] : 1; }
    const double* operator[](std::size_t column) const { return first + column * stride; }
    // Other values for the same rows.
    Columns with(const double* values, std::size_t their_stride, std::size_t count) const {
        Columns other = *this;
        other.first = values, other.stride = their_stride, other.width = count;
        return other;
    }
    Columns part(std::size_t begin, std::size_t count) const {
        return with((*this)[begin], stride, count);
    }
};

// One series, without the rows in which any column is NaN.
class Sample {
   public:
    Sample(const SampleBatch& batch, std::size_t series);

    std::size_t width() const { return width_; }
    std::size_t size() const { return strata.back(); }
    Columns columns(std::size_t number = 0) const {
        Columns all{values_.data(), stride_, width_, size(), number, clusters.get()};
        all.cluster_of = cluster_of.data();
        if (is_table()) all.copies = copies.data(), all.total_copies = total_copies_;
        return all;
    }
    bool is_table() const { return !copies.empty(); }
    // A copy of a table becomes that table with other counts. Rows without any are dropped.
    void recount(const Sample& table, const double* counts);
    double* column(std::size_t number) { return values_.data() + number * stride_; }
    // Why the series can have no result, if it cannot.
    Status failure(bool may_omit, std::size_t fewest = 2) const {
        if (!omitted.empty() && !may_omit) return status::missing;
        const double count = columns().observations();
        return count < static_cast<double>(fewest) || count <= block_length
                   ? status::too_few_observations
                   : 0;
    }

    Strata strata;                       // none is empty
    std::vector<std::uint32_t> omitted;  // rows of the batch, in rising order
    Buffer<std::uint32_t> cluster_of;    // each row's label, until `number_clusters`
    Buffer<double> copies;               // of each row, in a frequency table
    std::shared_ptr<const Clusters> clusters;
    double block_length = 0;

   private:
    void omit_missing();

    std::size_t width_, stride_;
    Buffer<double> values_;
    double total_copies_ = 0;
};

using Samples = std::vector<Sample>;

std::vector<Columns> columns_of(const Samples& samples);

template <class AnySample>
std::size_t total_size(const std::vector<AnySample>& samples) {
    std::size_t size = 0;
    for (const AnySample& sample : samples) size += sample.size();
    return size;
}

}  // namespace bootjack
