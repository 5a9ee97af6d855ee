#include "permutation/pairings.hpp"

#include <stdexcept>

#include "runtime/parallel.hpp"
#include "statistics/gathered.hpp"

namespace bootjack {
namespace {

template <class RowAt>
double sum_of_products(Columns data, RowAt row_at) {
    const double *const x = data[0], *const y = data[1];
    double sums[4] = {};  // to hide the latency of the additions
    std::size_t i = 0;
    for (; i + 4 <= data.size; i += 4) {
        for (std::size_t j = 0; j < 4; ++j) sums[j] += x[i + j] * y[row_at(i + j)];
    }
    for (; i < data.size; ++i) sums[0] += x[i] * y[row_at(i)];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

class Multiplying final : public Replicator {
   public:
    explicit Multiplying(Columns data) : data_(data), rows_(data.size) {}

    void replicate(Resamples& resamples, LaneValues* out) override {
        const Places places = [this](std::size_t, std::size_t, std::size_t size) {
            if (size != data_.size) throw std::invalid_argument("a resample must have every row");
            return rows_.data();
        };
        for (std::size_t lane = 0; lane < resamples.lanes(); ++lane) {
            resamples.rows(lane, 1, places);
            (*out)[lane] =
                sum_of_products(data_, [rows = rows_.data()](std::size_t i) { return rows[i]; });
        }
    }

   private:
    Columns data_;
    Buffer<Row> rows_;
};

class BoundProduct final : public BoundStatistic {
   public:
    explicit BoundProduct(Columns data) : data_(data) {}

    double estimate(std::size_t) const override {
        return sum_of_products(data_, [](std::size_t i) { return i; });
    }
    std::unique_ptr<Replicator> replicator() const override {
        return std::make_unique<Multiplying>(data_);
    }

   private:
    Columns data_;
};

class CrossProduct final : public Statistic {
   public:
    std::size_t outputs() const override { return 1; }
    void check(const std::vector<std::size_t>& widths) const override {
        if (widths != std::vector<std::size_t>{2})
            throw std::invalid_argument("the samples do not have the statistic's columns");
    }
    Form form() const override { return Form::rows; }
    std::unique_ptr<BoundStatistic> bind(const std::vector<Columns>& samples, Form) const override {
        return std::make_unique<BoundProduct>(samples[0]);
    }
};

class SideBySide final : public Gathered {
   public:
    SideBySide(const Statistic& inner, std::vector<std::size_t> samples)
        : inner_(inner), samples_(std::move(samples)) {}

    std::size_t outputs() const override { return inner_.outputs(); }
    void check(const std::vector<std::size_t>& widths) const override {
        for (const std::size_t s : samples_) {
            if (s >= widths.size() || widths[s] != 1)
                throw std::invalid_argument("the samples do not have the statistic's columns");
        }
        inner_.check({samples_.size()});
    }

    void evaluate(Copies& copies, double* out) const override {
        const std::size_t size = copies.samples[0].size;
        copies.scratch.clear();
        for (const std::size_t s : samples_) {
            if (copies.samples[s].size != size)
                throw std::invalid_argument("the samples must have one size");
            copies.scratch.insert(copies.scratch.end(), copies.columns[s],
                                  copies.columns[s] + size);
        }
        const std::vector<Columns> table{{copies.scratch.data(), size, samples_.size(), size}};
        const auto bound = inner_.bind(table, inner_.form_if(false));
        for (std::size_t output = 0; output < outputs(); ++output)
            out[output] = bound->estimate(output);
    }

   private:
    const Statistic& inner_;
    std::vector<std::size_t> samples_;
};

}  // namespace

std::unique_ptr<Statistic> cross_product() { return std::make_unique<CrossProduct>(); }

std::unique_ptr<Statistic> side_by_side(const Statistic& statistic,
                                        std::vector<std::size_t> samples) {
    return std::make_unique<SideBySide>(statistic, std::move(samples));
}

}  // namespace bootjack
