// A compiled statistic: some measures, perhaps contrasted between two operands.
#pragma once

#include <memory>
#include <vector>

#include "engine/sample.hpp"
#include "resample/multinomial.hpp"
#include "statistics/estimator.hpp"

namespace bootjack {

enum class Contrast { none, difference, ratio };

// The operands of a contrast are two samples, or the two columns of one.
class Statistic {
   public:
    Statistic(const std::vector<Measure>& measures, Contrast contrast);

    std::size_t outputs() const { return slots_.size(); }
    const Measure& measure(std::size_t output) const {
        return groups_[slots_[output].group].measures[slots_[output].measure];
    }
    bool is_contrast() const { return contrast_ != Contrast::none; }
    // The value from those of the operands; without a contrast, the first.
    double combine(double first, double second) const;
    // Throws std::invalid_argument unless samples with these numbers of columns suit the measures.
    void check(const std::vector<std::size_t>& widths) const;
    // `joint` asks that the resamples not depend on the order of the values.
    Scheme scheme(const std::vector<SampleBatch>& samples, bool joint) const;

   private:
    friend class BoundStatistic;

    struct Group {
        const Family* family;
        std::vector<Measure> measures;
    };
    struct Slot {
        std::size_t group, measure;
    };

    std::vector<Group> groups_;
    std::vector<Slot> slots_;
    Contrast contrast_;
    Scheme scheme_ = Scheme::order_statistics;
};

// A statistic bound to the samples of one series, which must outlive it.
class BoundStatistic {
   public:
    BoundStatistic(const Statistic& statistic, const std::vector<Sample>& samples, Scheme scheme);

    double estimate(std::size_t output) const;
    // Leaves out each row of the first sample, then each row of the second.
    void leave_one_out(std::size_t output, LeaveOneOut& out) const;

    // One thread's scratch space.
    class Worker {
       public:
        // There is a source of counts for each sample.
        Worker(const BoundStatistic& bound, Multinomial* sources);
        // Computes the replicates first, ..., first + kLanes - 1; `first` is a multiple of kLanes.
        void replicate(Key seed, std::uint64_t first);
        double value(std::size_t output, std::size_t lane) const;

       private:
        struct Part {
            std::unique_ptr<Replicator> replicator;
            std::vector<LaneValues> values;
        };
        const BoundStatistic& bound_;
        std::vector<std::vector<Part>> operands_;
        Multinomial* sources_;
    };

   private:
    struct Operand {
        std::size_t sample;
        std::vector<std::unique_ptr<Estimator>> groups;
    };

    const Statistic& statistic_;
    const std::vector<Sample>& samples_;
    Scheme scheme_;
    std::vector<Operand> operands_;
};

}  // namespace bootjack
