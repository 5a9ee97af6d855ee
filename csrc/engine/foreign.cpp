#include "engine/foreign.hpp"

#include "bootjack.h"
#include "numeric/scale.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// Copies of the samples for some calls, which the function is free to change.
class Arguments {
   public:
    Arguments(const Foreign& statistic, const std::vector<Sample>& samples, std::size_t calls)
        : statistic_(statistic), samples_(samples), result_(statistic.outputs()) {
        for (const Sample& sample : samples) length_ += sample.size() * sample.columns.size();
        values_.resize(calls * length_);
    }

    // Calls fill(sample's number, column, place to copy it to) for each column.
    template <class Fill>
    void for_each_column(std::size_t call, Fill fill) {
        double* place = &values_[call * length_];
        for (std::size_t s = 0; s < samples_.size(); ++s) {
            for (const auto& column : samples_[s].columns) {
                fill(s, column, place);
                place += column.size();
            }
        }
    }

    const std::vector<double>& evaluate(std::size_t call, std::size_t shortened = SIZE_MAX) {
        columns_.clear();
        sizes_.clear();
        for_each_column(call, [&](std::size_t s, const auto& column, double* place) {
            columns_.push_back(place);
            sizes_.push_back(static_cast<std::intptr_t>(column.size() - (s == shortened)));
        });
        statistic_.call(columns_, sizes_, result_.data());
        return result_;
    }

    std::size_t length() const { return length_; }

   private:
    const Foreign& statistic_;
    const std::vector<Sample>& samples_;
    std::size_t length_ = 0;
    Buffer<double> values_;
    std::vector<double*> columns_;
    std::vector<std::intptr_t> sizes_;
    std::vector<double> result_;
};

class Gathering final : public Worker {
   public:
    Gathering(const Foreign& statistic, const std::vector<Sample>& samples)
        : samples_(samples),
          lanes_(lanes_in_cache(samples)),
          arguments_(statistic, samples, lanes_),
          rows_(statistic.outputs()) {}

    const LaneValues* replicate(Key seed, std::uint64_t first) override {
        for (std::size_t done = 0; done < kLanes; done += lanes_) {
            arguments_.for_each_column(0, [&](std::size_t s, const auto& column, double* place) {
                gather(seed_lanes(seed.child(s), first + done), samples_[s].strata, column.data(),
                       place);
            });
            for (std::size_t lane = 0; lane < lanes_; ++lane) {
                const std::vector<double>& result = arguments_.evaluate(lane);
                for (std::size_t output = 0; output < result.size(); ++output)
                    rows_[output][done + lane] = result[output];
            }
            checkpoint();  // the function may be slow at any size
        }
        return rows_.data();
    }

   private:
    static std::size_t lanes_in_cache(const std::vector<Sample>& samples) {
        return samples[0].size() > 20'000 ? 1 : kLanes / 2;
    }

    void gather(LaneGenerators generators, const Strata& strata, const double* column,
                double* place) const {
        for_each_stretch_of_draws(generators, lanes_, strata,
                                  [&](const DrawRow* rows, std::size_t at, std::size_t draws) {
                                      for (std::size_t lane = 0; lane < lanes_; ++lane) {
                                          double* next = place + lane * arguments_.length() + at;
                                          for_each_draw(rows, lane, draws, [&](std::size_t index) {
                                              *next++ = column[index];
                                          });
                                      }
                                  });
    }

    const std::vector<Sample>& samples_;
    std::size_t lanes_;
    Arguments arguments_;
    std::vector<LaneValues> rows_;
};

class BoundForeign final : public BoundStatistic {
   public:
    BoundForeign(const Foreign& statistic, const std::vector<Sample>& samples)
        : statistic_(statistic), samples_(samples) {
        Arguments arguments(statistic, samples, 1);
        arguments.for_each_column(0, [](std::size_t, const auto& column, double* place) {
            std::copy(column.begin(), column.end(), place);
        });
        estimates_ = arguments.evaluate(0);
    }

    double estimate(std::size_t output) const override { return estimates_[output]; }

    void leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        const std::size_t count = left_out_.size() / estimates_.size();
        out.origin = 0;
        out.estimate = estimates_[output];
        out.values.resize(count);
        for (std::size_t i = 0; i < count; ++i)
            out.values[i] = left_out_[i * estimates_.size() + output];
    }

    std::unique_ptr<Worker> worker(Sources&) const override {
        return std::make_unique<Gathering>(statistic_, samples_);
    }

    void prepare_jackknife(std::size_t workers) const override {
        std::size_t total = 0;
        for (const Sample& sample : samples_) total += sample.size();
        left_out_.resize(total * estimates_.size());
        const auto size = static_cast<double>(total);
        run_tasks(total, worthwhile_workers(workers, 2 * size * size), [&](Tasks& tasks) {
            Arguments arguments(statistic_, samples_, 1);
            while (const auto task = tasks.next()) {
                std::size_t shortened = 0, row = *task;
                while (row >= samples_[shortened].size()) row -= samples_[shortened++].size();
                arguments.for_each_column(0, [&](std::size_t s, const auto& column, double* place) {
                    const std::size_t before = s == shortened ? row : column.size(),
                                      resume = before + (s == shortened);
                    std::copy(column.data() + resume, column.data() + column.size(),
                              std::copy_n(column.data(), before, place));
                });
                std::copy_n(arguments.evaluate(0, shortened).data(), estimates_.size(),
                            &left_out_[*task * estimates_.size()]);
            }
        });
    }

   private:
    const Foreign& statistic_;
    const std::vector<Sample>& samples_;
    std::vector<double> estimates_;
    mutable std::vector<double> left_out_;  // one pass serves every output
};

}  // namespace

void Foreign::check(const std::vector<std::size_t>& widths) const {
    if (!takes_samples_ && widths != std::vector<std::size_t>{1})
        throw std::invalid_argument("the statistic takes one sample");
    if (std::count(widths.begin(), widths.end(), 0U))
        throw std::invalid_argument("a sample has no columns");
}

std::unique_ptr<BoundStatistic> Foreign::bind(const std::vector<Sample>& samples, Scheme) const {
    return std::make_unique<BoundForeign>(*this, samples);
}

void Foreign::call(std::vector<double*>& columns, std::vector<std::intptr_t>& sizes,
                   double* result) const {
    std::fill_n(result, outputs_, kNaN);
    const int code = takes_samples_
                         ? reinterpret_cast<bootjack_statistic_of_samples>(function_)(
                               columns.data(), sizes.data(),
                               static_cast<std::intptr_t>(columns.size()), result, user_data_)
                         : reinterpret_cast<bootjack_statistic>(function_)(columns[0], sizes[0],
                                                                           result, user_data_);
    if (code != 0) throw ForeignFailure(code);
}

}  // namespace bootjack
