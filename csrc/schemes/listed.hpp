// Resamples that were drawn beforehand, as those of R's stream must be.
#pragma once

#include <algorithm>
#include <array>
#include <stdexcept>

#include "runtime/parallel.hpp"
#include "schemes/scheme.hpp"

namespace bootjack {

// The rows of `count` resamples, stored position by position: the order in which R draws them.
struct RowTable {
    const std::int32_t* rows;
    std::size_t count, length;

    // Calls visit(lane, position, row) for some resamples, a cache line's worth at a time.
    template <class Visit>
    void for_each(std::size_t first, std::size_t lanes, std::size_t size, Visit visit) const {
        for_each_index(length, [=, *this](std::size_t position) {
            const std::int32_t* const next = rows + position * count + first;
#ifdef __GNUC__
            if (position + 8 < length) __builtin_prefetch(next + 8 * count + lanes - 1);
#endif
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                const auto row = static_cast<std::size_t>(next[lane]);
                if (row >= size) throw std::invalid_argument("an index is out of range");
                visit(lane, position, row);
            }
        });
    }
};

// A table for each sample. Numbers past its end give its last resamples, to fill the lanes.
class Listed : public Scheme {
   public:
    explicit Listed(std::vector<RowTable> tables) : tables_(std::move(tables)) {}

    std::unique_ptr<Drawer> drawer(bool) const override {
        return std::make_unique<Reading>(tables_);
    }

   private:
    class Reading final : public Drawer {
       public:
        explicit Reading(const std::vector<RowTable>& tables) : tables_(tables) {}

        void draw_rows(Key, std::uint64_t first, std::size_t lanes, const Places& places) override {
            if (tables_.size() != samples().size())
                throw std::invalid_argument("each sample must have a table of resamples");
            for (std::size_t s = 0; s < tables_.size(); ++s) {
                const RowTable& table = tables_[s];
                if (lanes > table.count)
                    throw std::invalid_argument("too few resamples are listed");
                std::array<Row*, kLanes> out{};
                for (std::size_t lane = 0; lane < lanes; ++lane)
                    out[lane] = places(s, lane, table.length);
                table.for_each(std::min<std::size_t>(first, table.count - lanes), lanes,
                               samples()[s].size(),
                               [&out](std::size_t lane, std::size_t position, std::size_t row) {
                                   out[lane][position] = static_cast<Row>(row);
                               });
            }
        }

       private:
        const std::vector<RowTable>& tables_;
    };

    std::vector<RowTable> tables_;
};

}  // namespace bootjack
