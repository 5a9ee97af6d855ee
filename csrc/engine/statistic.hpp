// A compiled statistic, and the same bound to the samples of one series.
#pragma once

#include <memory>
#include <vector>

#include "engine/sample.hpp"
#include "statistics/estimator.hpp"

namespace bootjack {

// One thread's sources of resamples. Those that remember serve successive series of one statistic
// and seed.
struct Sources {
    explicit Sources(bool remember = false)
        : counts{Multinomial(remember), Multinomial(remember)},
          spacings{Spacings(remember), Spacings(remember)} {}

    Multinomial counts[2];
    Spacings spacings[2];
};

// One thread's means of computing replicates.
class Worker {
   public:
    virtual ~Worker() = default;
    // A row for each output, with the replicates first, ..., first + kLanes - 1, where `first` is a
    // multiple of kLanes.
    virtual const LaneValues* replicate(Key seed, std::uint64_t first) = 0;
};

class BoundStatistic {
   public:
    virtual ~BoundStatistic() = default;
    virtual double estimate(std::size_t output) const = 0;
    // Must come before `leave_one_out`, where that is not in closed form.
    virtual void prepare_jackknife(std::size_t /*workers*/) const {}
    // Leaves out each row of the first sample, then each row of the next.
    virtual void leave_one_out(std::size_t output, LeaveOneOut& out) const = 0;
    virtual std::unique_ptr<Worker> worker(Sources& sources) const = 0;
    // Appends the tables of terms that are summed over one sample's resamples.
    virtual void list_tables(std::size_t /*sample*/, std::vector<TermTable*>&) const {}
};

class Statistic {
   public:
    virtual ~Statistic() = default;
    virtual std::size_t outputs() const = 0;
    // Throws std::invalid_argument unless samples with these numbers of columns suit it.
    virtual void check(const std::vector<std::size_t>& widths) const = 0;
    // The cheapest scheme; with `keeps_order`, of those that do not sort the values.
    virtual Scheme scheme(bool keeps_order) const = 0;
    // The samples must outlive the result.
    virtual std::unique_ptr<BoundStatistic> bind(const std::vector<Sample>& samples,
                                                 Scheme scheme) const = 0;
};

}  // namespace bootjack
