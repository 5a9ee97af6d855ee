#include "engine/sample.hpp"

#include <cmath>
#include <cstring>

#include "runtime/parallel.hpp"

namespace bootjack {

Sample::Sample(const SampleBatch& batch, std::size_t series)
    : columns(batch.columns.size()), strata{0} {
    for (auto& column : columns) column.resize(batch.size());
    std::uint32_t kept = 0;
    for (std::size_t s = 0; s + 1 < batch.strata.size(); ++s) {
        for (std::uint32_t row = batch.strata[s]; row < batch.strata[s + 1]; ++row) {
            checkpoint_now_and_then(row);
            bool missing = false;
            for (std::size_t c = 0; c < columns.size(); ++c) {
                const StridedColumn& source = batch.columns[c];
                const auto offset = static_cast<std::ptrdiff_t>(series) * source.series_stride +
                                    static_cast<std::ptrdiff_t>(row) * source.stride;
                std::memcpy(&columns[c][kept], source.data + offset, sizeof(double));
                missing |= std::isnan(columns[c][kept]);
            }
            if (missing) {
                omitted.push_back(row);
            } else {
                ++kept;
            }
        }
        if (kept > strata.back()) strata.push_back(kept);
    }
    for (auto& column : columns) column.resize(kept);
}

}  // namespace bootjack
