// Cohen's d and Hedges' g: the difference of two means over the pooled standard deviation.
#include "numeric/elementary.hpp"
#include "statistics/copied_rows.hpp"
#include "statistics/family.hpp"
#include "statistics/sums/summed.hpp"

namespace bootjack {
namespace {

// Hedges' Gamma(df / 2) / (sqrt(df / 2) Gamma((df - 1) / 2)). With z = (df - 1) / 2, the ratio
// Gamma(z + 1/2) / Gamma(z) is raised by its recurrence to where Stirling's series is exact.
double unbiasing_factor(double df) {
    if (df < 1) return kNaN;
    double z = (df - 1) / 2, factor = 1;
    for (; z < 20; ++z) factor *= z / (z + 0.5);
    const double w = 1 / (z * z);
    const double series =
        -1.0 / 8 + w * (1.0 / 192 + w * (-1.0 / 640 + w * (17.0 / 14336 - w * 31 / 18432)));
    return factor * std::sqrt(2 * z / df) * portable::exp(series / z);
}

// Terms: each sample's values about its own median, in a unit that both share, and their squares.
class EffectSizes final : public BoundStatistic {
   public:
    EffectSizes(const std::vector<Measure>& measures, const std::vector<Columns>& samples)
        : data_{samples[0], samples[1]} {
        for (const Measure& measure : measures) is_unbiased_.push_back(measure.name == "hedges_g");
        const double unit =
            std::max(unit_of(data_[0][0], data_[0].size), unit_of(data_[1][0], data_[1].size));
        tables_.reserve(2);
        for (const Columns& data : data_) {
            const Frame frame(median_of(data[0], data.size, data.copies), unit);
            frames_.push_back(frame);
            gap_ = frame.centre() / unit * (tables_.empty() ? 1 : -1) + gap_;
            underflow_ = std::max(underflow_, underflow_limit(data[0], data.size, frame));
            tables_.emplace_back(
                data, 2, [&](std::size_t i, double* out) { write_terms(frame, data[0][i], out); });
        }
        usual_factor_ = unbiasing_factor(usual_df());
    }

    double estimate(std::size_t output) const override {
        return cohens_d(tables_[0].of_all(), tables_[1].of_all()) * factor(output, usual_df());
    }

    using Room = std::array<std::vector<SumRow>, 2>;
    std::unique_ptr<Replicator> replicator() const override { return replicator_with<Room>(*this); }

    void replicate(Resamples& resamples, Room& room, LaneValues* out) const {
        const std::array found{tables_[0].of_each(resamples, room[0]),
                               tables_[1].of_each(resamples, room[1])};
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const auto sums_of = [&](std::size_t s) {
                const auto [sums, sizes] = found[s];
                return Sums{static_cast<double>(sizes ? sizes->lane[lane] : data_[s].size),
                            reinterpret_cast<const double*>(sums) + lane, kLanes};
            };
            const Sums x = sums_of(0), y = sums_of(1);
            const double d =
                !is_swamped(x, y) ? cohens_d(x, y) : recompute([&](std::size_t s, std::size_t row) {
                    return resamples.counts(data_[s].sample).rows[row].lane[lane];
                });
            for (std::size_t output = 0; output < is_unbiased_.size(); ++output)
                out[output][lane] = d * factor(output, x.count + y.count - 2);
        }
    }

    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        const bool is_paired = data_[0].sample == data_[1].sample;
        const double scale = factor(output, usual_df() - 1 - is_paired);
        out.origin = 0;
        out.estimate = estimate(output);
        out.values.clear();
        for (std::size_t from = 0; from < (is_paired ? 1 : 2); ++from) {
            const auto loses = [=](std::size_t s) { return is_paired || s == from; };
            for_each_index(data_[from].size, [&](std::size_t i) {
                double rest[2][2];
                Sums sums[] = {tables_[0].of_all(), tables_[1].of_all()};
                bool is_sound = true;
                for (std::size_t s = 0; s < 2; ++s) {
                    if (!loses(s)) continue;
                    is_sound &= tables_[s].without(i, rest[s]);
                    sums[s] = {sums[s].count - 1, rest[s]};
                }
                const auto copies_of = [&](std::size_t s, std::size_t row) {
                    return data_[s].copies_of(row) - (loses(s) && row == i);
                };
                out.values.push_back(
                    scale * (is_sound ? cohens_d(sums[0], sums[1]) : recompute(copies_of)));
            });
        }
        return true;
    }

    void list_tables(std::size_t sample, std::vector<TermTable*>& tables) override {
        for (TermTable& table : tables_) {
            if (table.sample == sample) tables.push_back(&table);
        }
    }

    class Piece;

   private:
    static void write_terms(const Frame& frame, double value, double* out) {
        out[0] = frame.local(value);
        out[1] = out[0] * out[0];
    }

    double usual_df() const { return data_[0].observations() + data_[1].observations() - 2; }
    double factor(std::size_t output, double df) const {
        if (!is_unbiased_[output]) return 1;
        return df == usual_df() ? usual_factor_ : unbiasing_factor(df);
    }

    static double within(const Sums& x, const Sums& y) {
        return central_square(x[0], x[1], x.count) * x.count +
               central_square(y[0], y[1], y.count) * y.count;
    }
    double cohens_d(const Sums& x, const Sums& y) const {
        const double difference = gap_ + (x[0] / x.count - y[0] / y.count);
        return difference / std::sqrt(within(x, y) / (x.count + y.count - 2));
    }
    bool is_swamped(const Sums& x, const Sums& y) const {
        return x[1] + y[1] < underflow_ || within(x, y) < 0x1p-10 * (x[1] + y[1]);
    }

    template <class Copies>
    double recompute(Copies copies_of) const {
        const CopiedRows x(data_[0], [&](std::size_t row) { return copies_of(0, row); });
        const CopiedRows y(data_[1], [&](std::size_t row) { return copies_of(1, row); });
        if (x.size() == 0 || y.size() == 0) return kNaN;
        return EffectSizes({{"cohens_d", {}}}, {x.columns(), y.columns()}).estimate(0);
    }

    Columns data_[2];
    std::vector<bool> is_unbiased_;
    std::vector<Frame> frames_;
    std::vector<TermTable> tables_;
    double gap_ = 0;  // between the medians
    double underflow_ = 0, usual_factor_;
};

// Of a series that is split into chunks. The frames and formulas are those of the pilots.
class EffectSizes::Piece final : public PieceOfSums {
   public:
    static std::unique_ptr<BoundStatistic> bind(const std::vector<Measure>& measures,
                                                const std::vector<Columns>& samples) {
        return with_accounts(samples, measures.size(), [&](const std::vector<Account*>& accounts) {
            return std::make_unique<Piece>(measures, samples, accounts);
        });
    }

    Piece(const std::vector<Measure>& measures, const std::vector<Columns>& samples,
          const std::vector<Account*>& accounts)
        : PieceOfSums(*samples[0].ledger),
          pilots_(measures, {accounts[0]->pilot(1), accounts[1]->pilot(1)}),
          is_paired_(samples[0].sample == samples[1].sample) {
        for (std::size_t s = 0; s < 2; ++s)
            tables_.emplace_back(samples[s], *accounts[s], 2, [&](std::size_t i, double* out) {
                write_terms(pilots_.frames_[s], samples[s][0][i], out);
            });
    }

    double estimate(std::size_t output) const override {
        return value(output, tables_[0].of_all(), tables_[1].of_all());
    }

    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        const Sums x = tables_[0].of_all(), y = tables_[1].of_all();
        const double scale = pilots_.factor(output, x.count + y.count - 3 - is_paired_);
        out = {0, estimate(output), {}};
        double rest[2][2];
        for (std::size_t i = 0; i < tables_[0].rows(); ++i)
            out.values.push_back(scale *
                                 pilots_.cohens_d(tables_[0].without(i, rest[0]),
                                                  is_paired_ ? tables_[1].without(i, rest[1]) : y));
        for (std::size_t i = 0; !is_paired_ && i < tables_[1].rows(); ++i)
            out.values.push_back(scale * pilots_.cohens_d(x, tables_[1].without(i, rest[1])));
        return true;
    }

   private:
    double value(std::size_t output, const Sums& x, const Sums& y) const {
        return pilots_.cohens_d(x, y) * pilots_.factor(output, x.count + y.count - 2);
    }

    void add_up(Resamples& resamples) const override {
        for (const PieceTable& table : tables_) table.add_up(resamples);
    }

    void conclude(Resamples& resamples, LaneValues* out) const override {
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const Sums x = tables_[0].of_resample(resamples, lane),
                       y = tables_[1].of_resample(resamples, lane);
            if (pilots_.is_swamped(x, y)) resamples.note(lane, status::lost_digits);
            for (std::size_t output = 0; output < pilots_.is_unbiased_.size(); ++output)
                out[output][lane] = value(output, x, y);
        }
    }

    EffectSizes pilots_;
    bool is_paired_;
    std::vector<PieceTable> tables_;
};

}  // namespace

Family effect_sizes() {
    return family_bound_by<EffectSizes, EffectSizes::Piece>(
        {Description{"cohens_d", "Cohen's d"}.between_samples(),
         Description{"hedges_g", "Hedges' g"}.between_samples()});
}

}  // namespace bootjack
