// The caller's data, and one series copied out of it.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/status.hpp"
#include "resample/draws.hpp"
#include "runtime/buffer.hpp"

namespace bootjack {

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

    std::size_t size() const { return strata.back(); }
    std::size_t size(std::size_t series) const {
        return offsets.empty() ? size() : offsets[series + 1] - offsets[series];
    }
    const char* first_of(const StridedColumn& column, std::size_t series) const {
        return column.data + (offsets.empty()
                                  ? static_cast<std::ptrdiff_t>(series) * column.series_stride
                                  : static_cast<std::ptrdiff_t>(offsets[series]) * column.stride);
    }
};

// One series, without the rows in which any column is NaN.
struct Sample {
    Sample(const SampleBatch& batch, std::size_t series);

    std::size_t size() const { return strata.back(); }
    // Why the series can have no result, if it cannot.
    Status failure(bool may_omit) const {
        if (!omitted.empty() && !may_omit) return status::missing;
        return size() < 2 ? status::too_few_observations : 0;
    }

    std::vector<Buffer<double>> columns;
    Strata strata;                       // none is empty
    std::vector<std::uint32_t> omitted;  // rows of the batch, in rising order

   private:
    void omit_missing();
};

}  // namespace bootjack
