#include "statistics/ranks/counts.hpp"

#include <algorithm>
#include <cstring>

#include "runtime/parallel.hpp"

namespace bootjack {

CountedResamples::CountedResamples(const SortedSample& sample)
    : sample_(sample),
      spans_(sample.order.size() / kSpan),
      totals_(spans_ + 1),
      linear_(sample.local.empty() ? 0 : spans_ + 1),
      quadratic_(linear_.size()) {}

void CountedResamples::read(Counts counts) {
    const Kernels& kernel = kernels();
    totals_[0] = {};
    running_.resize(counts.totals ? 0 : spans_ * kSpan);
    wide_.resize(counts.totals ? spans_ * kSpan : 0);
    is_filled_.assign(counts.totals ? spans_ : 0, false);
    counts_ = counts.rows;
    const auto read_spans = [&](std::size_t begin, std::size_t end) {
        if (!is_even()) {
            for (std::size_t span = begin; span < end; ++span) read_wide(counts.rows, span);
            return;
        }
        CountRow* const running = &running_[begin * kSpan];
        kernel.cumulate(counts.rows, &sample_.order[begin * kSpan], end - begin, running,
                        &totals_[begin]);
        if (linear_.empty()) return;
        kernel.span_sums(running, &sample_.local[begin * kSpan], end - begin, &linear_[begin],
                         &quadratic_[begin]);
    };
    in_stretches(spans_, read_spans, 4096);
    if (linear_.empty()) return;
    linear_[spans_] = quadratic_[spans_] = {};
    accumulate_outwards(linear_);
    accumulate_outwards(quadratic_);
}

void CountedResamples::fill_wide(std::size_t span) const {
    WideRow within{};
    for (std::size_t i = span * kSpan; i < (span + 1) * kSpan; ++i) {
        const CountRow row = counts_[sample_.order[i]];
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            within.lane[lane] = static_cast<std::uint16_t>(within.lane[lane] + row.lane[lane]);
        wide_[i] = within;
    }
    is_filled_[span] = true;
}

void CountedResamples::read_wide(const CountRow* counts, std::size_t span) {
    // Bytes add without a carry if all are below 16, as those of a permutation are.
    static_assert(kSpan <= 16);
    const std::uint32_t* const order = &sample_.order[span * kSpan];
    CountRow sum{}, any{};
    for (std::size_t i = 0; i < kSpan; ++i) {
        const CountRow row = counts[order[i]];
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            sum.lane[lane] = static_cast<std::uint8_t>(sum.lane[lane] + row.lane[lane]);
            any.lane[lane] |= row.lane[lane];
        }
    }
    std::uint64_t words[2];
    std::memcpy(words, any.lane, sizeof words);
    TotalRow total = totals_[span];
    if (((words[0] | words[1]) & 0xF0F0F0F0F0F0F0F0) == 0) {
        for (std::size_t lane = 0; lane < kLanes; ++lane) total.lane[lane] += sum.lane[lane];
    } else {
        fill_wide(span);
        const WideRow within = wide_[(span + 1) * kSpan - 1];
        for (std::size_t lane = 0; lane < kLanes; ++lane) total.lane[lane] += within.lane[lane];
    }
    totals_[span + 1] = total;
    if (linear_.empty()) return;
    SumRow linear{}, quadratic{};
    for (std::size_t i = span * kSpan; i < (span + 1) * kSpan; ++i) {
        const CountRow row = counts[sample_.order[i]];
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const double term = row.lane[lane] * sample_.local[i];
            linear.lane[lane] += term;
            quadratic.lane[lane] += term * sample_.local[i];
        }
    }
    linear_[span] = linear;
    quadratic_[span] = quadratic;
}

// Turns the sums within spans into running sums that are zero at the middle span.
void CountedResamples::accumulate_outwards(Buffer<SumRow>& sums) const {
    SumRow total{};
    for (std::size_t span = spans_ / 2; span <= spans_; ++span) {
        const SumRow within = sums[span];
        sums[span] = total;
        for (std::size_t lane = 0; lane < kLanes; ++lane) total.lane[lane] += within.lane[lane];
    }
    for (std::size_t span = spans_ / 2; span-- > 0;) {
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            sums[span].lane[lane] = sums[span + 1].lane[lane] - sums[span].lane[lane];
        }
    }
}

std::size_t CountedResamples::position_at(std::size_t rank) const {
    const auto before = [this](std::size_t span) { return totals_[span].lane[lane_]; };
    std::size_t span = 0;
    if (is_even()) {
        // Each position is drawn once on average, so the shortfall at the rank's own span says how
        // far to move. That leaves a step or two of search at any size.
        const std::size_t ahead = rank + rank / kSpan * kSpan, drawn = before(rank / kSpan);
        span = std::min((std::max(ahead, drawn) - drawn) / kSpan, spans_ - 1);
        while (before(span) > rank) --span;
        while (span + 1 < spans_ && before(span + 1) <= rank) ++span;
    } else if (span = latest_span_; before(span) > rank || before(span + 1) <= rank) {
        span = 0;
        for (std::size_t width = spans_; width > 1; width -= width / 2)
            span += width / 2 * (before(span + width / 2) <= rank);
        latest_span_ = span;
    }
    const std::size_t within = rank - before(span);
    std::size_t position = span * kSpan;
    for (std::size_t step = kSpan / 2; step > 0; step /= 2) {
        position += step * (through(position + step - 1) <= within);
    }
    return std::min(position, sample_.values.size() - 1);
}

void CountedResamples::at_each(const TotalRow& ranks, SumRow& values) const {
    TotalRow positions;
    kernels().find_ranks(running_.data(), totals_.data(), spans_, ranks, positions);
    for (std::size_t lane = 0; lane < kLanes; ++lane)
        values.lane[lane] = sample_.values[positions.lane[lane]];
}

std::size_t CountedResamples::count_before(std::size_t position) const {
    const std::size_t within = position % kSpan ? through(position - 1) : 0;
    return totals_[position / kSpan].lane[lane_] + within;
}

std::size_t CountedResamples::count_below(double value) {
    return count_before(sample_.position_of(value));
}

// The sums over the positions [begin, end) of one span.
PowerSums CountedResamples::scan(std::size_t begin, std::size_t end) const {
    PowerSums sums{};
    unsigned before = begin % kSpan ? through(begin - 1) : 0;
    for (std::size_t i = begin; i < end; ++i) {
        const unsigned now = through(i);
        sums.add(sample_.local[i], static_cast<int>(now - before));
        before = now;
    }
    return sums;
}

PowerSums CountedResamples::sums(std::size_t begin, std::size_t end) {
    PowerSums sums{};
    if (begin >= end) return sums;
    const std::size_t first = position_at(begin), last = position_at(end - 1);
    if (first == last) {
        sums.add(sample_.local[first], static_cast<double>(end - begin));
        return sums;
    }
    // The range may take only some of the copies of its first and last observations.
    sums.add(sample_.local[first], static_cast<double>(count_before(first + 1) - begin));
    sums.add(sample_.local[last], static_cast<double>(end - count_before(last)));
    const std::size_t from = first / kSpan + 1, to = last / kSpan;
    if (from > to) return sums + scan(first + 1, last);
    const PowerSums whole_spans{linear_[to].lane[lane_] - linear_[from].lane[lane_],
                                quadratic_[to].lane[lane_] - quadratic_[from].lane[lane_]};
    return sums + scan(first + 1, from * kSpan) + whole_spans + scan(to * kSpan, last);
}

}  // namespace bootjack
