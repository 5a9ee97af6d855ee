// One thread's resamples of a series, kLanes at a time, in whichever form a statistic asks for.
#pragma once

#include <utility>

#include "schemes/scheme.hpp"
#include "schemes/spacings.hpp"

namespace bootjack {

// The form in which a statistic reads its resamples. One that can read some form can also read the
// later ones up to counts.
enum class Form {
    spacings,  // order statistics of fixed ranks; see spacings.hpp
    bridge,    // order statistics as they are asked for; see statistics/ranks/bridge.hpp
    counts,    // how often each row was drawn
    rows,      // the rows, in the order drawn
};

// The first two forms sort the values, which would break up pairs and strata.
template <class AnySample>
bool may_sort(const Scheme& scheme, const std::vector<AnySample>& samples) {
    return scheme.is_independent() &&
           std::all_of(samples.begin(), samples.end(), [](const AnySample& sample) {
               return sample.width() == 1 && sample.strata.size() <= 2;
           });
}

class Resamples {
   public:
    explicit Resamples(const Scheme& scheme, bool remembers = false)
        : drawer_(scheme.drawer(remembers)), remembers_(remembers) {}

    void start(const Samples& samples) {
        drawer_->start(samples);
        while (spacings_.size() < samples.size()) spacings_.emplace_back(remembers_);
    }
    // `first` is a multiple of kLanes. Only the first `lanes` replicates will be read.
    void choose(Key seed, std::uint64_t first, std::size_t lanes) {
        seed_ = seed;
        first_ = first;
        lanes_ = lanes;
        counts_ = nullptr;
    }

    bool remembers() const { return remembers_; }
    std::uint64_t first() const { return first_; }
    std::size_t lanes() const { return lanes_; }

    const SumRow* spacings(std::size_t sample, const RankSet& ranks) {
        return spacings_[sample].draw(seed_.child(sample), ranks, first_);
    }
    // Those of the first `count` replicates, rounded down; null if they are too many to keep.
    const std::uint32_t* all_places(std::size_t sample, const RankSet& ranks, std::size_t count) {
        return spacings_[sample].all_places(seed_.child(sample), ranks, count);
    }
    Key key_of(std::size_t sample, std::size_t lane) const {
        return seed_.child(sample).child(first_ + lane);
    }
    Counts counts(std::size_t sample) {
        if (!counts_) counts_ = drawer_->draw_counts(seed_, first_);
        return counts_[sample];
    }
    Sizes add_up(Terms terms, SumRow* sums) { return drawer_->add_up(seed_, first_, terms, sums); }
    // Null if they all have the sample's size.
    const TotalRow* sizes(std::size_t sample) {
        const Sizes known = add_up({sample}, nullptr);
        return known ? *known : counts(sample).totals;
    }
    void rows(std::size_t first_lane, std::size_t lanes, const Places& places) {
        drawer_->draw_rows(seed_, first_ + first_lane, lanes, places);
    }

    // A statistic says here what was unusual about a resample, for the status of the result.
    void note(std::size_t lane, Status found) { notes_ |= lane < lanes_ ? found : 0; }
    Status take_notes() { return std::exchange(notes_, 0); }

   private:
    std::unique_ptr<Drawer> drawer_;
    bool remembers_;
    std::vector<Spacings> spacings_;
    Key seed_{0};
    std::uint64_t first_ = 0;
    std::size_t lanes_ = 0;
    const Counts* counts_ = nullptr;
    Status notes_ = 0;
};

}  // namespace bootjack
