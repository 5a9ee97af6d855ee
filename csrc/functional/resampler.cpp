#include "functional/resampler.hpp"

#include <mutex>
#include <numeric>

#include "numeric/sort.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

double sum_of(const Strip& strip) {
    const double* x = strip.lane;
    return ((x[0] + x[1]) + (x[2] + x[3])) + ((x[4] + x[5]) + (x[6] + x[7]));
}
double largest_of(const Strip& strip) { return *std::max_element(strip.lane, strip.lane + kStrip); }

}  // namespace

CurveResampler::CurveResampler(Panels curves, std::vector<CurveGroup> groups, const double* weights,
                               const double* floors)
    : curves_(std::move(curves)), groups_(std::move(groups)) {
    for (const CurveGroup& group : groups_) size_ += group.size;
    if (weights) {
        weights_.resize(curves_.strips(), Strip{});
        floors_.resize(curves_.strips(), Strip{});
        for (std::size_t t = 0; t < points(); ++t) {
            weights_[t / kStrip].lane[t % kStrip] = weights[t];
            if (floors) floors_[t / kStrip].lane[t % kStrip] = floors[t];
        }
        return;
    }
    squared_lengths_.resize(row_count());
    for (std::size_t panel = 0; panel < curves_.count(); ++panel) {
        const std::size_t width = curves_.strips_of(panel);
        for_each_index(row_count() * width, [&](std::size_t i) {
            Strip squares = curves_[panel][i];
            for (double& value : squares.lane) value *= value;
            squared_lengths_[i / width] += sum_of(squares);
        });
    }
}

PanelJob CurveResampler::job(std::size_t panel) const {
    return {curves_[panel],
            curves_.strips_of(panel),
            weights_.empty() ? nullptr : &weights_[panel * kPanelStrips],
            floors_.empty() ? nullptr : &floors_[panel * kPanelStrips],
            groups_.data(),
            groups_.size(),
            size(),
            groups_.size() > 1 ? 1 / static_cast<double>(size()) : 0};
}

std::size_t CurveResampler::batch() const { return std::clamp<std::size_t>(8192 / size(), 1, 64); }

double CurveResampler::nanoseconds(std::size_t resamples) const {
    return static_cast<double>(resamples) * static_cast<double>(size() * (2 + curves_.strips()));
}

double CurveResampler::squares_within(const std::uint32_t* rows) const {
    double sum = 0;
    for (const CurveGroup& group : groups_) {
        double of_group = 0;
        for (const std::uint32_t* const end = rows + group.size; rows != end; ++rows)
            of_group += squared_lengths_[*rows];
        sum += group.weight * of_group;
    }
    return sum;
}

void CurveResampler::tally(const Regrouping& resamples, std::size_t workers, double* first,
                           double* second) const {
    const std::size_t count = resamples.count, length = batch();
    run_tasks((count + length - 1) / length, worthwhile_workers(workers, nanoseconds(count)),
              [&](Tasks& tasks) {
                  std::vector<std::uint32_t> room;
                  std::vector<Tally> tallies;
                  while (const auto task = tasks.next()) {
                      const std::size_t begin = *task * length,
                                        taken = std::min(length, count - begin);
                      const std::uint32_t* const rows =
                          resamples.rows(groups_, size(), begin, taken, room);
                      tallies.assign(taken, Tally{});
                      for (std::size_t panel = 0; panel < curves_.count(); ++panel) {
                          kernels().tally_panel(job(panel), rows, taken, tallies.data(), nullptr);
                          if (panel % 64 == 63) checkpoint();
                      }
                      for (std::size_t i = 0; i < taken; ++i) {
                          first[begin + i] = sum_of(tallies[i].first);
                          second[begin + i] = weights_.empty() ? squares_within(rows + i * size()) +
                                                                     sum_of(tallies[i].second)
                                                               : largest_of(tallies[i].second);
                      }
                      report_progress(taken);
                  }
              });
}

// Each panel draws the resamples anew, so that only its own ratios are ever held.
void CurveResampler::tally_pointwise(const Regrouping& resamples, std::size_t workers,
                                     const Pointwise& out) const {
    const std::size_t count = resamples.count, length = batch();
    std::fill_n(out.largest, count, 0.0);
    std::mutex merging;
    run_tasks(
        curves_.count(), worthwhile_workers(workers, 4 * nanoseconds(count)), [&](Tasks& tasks) {
            std::vector<std::uint32_t> room;
            std::vector<Tally> tallies(count, Tally{});
            Buffer<Strip> ratios(count * kPanelStrips);
            Buffer<double> column(count);
            while (const auto panel = tasks.next()) {
                const PanelJob work = job(*panel);
                for (std::size_t begin = 0; begin < count; begin += length) {
                    const std::size_t taken = std::min(length, count - begin);
                    kernels().tally_panel(work, resamples.rows(groups_, size(), begin, taken, room),
                                          taken, &tallies[begin], &ratios[begin * work.strips]);
                    if (begin / length % 64 == 63) checkpoint();
                }
                const std::size_t start = *panel * Panels::kColumns,
                                  width = std::min(Panels::kColumns, points() - start);
                for (std::size_t t = 0; t < width; ++t) {
                    const double observed = out.observed[start + t];
                    std::size_t reached = 0;
                    for (std::size_t i = 0; i < count; ++i) {
                        column[i] = ratios[i * work.strips + t / kStrip].lane[t % kStrip];
                        reached += column[i] >= observed;
                    }
                    out.reached[start + t] = static_cast<double>(reached);
                    out.ranked[start + t] = select(column.data(), count, out.rank);
                }
                report_progress(width);
            }
            const std::lock_guard lock(merging);
            for (std::size_t i = 0; i < count; ++i)
                out.largest[i] = std::max(out.largest[i], largest_of(tallies[i].second));
        });
}

}  // namespace bootjack
