#include "engine/sample.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "runtime/parallel.hpp"

namespace bootjack {

Sample::Sample(const SampleBatch& batch, std::size_t series) : strata(batch.strata) {
    if (!batch.offsets.empty()) strata.back() = static_cast<std::uint32_t>(batch.size(series));
    bool has_missing = false;
    for (const StridedColumn& source : batch.columns) {
        const char* const first = batch.first_of(source, series);
        double* const column = columns.emplace_back(size()).data();
        in_stretches(size(), [&, stride = source.stride](std::size_t begin, std::size_t end) {
            bool found = false;
            for (std::size_t i = begin; i < end; ++i) {
                double value;  // the caller's array need not be aligned
                std::memcpy(&value, first + static_cast<std::ptrdiff_t>(i) * stride, sizeof value);
                found |= std::isnan(column[i] = value);
            }
            has_missing |= found;
        });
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
