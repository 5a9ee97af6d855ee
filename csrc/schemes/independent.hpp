// The ordinary bootstrap: each row is replaced by one of its own sample and stratum.
#pragma once

#include "schemes/multinomial.hpp"
#include "schemes/scheme.hpp"

namespace bootjack {

class Independent final : public Scheme {
   public:
    std::unique_ptr<Drawer> drawer(bool remembers) const override {
        return std::make_unique<Drawing>(remembers);
    }
    bool is_independent() const override { return true; }

   private:
    class Drawing final : public Drawer {
       public:
        explicit Drawing(bool remembers) : remembers_(remembers) {}

        void draw_rows(Key seed, std::uint64_t first, std::size_t lanes,
                       const Places& places) override {
            for (std::size_t s = 0; s < samples().size(); ++s) {
                Row* out[kLanes];
                for (std::size_t lane = 0; lane < lanes; ++lane)
                    out[lane] = places(s, lane, samples()[s].size());
                LaneGenerators generators = seed_lanes(seed.child(s), first);
                const auto write = [&](const DrawRow* rows, std::size_t at, std::size_t draws) {
                    for (std::size_t lane = 0; lane < lanes; ++lane)
                        for_each_draw(rows, lane, draws,
                                      [next = out[lane] + at](std::size_t row) mutable {
                                          *next++ = static_cast<Row>(row);
                                      });
                };
                for_each_stretch_of_draws(generators, lanes, samples()[s].strata, write);
            }
        }

        const Counts* draw_counts(Key seed, std::uint64_t first) override {
            while (sources_.size() < samples().size()) sources_.emplace_back(remembers_);
            counts_.resize(samples().size());
            for (std::size_t s = 0; s < counts_.size(); ++s)
                counts_[s] = {sources_[s].draw(seed.child(s), samples()[s].strata, first), nullptr};
            return counts_.data();
        }

       private:
        bool remembers_;
        std::vector<Multinomial> sources_;
    };
};

}  // namespace bootjack
