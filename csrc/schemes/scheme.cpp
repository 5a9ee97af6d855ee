#include "schemes/scheme.hpp"

#include <numeric>
#include <stdexcept>

#include "runtime/parallel.hpp"

namespace bootjack {

std::size_t Units::count() const {
    return std::accumulate(groups.begin(), groups.end(), std::size_t{});
}

Units Scheme::units(const Samples& samples) const {
    Units rows;
    for (const Sample& sample : samples) {
        for (std::size_t s = 0; s + 1 < sample.strata.size(); ++s)
            rows.groups.push_back(sample.strata[s + 1] - sample.strata[s]);
        rows.copies.insert(rows.copies.end(), sample.copies.begin(), sample.copies.end());
    }
    return rows;
}

const Counts* Drawer::draw_counts(Key seed, std::uint64_t first) {
    tallied_.resize(samples().size());
    counts_.clear();
    for (std::size_t s = 0; s < tallied_.size(); ++s) {
        tallied_[s].counts.assign(samples()[s].size() + 1, CountRow{});
        counts_.push_back({tallied_[s].counts.data(), &tallied_[s].totals});
    }
    const Places places = [&](std::size_t s, std::size_t, std::size_t size) {
        tallied_[s].rows.resize(size);
        return tallied_[s].rows.data();
    };
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        draw_rows(seed, first + lane, 1, places);
        for (Tallied& sample : tallied_) {
            sample.totals.lane[lane] = static_cast<std::uint32_t>(sample.rows.size());
            for_each_index(sample.rows.size(), [lane, rows = sample.rows.data(),
                                                counts = sample.counts.data()](std::size_t i) {
                if (++counts[rows[i]].lane[lane] == 0)
                    throw std::invalid_argument("a resample can hold a row at most 255 times");
            });
        }
    }
    return counts_.data();
}

}  // namespace bootjack
