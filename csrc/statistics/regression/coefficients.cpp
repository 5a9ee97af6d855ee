// The coefficients of a linear regression, on resamples of its cases.
//
// A resample's fit is a step from the data's; see least_squares.hpp. One that all but loses a
// direction of the design, or the values that dominate the response, is fitted afresh.
#include <map>
#include <mutex>
#include <stdexcept>

#include "numeric/scale.hpp"
#include "runtime/parallel.hpp"
#include "split/ledger.hpp"
#include "statistics/copied_rows.hpp"
#include "statistics/family.hpp"
#include "statistics/regression/least_squares.hpp"

namespace bootjack {
namespace {

// The shares of a direction's sum of squares, and of the response's, that a step needs.
constexpr double kLeastPivot = 0x1p-12, kLeastResponse = 0x1p-20;
// The terms grow as the square of the width, so beyond this many they are made as they are needed.
constexpr std::size_t kMostKeptTerms = 1 << 21;

bool has_intercept(const std::vector<Measure>& measures) { return measures[0].parameters[1] != 0; }

class Coefficients final : public BoundStatistic {
   public:
    // A measure's parameters are the number of its coefficient, and whether there is an intercept.
    Coefficients(const std::vector<Measure>& measures, const std::vector<Columns>& samples)
        : Coefficients(measures, samples[0], LeastSquares(samples[0], has_intercept(measures))) {}

    Coefficients(const std::vector<Measure>& measures, Columns data, LeastSquares fit)
        : data_(data),
          has_intercept_(has_intercept(measures)),
          fit_(std::move(fit)),
          terms_each_(at(fit_.width(), fit_.width()) + 1) {
        for (const Measure& measure : measures) {
            const double number = measure.parameters[0];
            if (!(number >= 0 && number < static_cast<double>(fit_.width())) ||
                (measure.parameters[1] != 0) != has_intercept_)
                throw std::invalid_argument("the regression has no such coefficient");
            numbers_.push_back(static_cast<std::size_t>(number));
        }
        for (std::size_t i = 0; !fit_.is_singular() && i < data_.size; ++i)
            response_squares_ += fit_.response()[i] * fit_.response()[i];
    }

    double estimate(std::size_t output) const override {
        return fit_.coefficient(numbers_[output]);
    }

    void add_notes(Notes& notes) const override {
        if (fit_.is_singular()) notes.status |= status::singular_design;
    }

    struct Room {
        std::vector<SumRow> sums, scaled;
        Buffer<double> terms;
    };
    std::unique_ptr<Replicator> replicator() const override {
        keep_terms();
        return replicator_with<Room>(*this);
    }

    void replicate(Resamples& resamples, Room& room, LaneValues* out) const {
        if (fit_.is_singular()) {
            std::for_each(out, out + numbers_.size(), [](LaneValues& row) { row.fill(kNaN); });
            return resamples.note(0, status::singular_design);
        }
        const std::size_t p = fit_.width();
        const CountRow* const counts = resamples.counts(data_.sample).rows;
        add_terms(counts, room);
        const SumRow margin = solve(room), *const step = &room.sums[at(p, 0)];
        take_step(room, out);
        for (std::size_t lane = 0; lane < resamples.lanes(); ++lane) {
            if (margin.lane[lane] > 0 && keeps_response(step[p].lane[lane])) continue;
            const LeastSquares own = refit([=](std::size_t row) { return counts[row].lane[lane]; });
            if (own.is_singular()) resamples.note(lane, status::singular_design);
            for (std::size_t output = 0; output < numbers_.size(); ++output)
                out[output][lane] = own.coefficient(numbers_[output]);
        }
    }

    // Without row i, Q' C Q is I - q q' and Q' C e is -q e_i. So the step is -q e_i / (1 - q' q).
    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        out.origin = estimate(output);
        out.estimate = 0;
        out.values.assign(data_.size, fit_.is_singular() ? kNaN : 0);
        if (fit_.is_singular()) return true;
        const std::lock_guard lock(first_use_);
        if (pulls_.empty()) find_pulls();
        for (std::size_t k = 0; k < fit_.width(); ++k) {
            const double slope = fit_.slope(numbers_[output], k), *const q = fit_.basis(k);
            for_each_index(data_.size,
                           [&](std::size_t i) { out.values[i] -= slope * q[i] * pulls_[i]; });
        }
        if (refitted_.empty()) return true;
        // A refitted value may be far smaller than the estimate, and lost if measured from it.
        for (double& value : out.values) value += out.origin;
        std::swap(out.origin, out.estimate);
        for (const auto& [row, values] : refitted_) out.values[row] = values[output];
        return true;
    }

    class Piece;

   private:
    void keep_terms() const {
        const std::lock_guard lock(first_use_);
        if (terms_.empty() && !fit_.is_singular() && data_.size * terms_each_ <= kMostKeptTerms)
            write_terms(0, data_.size, terms_);
    }

    void take_step(const Room& room, LaneValues* out) const {
        const SumRow* const step = &room.sums[at(fit_.width(), 0)];
        for (std::size_t output = 0; output < numbers_.size(); ++output) {
            LaneValues change{};
            for (std::size_t k = 0; k < fit_.width(); ++k) {
                const double slope = fit_.slope(numbers_[output], k);
                for (std::size_t l = 0; l < kLanes; ++l) change[l] += slope * step[k].lane[l];
            }
            for (std::size_t l = 0; l < kLanes; ++l) out[output][l] = estimate(output) + change[l];
        }
    }

    // The terms are the lower triangle of [Q e]' [Q e], but that the last is the response's square.
    static std::size_t at(std::size_t row, std::size_t column) {
        return row * (row + 1) / 2 + column;
    }

    void write_terms(std::size_t begin, std::size_t end, Buffer<double>& terms) const {
        const std::size_t p = fit_.width();
        terms.resize((end - begin) * terms_each_);
        std::vector<double> row(p + 1);
        for (std::size_t i = begin; i < end; ++i) {
            double* const out = &terms[(i - begin) * terms_each_];
            for (std::size_t j = 0; j <= p; ++j) row[j] = fit_.basis(j)[i];
            for (std::size_t j = 0; j <= p; ++j) {
                for (std::size_t k = 0; k <= j; ++k) out[at(j, k)] = row[j] * row[k];
            }
            out[at(p, p)] = fit_.response()[i] * fit_.response()[i];
        }
    }

    void add_terms(const CountRow* counts, Room& room) const {
        room.sums.assign(terms_each_, SumRow{});
        // The kernel makes a pass for every few terms, so a stretch should stay in cache.
        const std::size_t length = std::max<std::size_t>(32, 3072 / terms_each_);
        for (std::size_t begin = 0, done = 0; begin < data_.size; begin += length) {
            if (++done % 64 == 0) checkpoint();
            const std::size_t end = std::min(begin + length, data_.size);
            if (terms_.empty()) write_terms(begin, end, room.terms);
            kernels().weigh_terms(terms_.empty() ? room.terms.data() : &terms_[begin * terms_each_],
                                  terms_each_, counts + begin, end - begin, room.sums.data());
        }
    }

    // Factors the triangle as L D L', which leaves D^-1 L^-1 Q' C e in its last row, and turns that
    // into the step. The result is positive in the lanes whose pivots were all large enough.
    SumRow solve(Room& room, double least_pivot = kLeastPivot) const {
        const std::size_t p = fit_.width();
        SumRow* const a = room.sums.data();
        const auto subtract = [](SumRow& from, const SumRow& x, const SumRow& y) {
            for (std::size_t l = 0; l < kLanes; ++l) from.lane[l] -= x.lane[l] * y.lane[l];
        };
        SumRow margin;
        std::fill_n(margin.lane, kLanes, 1.0);
        room.scaled.resize(p);  // the current row of L D
        for (std::size_t j = 0; j <= p; ++j) {
            for (std::size_t k = 0; k < j; ++k) {
                SumRow entry = a[at(j, k)];
                for (std::size_t m = 0; m < k; ++m) subtract(entry, room.scaled[m], a[at(k, m)]);
                room.scaled[k] = entry;
                for (std::size_t l = 0; l < kLanes; ++l) entry.lane[l] /= a[at(k, k)].lane[l];
                a[at(j, k)] = entry;
            }
            if (j == p) break;
            SumRow pivot = a[at(j, j)];
            for (std::size_t m = 0; m < j; ++m) subtract(pivot, room.scaled[m], a[at(j, m)]);
            for (std::size_t l = 0; l < kLanes; ++l) {
                const double least = least_pivot * std::max(a[at(j, j)].lane[l], 1.0);
                margin.lane[l] = pivot.lane[l] > least ? margin.lane[l] : 0;
            }
            a[at(j, j)] = pivot;
        }
        for (std::size_t k = p; k-- > 0;) {
            for (std::size_t m = 0; m < k; ++m) subtract(a[at(p, m)], a[at(p, k)], a[at(k, m)]);
        }
        return margin;
    }

    bool keeps_response(double squares) const {
        return squares >= kLeastResponse * response_squares_;
    }

    template <class Copies>
    LeastSquares refit(Copies copies_of) const {
        checkpoint();
        return LeastSquares(CopiedRows(data_, copies_of).columns(), has_intercept_);
    }

    void find_pulls() const {
        pulls_.resize(data_.size);
        for_each_index(data_.size, [&](std::size_t i) {
            const double copies = data_.copies_of(i);
            double rest = copies;
            for (std::size_t k = 0; k < fit_.width(); ++k)
                rest -= fit_.basis(k)[i] * fit_.basis(k)[i];
            pulls_[i] = fit_.residuals()[i] / rest;
            const double y = fit_.response()[i];
            if (rest > kLeastPivot * copies && keeps_response(response_squares_ - y * y / copies))
                return;
            const LeastSquares own =
                refit([&](std::size_t row) { return data_.copies_of(row) - (row == i); });
            for (const std::size_t number : numbers_)
                refitted_[i].push_back(own.coefficient(number));
        });
    }

    Columns data_;
    bool has_intercept_;
    LeastSquares fit_;
    std::size_t terms_each_;
    std::vector<std::size_t> numbers_;
    double response_squares_ = 0;

    // Found on first use, since many fits are made for their estimates alone.
    mutable std::mutex first_use_;
    mutable Buffer<double> terms_, pulls_;                         // a pull is e_i / (1 - q' q)
    mutable std::map<std::size_t, std::vector<double>> refitted_;  // the outputs without a row
};

// Of a series that is split into chunks. The survey factors the whole design, which gives every
// piece its rows of one basis. No resample can be fitted afresh, so a step is taken while it has
// any digits.
class Coefficients::Piece final : public PieceOfSums {
   public:
    static std::unique_ptr<BoundStatistic> bind(const std::vector<Measure>& measures,
                                                const std::vector<Columns>& samples) {
        Ledger& ledger = *samples[0].ledger;
        Account& account = ledger.open();
        if (ledger.pass != Pass::survey)
            return std::make_unique<Piece>(measures, samples[0], account);
        account.sketch.triangle.merge(Triangle::of(samples[0], has_intercept(measures)));
        return std::make_unique<Undefined>(samples[0], measures.size());
    }

    Piece(const std::vector<Measure>& measures, Columns data, Account& account)
        : PieceOfSums(*data.ledger),
          rows_(measures, data,
                LeastSquares(data, has_intercept(measures), account.sketch.triangle)),
          sums_(account.sums),
          estimates_(measures.size()) {
        for (LaneValues& row : estimates_) row.fill(kNaN);
        if (rows_.fit_.is_singular()) return;
        is_adding_up() ? add_totals(data) : find_estimates();
    }

    double estimate(std::size_t output) const override { return estimates_[output][0]; }

    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        const LeastSquares& fit = rows_.fit_;
        out = {estimate(output), 0, Buffer<double>(fit.size(), kNaN)};
        for (std::size_t i = 0; !fit.is_singular() && i < fit.size(); ++i) {
            double rest = 1, along = 0;
            for (std::size_t k = 0; k < fit.width(); ++k) {
                rest -= fit.basis(k)[i] * fit.basis(k)[i];
                along += fit.slope(rows_.numbers_[output], k) * fit.basis(k)[i];
            }
            if (rest > kSingularPivot) out.values[i] = -along * fit.residuals()[i] / rest;
        }
        return true;
    }

   private:
    static constexpr double kSingularPivot = 0x1p-36;

    void add_totals(Columns data) {
        sums_.start(rows_.terms_each_, data.ledger->blocks);
        const auto add = [&](std::size_t begin, std::size_t end) {
            rows_.write_terms(begin, end, room_.terms);
            sums_.add_rows(room_.terms.data(), end - begin);
        };
        in_stretches(data.size, add, 256);
        rows_.keep_terms();
    }

    // The step of the data themselves removes what rounding left in the triangle.
    void find_estimates() {
        if (sums_.width() != rows_.terms_each_)
            throw std::invalid_argument("the sums are another statistic's");
        const std::vector<double> totals = sums_.of_all();
        rows_.response_squares_ = totals.back();
        room_.sums.resize(totals.size());
        for (std::size_t k = 0; k < totals.size(); ++k)
            std::fill_n(room_.sums[k].lane, kLanes, totals[k]);
        rows_.solve(room_);
        rows_.take_step(room_, estimates_.data());
    }

    void add_up(Resamples& resamples) const override {
        if (rows_.fit_.is_singular()) return;
        const Counts counts = resamples.counts(rows_.data_.sample);
        rows_.add_terms(counts.rows, room_);
        sums_.add_resamples(resamples.first(), room_.sums.data(), *counts.totals);
    }

    void conclude(Resamples& resamples, LaneValues* out) const override {
        if (rows_.fit_.is_singular()) return rows_.replicate(resamples, room_, out);
        const auto solve = [&](double least_pivot) {
            const SumRow* const sums = sums_.of_block(resamples.first());
            room_.sums.assign(sums, sums + rows_.terms_each_);
            return rows_.solve(room_, least_pivot);
        };
        const SumRow is_sound = solve(kLeastPivot), is_defined = solve(kSingularPivot);
        rows_.take_step(room_, out);
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            if (is_sound.lane[lane] > 0 && rows_.keeps_response(room_.sums.back().lane[lane]))
                continue;
            const bool is_singular = is_defined.lane[lane] == 0;
            resamples.note(lane, is_singular ? status::singular_design : status::lost_digits);
            for (std::size_t output = 0; is_singular && output < estimates_.size(); ++output)
                out[output][lane] = kNaN;
        }
    }

    Coefficients rows_;
    TermSums& sums_;
    std::vector<LaneValues> estimates_;
    mutable Room room_;
};

}  // namespace

Family regressions() {
    return family_bound_by<Coefficients, Coefficients::Piece>(
        {Description{"coefficient", "coefficient"}
             .of("response predictors")
             .repeating_last()
             .with(kNaN)
             .with(true)});
}

}  // namespace bootjack
