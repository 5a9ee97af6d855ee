#include "engine/sample.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "runtime/parallel.hpp"

namespace bootjack {

Sample::Sample(const SampleBatch& batch, std::size_t series) : strata(batch.strata) {
    bool has_missing = false;
    for (const StridedColumn& source : batch.columns) {
        checkpoint();
        const char* element =
            source.data + static_cast<std::ptrdiff_t>(series) * source.series_stride;
        const std::ptrdiff_t stride = source.stride;
        for (double& value : columns.emplace_back(batch.size())) {
            std::memcpy(&value, element, sizeof value);
            has_missing |= std::isnan(value);
            element += stride;
        }
    }
    if (has_missing) omit_missing();
    strata.erase(std::unique(strata.begin(), strata.end()), strata.end());
}

void Sample::omit_missing() {
    std::uint32_t row = 0, kept = 0;
    for (std::uint32_t& bound : strata) {
        for (; row < bound; ++row) {
            checkpoint_now_and_then(row);
            bool missing = false;
            for (auto& column : columns) missing |= std::isnan(column[kept] = column[row]);
            if (missing) omitted.push_back(row);
            kept += !missing;
        }
        bound = kept;
    }
    for (auto& column : columns) column.resize(kept);
}

}  // namespace bootjack
