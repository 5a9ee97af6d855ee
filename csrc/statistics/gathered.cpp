#include "statistics/gathered.hpp"

#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// Beyond this size, the rows of several resamples do not fit in cache.
constexpr std::size_t kLongestSideBySide = 20'000;

class Gathering final : public Replicator {
   public:
    Gathering(const Gathered& statistic, const std::vector<Columns>& samples)
        : statistic_(statistic),
          samples_(samples),
          rows_(kLanes * samples.size()),
          values_(samples.size()),
          result_(statistic.outputs()) {}

    void replicate(Resamples& resamples, LaneValues* out) override {
        const Places places = [this](std::size_t s, std::size_t lane, std::size_t size) {
            rows_[s * kLanes + lane].resize(size);
            return rows_[s * kLanes + lane].data();
        };
        const std::size_t step = samples_[0].size > kLongestSideBySide ? 1 : resamples.lanes();
        for (std::size_t done = 0; done < resamples.lanes(); done += step) {
            resamples.rows(done, step, places);
            for (std::size_t lane = 0; lane < step; ++lane) {
                evaluate([&](std::size_t s) { return rows_[s * kLanes + lane].size(); },
                         [&](std::size_t s, std::size_t i) { return rows_[s * kLanes + lane][i]; });
                for (std::size_t output = 0; output < result_.size(); ++output)
                    out[output][done + lane] = result_[output];
                if (lane % 8 == 0) checkpoint();  // the function may be slow at any size
            }
        }
    }

    template <class Size, class RowAt>
    const std::vector<double>& evaluate(Size size_of, RowAt row_at) {
        copies_.columns.clear();
        copies_.sizes.clear();
        copies_.samples.clear();
        for (std::size_t s = 0; s < samples_.size(); ++s) {
            const std::size_t size = size_of(s);
            values_[s].resize(size * samples_[s].width);
            copies_.samples.push_back({values_[s].data(), size, samples_[s].width, size, s});
            for (std::size_t c = 0; c < samples_[s].width; ++c) {
                const double* const column = samples_[s][c];
                double* const copy = copies_.columns.emplace_back(values_[s].data() + c * size);
                copies_.sizes.push_back(static_cast<std::intptr_t>(size));
                for_each_index(size, [&](std::size_t i) { copy[i] = column[row_at(s, i)]; });
            }
        }
        statistic_.evaluate(copies_, result_.data());
        return result_;
    }

   private:
    const Gathered& statistic_;
    const std::vector<Columns>& samples_;
    std::vector<Buffer<Row>> rows_;  // by sample and lane
    std::vector<Buffer<double>> values_;
    Gathered::Copies copies_;
    std::vector<double> result_;
};

class BoundGathered final : public BoundStatistic {
   public:
    BoundGathered(const Gathered& statistic, const std::vector<Columns>& samples)
        : statistic_(statistic),
          samples_(samples),
          estimates_(Gathering(statistic, samples)
                         .evaluate([&](std::size_t s) { return samples[s].size; },
                                   [](std::size_t, std::size_t i) { return i; })) {}

    double estimate(std::size_t output) const override { return estimates_[output]; }
    std::unique_ptr<Replicator> replicator() const override {
        return std::make_unique<Gathering>(statistic_, samples_);
    }

   private:
    const Gathered& statistic_;
    std::vector<Columns> samples_;
    std::vector<double> estimates_;
};

}  // namespace

std::unique_ptr<BoundStatistic> Gathered::bind(const std::vector<Columns>& samples, Form) const {
    return std::make_unique<BoundGathered>(*this, samples);
}

}  // namespace bootjack
