#include "statistics/ranks/ordered.hpp"

#include "runtime/parallel.hpp"
#include "simd/kernels.hpp"

namespace bootjack {

SortedSample::SortedSample(const double* data, std::size_t size, bool with_order, bool with_sums)
    : values(with_order ? SortedValues(data, size, order) : SortedValues(data, size)) {
    const std::size_t padded = (size + kSpan - 1) / kSpan * kSpan;
    if (with_order) order.resize(padded, static_cast<std::uint32_t>(size));
    if (!with_sums) return;
    frame = frame_of_sorted(values[0], values[size / 2], values[size - 1]);
    local.resize(padded);
    for_each_index(padded,
                   [&](std::size_t i) { local[i] = i < size ? frame.local(values[i]) : 0; });
    const std::size_t middle = size / 2;
    running.resize(size + 1);
    running[middle] = {};
    for_each_index(size - middle, [&](std::size_t step) {
        const std::size_t i = middle + step;
        (running[i + 1] = running[i]).add(local[i], 1);
    });
    for_each_index(middle, [&](std::size_t step) {
        const std::size_t i = middle - 1 - step;
        (running[i] = running[i + 1]).add(local[i], -1);
    });
}

std::size_t SortedSample::position_of(double value) const {
    std::size_t below = 0;
    for (std::size_t width = values.size(); width > 1; width -= width / 2) {
        below += width / 2 * (values[below + width / 2 - 1] < value);
    }
    return below + (values[below] < value);
}

SampleView::SampleView(const SortedSample& sample, std::size_t left_out)
    : sample_(sample),
      left_out_(left_out),
      size_(sample.values.size() - (left_out < sample.values.size())),
      same_through_(sample.values.size() - 1) {}

double SampleView::at(std::size_t rank) {
    if (rank < left_out_) return sample_.values[rank];
    same_through_ = std::min(same_through_, rank);
    return sample_.values[rank + 1];
}

std::size_t SampleView::count_below(double value) {
    const std::size_t position = sample_.position_of(value);
    if (position <= left_out_) return position;
    same_through_ = std::min(same_through_, position - 1);
    return position - 1;
}

PowerSums SampleView::sums(std::size_t begin, std::size_t end) {
    const auto& running = sample_.running;
    if (end <= left_out_) return running[end] - running[begin];
    if (begin >= left_out_) {
        same_through_ = std::min(same_through_, begin);
        return running[end + 1] - running[begin + 1];
    }
    same_through_ = left_out_;
    PowerSums sums = running[end + 1] - running[begin];
    sums.add(sample_.local[left_out_], -1);
    return sums;
}

}  // namespace bootjack
