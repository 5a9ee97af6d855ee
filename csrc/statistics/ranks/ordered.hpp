// Samples seen through their order statistics. A rank-based statistic is written once, against
// these interfaces, and then runs on the data, on leave-one-out samples and on resamples.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "numeric/scale.hpp"
#include "numeric/sort.hpp"

namespace bootjack {

// Ranks start at 0.
class Ordered {
   public:
    virtual std::size_t size() const = 0;
    virtual double at(std::size_t rank) = 0;

   protected:
    ~Ordered() = default;
};

// The sum of some values and of their squares, both in a frame.
struct PowerSums {
    double linear, quadratic;

    void add(double local, double count) {
        linear += count * local;
        quadratic += count * local * local;
    }
    PowerSums operator+(PowerSums o) const { return {linear + o.linear, quadratic + o.quadratic}; }
    PowerSums operator-(PowerSums o) const { return {linear - o.linear, quadratic - o.quadratic}; }
};

class Summable : public Ordered {
   public:
    virtual const Frame& frame() const = 0;
    virtual std::size_t count_below(double value) = 0;
    // Over the ranks [begin, end).
    virtual PowerSums sums(std::size_t begin, std::size_t end) = 0;

   protected:
    ~Summable() = default;
};

// A small unit keeps the squares of the middle values from underflowing beside an outlier.
inline Frame frame_of_sorted(double lowest, double middle, double highest) {
    return Frame(middle, unit_near(std::max(std::max(-lowest, highest) * 0x1p-440, 0x1p-1000)));
}

struct SortedSample {
    SortedSample(const double* data, std::size_t size, bool with_order, bool with_sums);

    // How many values are below the given one.
    std::size_t position_of(double value) const;

    // The original position of each value, padded to whole spans with the size. May be empty.
    Buffer<std::uint32_t> order;
    SortedValues values;
    Frame frame{0, 1};  // set only with the sums
    // The values in the frame, padded with zeros, and their running sums. Sums run outwards from
    // the median, so that outliers never round away the middle. Both may be empty.
    Buffer<double> local;
    Buffer<PowerSums> running;
};

// The sample itself, or the sample without the value of one rank.
class SampleView final : public Summable {
   public:
    explicit SampleView(const SortedSample& sample) : SampleView(sample, sample.values.size()) {}
    SampleView(const SortedSample& sample, std::size_t left_out);

    std::size_t size() const override { return size_; }
    double at(std::size_t rank) override;
    const Frame& frame() const override { return sample_.frame; }
    std::size_t count_below(double value) override;
    PowerSums sums(std::size_t begin, std::size_t end) override;

    // The last rank whose omission would have given the same answers so far. This is what puts the
    // jackknife of a quantile or MAD in closed form: it is constant between the ranks it looks at.
    std::size_t same_through() const { return same_through_; }

   private:
    const SortedSample& sample_;
    std::size_t left_out_, size_, same_through_;
};

}  // namespace bootjack
