// For a family whose work is all in its bound statistic.
#pragma once

#include "statistics/registry.hpp"

namespace bootjack {

// `Bound` is made from the measures, which outlive it, and the samples.
// `Piece`, if there is one, has a static `bind` of the same for a series that is split.
template <class Bound, class Piece = void>
Family family_bound_by(std::vector<Description> descriptions) {
    class Unbound final : public Statistic {
       public:
        explicit Unbound(const std::vector<Measure>& measures) : measures_(measures) {}

        std::size_t outputs() const override { return measures_.size(); }
        std::unique_ptr<BoundStatistic> bind(const std::vector<Columns>& samples,
                                             Form) const override {
            return std::make_unique<Bound>(measures_, samples);
        }
        std::unique_ptr<BoundStatistic> bind_piece(
            [[maybe_unused]] const std::vector<Columns>& samples) const override {
            if constexpr (std::is_void_v<Piece>) {
                return nullptr;
            } else {
                return Piece::bind(measures_, samples);
            }
        }

       private:
        std::vector<Measure> measures_;
    };
    return {std::move(descriptions),
            [](const std::vector<Measure>& measures) -> std::unique_ptr<Statistic> {
                return std::make_unique<Unbound>(measures);
            }};
}

// The replicator of a `Bound` that has a method replicate(resamples, room, out).
template <class Room, class Bound>
std::unique_ptr<Replicator> replicator_with(const Bound& bound) {
    class Forwarding final : public Replicator {
       public:
        explicit Forwarding(const Bound& its_bound) : bound_(its_bound) {}
        void replicate(Resamples& resamples, LaneValues* out) override {
            bound_.replicate(resamples, room_, out);
        }

       private:
        const Bound& bound_;
        Room room_{};
    };
    return std::make_unique<Forwarding>(bound);
}

}  // namespace bootjack
