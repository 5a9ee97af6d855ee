// What a family of compiled statistics provides. To add a statistic, add an entry to a family; to
// add a family, implement these interfaces and list it in registry.cpp.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "resample/pooled_sums.hpp"
#include "resample/spacings.hpp"
#include "runtime/buffer.hpp"

namespace bootjack {

// One number computed from a sample, such as {"quantile", {0.9, 7}}.
struct Measure {
    std::string name;
    std::vector<double> parameters;
};

// The columns that a family reads; `y` is null unless it takes two.
struct Columns {
    const double* x;
    const double* y;
    std::size_t size;
};

// The statistic without each observation in turn. Values are measured from `origin`, since their
// differences can be far smaller than the rounding of the statistic itself.
struct LeaveOneOut {
    double origin = 0;
    double estimate = 0;
    Buffer<double> values;
};

using LaneValues = std::array<double, kLanes>;

// The form in which a statistic's measures all read their resamples. A built-in measure also works
// with the later ones, up to counts.
enum class Scheme {
    spacings,  // order statistics of fixed ranks; see resample/spacings.hpp
    bridge,    // order statistics as they are asked for; see resample/bridge.hpp
    counts,    // how often each observation was drawn
    indices,   // copies of the observations, in the order drawn
};

// The resamples of kLanes consecutive replicates of one sample.
struct Block {
    Key sample;
    std::uint64_t first;
    const CountRow* counts;  // for Scheme::counts
    Spacings& spacings;
};

// One thread's means of computing replicates.
class Replicator {
   public:
    virtual ~Replicator() = default;
    // Writes a row for each measure.
    virtual void replicate(const Block& block, LaneValues* out) = 0;
};

// Some measures of one family, bound to one sample.
class Estimator {
   public:
    virtual ~Estimator() = default;
    virtual double estimate(std::size_t measure) const = 0;
    virtual void leave_one_out(std::size_t measure, LeaveOneOut& out) const = 0;
    virtual std::unique_ptr<Replicator> replicator() const = 0;
    // Null unless the measures are functions of sums.
    virtual TermTable* term_table() { return nullptr; }
};

struct Family {
    std::size_t columns;
    // The measure's cheapest scheme. Empty if it belongs to
    // another family. Throws if its parameters are wrong.
    std::optional<Scheme> (*recognize)(const Measure& measure);
    // With a scheme that sorts, leave-one-out values come in sorted order.
    std::unique_ptr<Estimator> (*bind)(const std::vector<Measure>& measures, Columns data,
                                       Scheme scheme);
};

struct Recognized {
    const Family* family;
    Scheme scheme;
};

// Throws std::invalid_argument for an unknown measure.
Recognized recognize(const Measure& measure);

// The entry of a family's table that has the measure's name, or null.
template <class Entry, std::size_t count>
const Entry* find_entry(const Entry (&entries)[count], const Measure& measure) {
    for (const Entry& entry : entries) {
        if (measure.name != entry.name) continue;
        if (measure.parameters.size() != entry.parameters) {
            throw std::invalid_argument("wrong number of parameters for " + measure.name);
        }
        return &entry;
    }
    return nullptr;
}

}  // namespace bootjack
