// A compiled statistic, of any number of samples, columns and outputs. It gives its value on the
// data and on resamples; the engine supplies threads, batches, a default jackknife and every
// interval.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "schemes/resamples.hpp"

namespace bootjack {

struct TermTable;
using LaneValues = std::array<double, kLanes>;

// The statistic without each unit in turn. Values are measured from `origin`, since their
// differences can be far smaller than the rounding of the statistic itself.
struct LeaveOneOut {
    double origin = 0;
    double estimate = 0;
    Buffer<double> values;
};

// What is unusual about some data, which may be a resample.
struct Notes {
    Status status = 0;
    double classes = 0;  // that were averaged over
};

// One thread's means of computing replicates.
class Replicator {
   public:
    virtual ~Replicator() = default;
    // Writes a row for each output. Resamples need not have the size of the data.
    virtual void replicate(Resamples& resamples, LaneValues* out) = 0;
};

// A statistic with the data of one series.
class BoundStatistic {
   public:
    virtual ~BoundStatistic() = default;
    virtual double estimate(std::size_t output) const = 0;
    virtual std::unique_ptr<Replicator> replicator() const = 0;
    // For a resample that is bound in its own right, what its replicator would have noted.
    virtual void add_notes(Notes&) const {}

    // The rest are fast paths. This one leaves out each row of the first sample, then each of the
    // next, or returns false if it has no closed form. With a form that sorts, so are the rows.
    virtual bool leave_one_out(std::size_t /*output*/, LeaveOneOut&) const { return false; }
    // Writes a row of the first `count` replicates for each output, in flat loops over what the
    // series of a batch share; or returns false.
    virtual bool write_shared(Resamples&, std::size_t /*count*/, double* const* /*rows*/) const {
        return false;
    }
    // Appends the tables of terms that are summed over one sample's resamples.
    virtual void list_tables(std::size_t /*sample*/, std::vector<TermTable*>&) {}
};

class Statistic {
   public:
    virtual ~Statistic() = default;
    virtual std::size_t outputs() const = 0;
    // Throws std::invalid_argument unless samples with these numbers of columns suit it. A family's
    // statistics need not, as their descriptions are checked for them.
    virtual void check(const std::vector<std::size_t>& /*widths*/) const {}
    // Whether it heeds `Columns::copies`.
    virtual bool reads_tables() const { return false; }
    // The cheapest that it can read.
    virtual Form form() const { return Form::counts; }
    // The data must outlive the result.
    virtual std::unique_ptr<BoundStatistic> bind(const std::vector<Columns>& samples,
                                                 Form form) const = 0;
    // For rows that have a ledger; see split/ledger.hpp. Null unless the family is of sums.
    virtual std::unique_ptr<BoundStatistic> bind_piece(const std::vector<Columns>&) const {
        return nullptr;
    }

    Form form_if(bool may_sort) const { return may_sort ? form() : std::max(form(), Form::counts); }
};

}  // namespace bootjack
