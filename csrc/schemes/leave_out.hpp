// The jackknife as a scheme: resample i is the data without unit i.
#pragma once

#include <algorithm>
#include <numeric>

#include "schemes/scheme.hpp"

namespace bootjack {

class LeaveOut final : public Scheme {
   public:
    explicit LeaveOut(const Units& units) : units_(units) {}

    std::unique_ptr<Drawer> drawer(bool) const override {
        return std::make_unique<Leaving>(units_);
    }

   private:
    class Leaving final : public Drawer {
       public:
        explicit Leaving(const Units& units) : units_(units) {}

        void draw_rows(Key, std::uint64_t first, std::size_t lanes, const Places& places) override {
            for (std::size_t s = 0, before = 0; s < samples().size(); ++s) {
                const std::size_t size = samples()[s].size();
                for (std::size_t lane = 0; lane < lanes; ++lane) {
                    if (units_.of_row.empty()) {
                        const std::size_t gap = std::min<std::size_t>(first + lane - before, size),
                                          kept = size - (gap < size);
                        Row* const out = places(s, lane, kept);
                        std::iota(out, out + gap, 0);
                        std::iota(out + gap, out + kept, static_cast<Row>(gap + 1));
                        continue;
                    }
                    const Buffer<std::uint32_t>& of_row = units_.of_row[s];
                    const auto gone = std::count(of_row.begin(), of_row.end(), first + lane);
                    Row* out = places(s, lane, size - static_cast<std::size_t>(gone));
                    for (std::size_t row = 0; row < size; ++row) {
                        if (of_row[row] != first + lane) *out++ = static_cast<Row>(row);
                    }
                }
                before += size;
            }
        }

       private:
        const Units& units_;
    };

    const Units& units_;
};

}  // namespace bootjack
