// Shares a few passes over each series of a batch among threads.
#pragma once

#include <algorithm>

#include "data/batch.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {

template <class Visit>
void for_each_series(const Batch& batch, Visit visit) {
    constexpr std::size_t kAtOnce = 32;
    const std::size_t count = (batch.series + kAtOnce - 1) / kAtOnce;
    const double nanoseconds = 3 * static_cast<double>(batch.size() * batch.series);
    const std::size_t workers = std::clamp<std::size_t>(count, 1, batch.workers);
    run_tasks(count, worthwhile_workers(workers, nanoseconds), [&](Tasks& tasks) {
        while (const auto task = tasks.next()) {
            const std::size_t end = std::min(batch.series, (*task + 1) * kAtOnce);
            for (std::size_t series = *task * kAtOnce; series < end; ++series) visit(series);
        }
    });
}

}  // namespace bootjack
