// The jackknife as a scheme: resample i is the data without unit i.
#pragma once

#include <algorithm>
#include <numeric>

#include "schemes/unit_sums.hpp"

namespace bootjack {

class LeaveOut final : public Scheme {
   public:
    explicit LeaveOut(const Units& units) : units_(units) {}

    std::unique_ptr<Drawer> drawer(bool) const override {
        return std::make_unique<Leaving>(units_);
    }

   private:
    class Leaving final : public Drawer {
       public:
        explicit Leaving(const Units& units) : units_(units) {}

        void start(const Samples& samples) override {
            Drawer::start(samples);
            digests_.clear();
            kept_.resize(samples.size());
            totals_.resize(samples.size());
        }

        void draw_rows(Key, std::uint64_t first, std::size_t lanes, const Places& places) override {
            for (std::size_t s = 0, before = 0; s < samples().size(); ++s) {
                const std::size_t size = samples()[s].size();
                for (std::size_t lane = 0; lane < lanes; ++lane) {
                    if (units_.of_row.empty()) {
                        const std::size_t gap = std::min<std::size_t>(first + lane - before, size),
                                          kept = size - (gap < size);
                        Row* const out = places(s, lane, kept);
                        std::iota(out, out + gap, 0);
                        std::iota(out + gap, out + kept, static_cast<Row>(gap + 1));
                        continue;
                    }
                    const std::uint32_t* const of_row = units_.of_row[s];
                    const auto gone = std::count(of_row, of_row + size, first + lane);
                    Row* out = places(s, lane, size - static_cast<std::size_t>(gone));
                    for (std::size_t row = 0; row < size; ++row) {
                        if (of_row[row] != first + lane) *out++ = static_cast<Row>(row);
                    }
                }
                before += size;
            }
        }

        const Counts* draw_counts(Key seed, std::uint64_t first) override {
            if (units_.of_row.empty()) return Drawer::draw_counts(seed, first);
            CountRow all;
            std::fill_n(all.lane, kLanes, 1);
            counts_.clear();
            for (std::size_t s = 0; s < samples().size(); ++s) {
                const std::size_t size = samples()[s].size();
                kept_[s].resize(size + 1);
                for_each_index(
                    size, [=, rows = kept_[s].data(), unit_of = units_.of_row[s]](std::size_t row) {
                        rows[row] = all;
                        if (const std::uint64_t lane = unit_of[row] - first; lane < kLanes)
                            rows[row].lane[lane] = 0;
                    });
                kept_[s].back() = {};
                counts_.push_back({kept_[s].data(), *add_up(seed, first, {s}, nullptr)});
            }
            return counts_.data();
        }

        Sizes add_up(Key, std::uint64_t first, Terms terms, SumRow* sums) override {
            if (units_.of_row.empty()) return std::nullopt;
            const std::vector<double>& rest =
                digests_.of(terms, [&] { return without_each(terms); });
            const std::size_t width = terms.width + 1, last = rest.size() / width - 1;
            for (std::size_t lane = 0; lane < kLanes; ++lane) {
                const double* const own = &rest[std::min<std::size_t>(first + lane, last) * width];
                for (std::size_t k = 0; k < terms.width; ++k) sums[k].lane[lane] = own[k];
                totals_[terms.sample].lane[lane] = static_cast<std::uint32_t>(own[terms.width]);
            }
            return &totals_[terms.sample];
        }

       private:
        // The units before plus those after, where the total less one unit could cancel. A last,
        // empty unit serves the lanes that have none to leave out.
        std::vector<double> without_each(Terms terms) const {
            const std::size_t width = terms.width + 1;
            std::vector<double> own((units_.count() + 1) * width);
            if (samples()[0].clusters) {
                std::copy_n(by_cluster(terms, samples()), own.size() - width, own.begin());
            } else {
                add_by_unit(terms.values, terms.width, units_.of_row[terms.sample],
                            samples()[terms.sample].size(), own.data());
            }
            std::vector<double> rest(own.size()), after(width);
            for (std::size_t i = width; i < own.size(); ++i)
                rest[i] = rest[i - width] + own[i - width];
            for (std::size_t i = own.size(); i-- > 0;) {
                rest[i] += after[i % width];
                after[i % width] += own[i];
            }
            return rest;
        }

        const Units& units_;
        Digests digests_;
        std::vector<Buffer<CountRow>> kept_;
        std::vector<TotalRow> totals_;
    };

    const Units& units_;
};

}  // namespace bootjack
