// Spearman's correlation: Pearson's, of the midranks within each resample.
//
// Ranks are doubled and centred, which makes them integers: a_j is the number of x below x_j less
// the number above, and b_j is the same for y. The correlation is Sum ab / sqrt(Sum aa Sum bb).
#include <stdexcept>

#include "numeric/scale.hpp"
#include "statistics/concordance/ties.hpp"
#include "statistics/family.hpp"

namespace bootjack {
namespace {

double correlation(double xy, double xx, double yy) {
    return xx > 0 && yy > 0 ? std::clamp(xy / std::sqrt(xx * yy), -1.0, 1.0) : kNaN;
}

// Fenwick's tree: how many have been added at the places before some place.
template <class Count>
class PrefixCounts {
   public:
    explicit PrefixCounts(std::size_t places) : nodes_(places + 1) {}

    void add(std::size_t place, Count count) {
        for (++place; place < nodes_.size(); place += place & (0 - place)) nodes_[place] += count;
    }
    Count before(std::size_t place) const {
        Count count = 0;
        for (; place > 0; place &= place - 1) count += nodes_[place];
        return count;
    }

   private:
    std::vector<Count> nodes_;
};

// The sorted positions of a row's tie.
struct Span {
    std::uint32_t begin, end;
};

// The rows in the order of one column.
struct Order {
    Order(Columns data, std::size_t column)
        : rows(ranked(data[column], data.size)), observations(data.observations()) {
        for (std::size_t i = 0; data.copies && i <= data.size; ++i)
            passed.push_back(i == 0 ? 0 : passed.back() + data.copies[rows[i - 1].row]);
    }

    // How many observations come before a position.
    double before(std::size_t position) const {
        return passed.empty() ? static_cast<double>(position) : passed[position];
    }
    double rank(std::size_t begin, std::size_t end) const {
        return before(begin) + before(end) - observations;
    }
    double rank(Span tie) const { return rank(tie.begin, tie.end); }

    Buffer<SortedRow> rows;
    double observations;
    std::vector<double> passed;  // only for a frequency table
};

std::size_t checked_size(Columns data) {
    if (data.size > INT32_MAX / 2)
        throw std::invalid_argument("Spearman's correlation takes fewer than 2^30 pairs");
    return data.size;
}

class Spearman final : public BoundStatistic {
   public:
    Spearman(const std::vector<Measure>& measures, const std::vector<Columns>& samples)
        : outputs_(measures.size()),
          size_(checked_size(samples[0])),
          data_(samples[0]),
          x_(data_, 0),
          y_(data_, 1) {
        Buffer<std::uint32_t> tie_of(size_);
        std::vector<double> ranks;
        for_each_tie(x_.rows, [&](std::size_t begin, std::size_t end) {
            for (std::size_t i = begin; i < end; ++i)
                tie_of[x_.rows[i].row] = static_cast<std::uint32_t>(ranks.size());
            ranks.push_back(x_.rank(begin, end));
        });
        x_ties_ = ranks.size();
        for_each_tie(y_.rows, [&](std::size_t begin, std::size_t end) {
            for (std::size_t i = begin; i < end; ++i) {
                y_.rows[i].tag = tie_of[y_.rows[i].row] & INT32_MAX;
                const double a = ranks[y_.rows[i].tag], b = y_.rank(begin, end);
                const double copies = data_.copies_of(y_.rows[i].row);
                xx_ += copies * a * a, xy_ += copies * a * b, yy_ += copies * b * b;
            }
        });
    }

    double estimate(std::size_t) const override { return correlation(xy_, xx_, yy_); }

    std::unique_ptr<Replicator> replicator() const override {
        return replicator_with<Buffer<RankRow>>(*this);
    }

    void replicate(Resamples& resamples, Buffer<RankRow>& ranks, LaneValues* out) const {
        const Counts counts = resamples.counts(data_.sample);
        RankRow lower_end, tied{};
        RankSweep sums{};
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const std::size_t size = counts.totals ? counts.totals->lane[lane] : size_;
            sums.lower_end.lane[lane] = lower_end.lane[lane] = -static_cast<std::int32_t>(size);
        }
        ranks.resize(x_ties_);
        RankRow* next = ranks.data();
        in_stretches(size_, [&](std::size_t begin, std::size_t end) {
            next = kernels().centre_ranks(counts.rows, &x_.rows[begin], end - begin, lower_end,
                                          tied, next);
        });
        const auto sweep = [&](std::size_t begin, std::size_t end) {
            kernels().sweep_ranks(counts.rows, &y_.rows[begin], end - begin, ranks.data(), sums);
        };
        in_stretches(size_, sweep, kSweepLength);
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            (*out)[lane] = correlation(sums.xy.lane[lane], sums.xx.lane[lane], sums.yy.lane[lane]);
        std::fill_n(out + 1, outputs_ - 1, *out);
    }

    // Without row i, a_j loses s_j = sign(x_j - x_i) and b_j loses t_j = sign(y_j - y_i). So Sum ab
    // changes by Sum st - Sum at - Sum bs - a_i b_i. Sum aa is (n^3 - the cubes of the ties' sizes)
    // / 3, so it loses n (n - 1) - m (m - 1), where m is the size of row i's tie.
    bool leave_one_out(std::size_t, LeaveOneOut& out) const override {
        const Buffer<Span> x = spans(x_.rows), y = spans(y_.rows);
        out.origin = 0;
        out.estimate = estimate(0);
        Buffer<double>& change = out.values;
        data_.copies ? write_concordances<double>(y, change)
                     : write_concordances<std::uint32_t>(y, change);
        subtract_signed_sums(x_, y_, y, change);
        subtract_signed_sums(y_, x_, x, change);
        const auto loss = [n = data_.observations()](const Order& order, Span tie) {
            const double m = order.before(tie.end) - order.before(tie.begin);
            return (n - m) * (n + m - 1);
        };
        for_each_index(size_, [&](std::size_t i) {
            const double xy = xy_ + (change[i] - x_.rank(x[i]) * y_.rank(y[i]));
            out.values[i] = correlation(xy, xx_ - loss(x_, x[i]), yy_ - loss(y_, y[i]));
        });
        return true;
    }

   private:
    static Buffer<Span> spans(const Buffer<SortedRow>& order) {
        Buffer<Span> of_row(order.size());
        for_each_tie(order, [&](std::size_t begin, std::size_t end) {
            for (std::size_t i = begin; i < end; ++i)
                of_row[order[i].row] = {static_cast<std::uint32_t>(begin),
                                        static_cast<std::uint32_t>(end)};
        });
        return of_row;
    }

    // Sum st for each row. All the t add up to -b_i, so it is that less the t of the rows with
    // x_j <= x_i, and less again those with x_j < x_i.
    template <class Count>
    void write_concordances(const Buffer<Span>& y, Buffer<double>& out) const {
        out.resize(size_);
        PrefixCounts<Count> passed(size_);
        const auto signs = [&](std::size_t row, std::size_t position) {
            return x_.before(position) - passed.before(y[row].end) - passed.before(y[row].begin);
        };
        for_each_tie(x_.rows, [&](std::size_t begin, std::size_t end) {
            const auto for_each_row = [&](auto visit) {
                for_each_index(end - begin, [&](std::size_t i) { visit(x_.rows[begin + i].row); });
            };
            const bool is_alone = end - begin == 1;  // its own t is 0, so the two sums are equal
            for_each_row([&](std::size_t row) {
                out[row] = -y_.rank(y[row]) - (1 + is_alone) * signs(row, begin);
            });
            for_each_row([&](std::size_t row) {
                passed.add(y[row].begin, static_cast<Count>(data_.copies_of(row)));
            });
            if (!is_alone) for_each_row([&](std::size_t row) { out[row] -= signs(row, end); });
        });
    }

    // The other column's ranks add up to 0, so those above a tie are minus those up to its end.
    void subtract_signed_sums(const Order& own, const Order& other, const Buffer<Span>& other_ties,
                              Buffer<double>& out) const {
        const Buffer<SortedRow>& order = own.rows;
        double through = 0;
        for_each_tie(order, [&](std::size_t begin, std::size_t end) {
            const double below = through;
            for (std::size_t i = begin; i < end; ++i)
                through += data_.copies_of(order[i].row) * other.rank(other_ties[order[i].row]);
            for (std::size_t i = begin; i < end; ++i) out[order[i].row] += below + through;
        });
    }

    std::size_t outputs_, size_, x_ties_ = 0;
    Columns data_;
    Order x_, y_;  // the latter's tags number the ties of x
    double xx_ = 0, xy_ = 0, yy_ = 0;
};

}  // namespace

Family rank_correlations() {
    return family_bound_by<Spearman>(
        {Description{"spearman", "Spearman correlation"}.of("x y").pivoted(PivotScale::fisher)});
}

}  // namespace bootjack
