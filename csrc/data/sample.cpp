#include "data/sample.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <functional>
#include <numeric>
#include <stdexcept>

#include "runtime/pages.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {

void check_strata(const Strata& strata, std::size_t size) {
    if (size > kMaxSampleSize) {
        throw std::invalid_argument("a sample can hold at most 4,294,967,040 observations");
    }
    if (strata.size() < 2 || strata.front() != 0 || strata.back() != size ||
        std::adjacent_find(strata.begin(), strata.end(), std::greater_equal()) != strata.end()) {
        throw std::invalid_argument("the boundaries of the strata must rise from 0 to the size");
    }
}

std::vector<Columns> columns_of(const Samples& samples) {
    std::vector<Columns> views(samples.size());
    for (std::size_t s = 0; s < samples.size(); ++s) views[s] = samples[s].columns(s);
    return views;
}

Strata SampleBatch::strata_of(std::size_t series) const {
    if (offsets.empty()) return strata;
    const std::size_t begin = offsets[series], end = offsets[series + 1];
    Strata own{0};
    for (auto bound = std::upper_bound(ragged_strata.begin(), ragged_strata.end(), begin);
         bound != ragged_strata.end() && *bound < end; ++bound)
        own.push_back(static_cast<std::uint32_t>(*bound - begin));
    own.push_back(static_cast<std::uint32_t>(end - begin));
    return own;
}

Sample::Sample(const SampleBatch& batch, std::size_t series)
    : strata(batch.strata_of(series)),
      width_(batch.width()),
      stride_(batch.size(series)),
      values_(width_ * stride_) {
    prefer_huge_pages(values_);
    bool has_missing = false;
    for (std::size_t c = 0; c < width_; ++c) {
        const StridedColumn& source = batch.columns[c];
        const char* const first = batch.first_of(source, series);
        double* const column = this->column(c);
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
    const std::size_t start = batch.offsets.empty() ? 0 : batch.offsets[series];
    if (batch.labels) {
        cluster_of.resize(stride_);
        prefer_huge_pages(cluster_of);
        std::copy_n(batch.labels + start, stride_, cluster_of.data());
    }
    if (batch.block_lengths) block_length = batch.block_lengths[series];
    if (batch.copies) copies.assign(batch.copies + start, batch.copies + start + stride_);
    if (has_missing) omit_missing();
    total_copies_ = std::accumulate(copies.begin(), copies.end(), 0.0);
    strata.erase(std::unique(strata.begin(), strata.end()), strata.end());
}

void Sample::recount(const Sample& table, const double* counts) {
    copies.clear();
    for (std::size_t s = 1; s < strata.size(); ++s) {
        for (std::size_t row = table.strata[s - 1]; row < table.strata[s]; ++row) {
            if (counts[row] == 0) continue;
            for (std::size_t c = 0; c < width_; ++c)
                column(c)[copies.size()] = table.values_[c * stride_ + row];
            copies.push_back(counts[row]);
        }
        strata[s] = static_cast<std::uint32_t>(copies.size());
    }
}

void Sample::omit_missing() {
    std::uint32_t row = 0, kept = 0;
    for (std::uint32_t& bound : strata) {
        for (; row < bound; ++row) {
            checkpoint_now_and_then(row);
            bool missing = false;
            for (std::size_t c = 0; c < width_; ++c)
                missing |= std::isnan(column(c)[kept] = column(c)[row]);
            if (!cluster_of.empty()) cluster_of[kept] = cluster_of[row];
            if (is_table()) copies[kept] = copies[row];
            if (missing) omitted.push_back(row);
            kept += !missing;
        }
        bound = kept;
    }
    if (!cluster_of.empty()) cluster_of.resize(kept);
    if (is_table()) copies.resize(kept);
}

}  // namespace bootjack
