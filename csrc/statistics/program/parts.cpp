#include "statistics/program/parts.hpp"

#include <stdexcept>

#include "numeric/scale.hpp"
#include "runtime/parallel.hpp"
#include "split/ledger.hpp"

namespace bootjack {
namespace {

class Size final : public BoundStatistic {
   public:
    Size(Columns data, Form form)
        : data_(data), is_counted_(form >= Form::counts && !data.ledger) {}

    double estimate(std::size_t) const override {
        return data_.ledger ? data_.ledger->sizes[data_.sample] : data_.observations();
    }
    std::unique_ptr<Replicator> replicator() const override {
        return std::make_unique<Reading>(*this);
    }
    bool leave_one_out(std::size_t, LeaveOneOut& out) const override {
        out = {0, estimate(0), Buffer<double>(data_.size, estimate(0) - 1)};
        return true;
    }

   private:
    struct Reading final : Replicator {
        explicit Reading(const Size& its_size) : size(its_size) {}

        void replicate(Resamples& resamples, LaneValues* out) override {
            const TotalRow* const totals =
                size.is_counted_ ? resamples.sizes(size.data_.sample) : nullptr;
            out->fill(size.estimate(0));
            if (totals) std::copy_n(totals->lane, kLanes, out->data());
        }

        const Size& size;
    };

    Columns data_;
    bool is_counted_;
};

// Measures of columns that do not stand side by side.
class Rearranged final : public BoundStatistic {
   public:
    Rearranged(const Part& part, Columns all, Form form) : values_(part.columns.size() * all.size) {
        for (std::size_t c = 0; c < part.columns.size(); ++c)
            std::copy_n(all[part.columns[c]], all.size, values_.data() + c * all.size);
        inner_ =
            part.measures->bind({all.with(values_.data(), all.size, part.columns.size())}, form);
    }

    double estimate(std::size_t output) const override { return inner_->estimate(output); }
    std::unique_ptr<Replicator> replicator() const override { return inner_->replicator(); }
    void add_notes(Notes& notes) const override { inner_->add_notes(notes); }
    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        return inner_->leave_one_out(output, out);
    }

   private:
    Buffer<double> values_;
    std::unique_ptr<BoundStatistic> inner_;
};

// Resamples whose counts someone else keeps up to date.
class Supplied final : public Scheme {
   public:
    explicit Supplied(const Counts& counts) : counts_(counts) {}

    std::unique_ptr<Drawer> drawer(bool) const override {
        return std::make_unique<Passing>(counts_);
    }

   private:
    struct Passing final : Drawer {
        explicit Passing(const Counts& counts) : supplied(counts) {}

        void draw_rows(Key, std::uint64_t, std::size_t, const Places&) override {
            throw std::logic_error("only the counts of a selection are known");
        }
        const Counts* draw_counts(Key, std::uint64_t) override { return &supplied; }

        const Counts& supplied;
    };

    const Counts& counts_;
};

// The selected rows are a sample of their own, whose resamples vary in size.
class Selected final : public BoundStatistic {
   public:
    Selected(const Part& part, Columns all) : all_(all), outputs_(part.outputs()) {
        for_each_index(all.size, [&, selector = all[*part.selector]](std::size_t row) {
            if (selector[row] != 0) rows_.push_back(static_cast<std::uint32_t>(row));
        });
        if (rows_.empty() && !all.ledger) return;
        values_.reserve(part.columns.size() * rows_.size());
        for (const std::size_t column : part.columns)
            for_each_index(rows_.size(),
                           [&](std::size_t i) { values_.push_back(all[column][rows_[i]]); });
        Columns own{values_.data(), rows_.size(), part.columns.size(), rows_.size()};
        own.ledger = all.ledger;
        if (all.copies) {
            for (const std::uint32_t row : rows_)
                own.total_copies += copies_.emplace_back(all.copies[row]);
            own.copies = copies_.data();
        }
        has_several_ = own.observations() > 1 || all.ledger;
        inner_ = part.measures->bind({own}, Form::counts);
    }

    double estimate(std::size_t output) const override {
        return inner_ ? inner_->estimate(output) : kNaN;
    }
    std::unique_ptr<Replicator> replicator() const override {
        return std::make_unique<Selecting>(*this);
    }
    void add_notes(Notes& notes) const override {
        if (inner_) inner_->add_notes(notes);
    }
    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        LeaveOneOut own{0, estimate(output), Buffer<double>(rows_.size(), kNaN)};
        if (has_several_ && !inner_->leave_one_out(output, own)) return false;
        out = {own.origin, own.estimate, Buffer<double>(all_.size, own.estimate)};
        for_each_index(rows_.size(), [&](std::size_t i) { out.values[rows_[i]] = own.values[i]; });
        return true;
    }

   private:
    class Selecting final : public Replicator {
       public:
        explicit Selecting(const Selected& selected)
            : selected_(selected),
              inner_(selected.inner_ ? selected.inner_->replicator() : nullptr),
              rows_(selected.rows_.size() + 1) {}

        void replicate(Resamples& resamples, LaneValues* out) override {
            const CountRow* const all = resamples.counts(selected_.all_.sample).rows;
            TotalRow totals{};
            for_each_index(selected_.rows_.size(),
                           [&, to = rows_.data(), from = selected_.rows_.data()](std::size_t i) {
                               const CountRow row = all[from[i]];
                               for (std::size_t lane = 0; lane < kLanes; ++lane)
                                   totals.lane[lane] += row.lane[lane];
                               to[i] = row;
                           });
            totals_ = totals;
            own_.choose(Key(0), resamples.first(), resamples.lanes());
            if (inner_) inner_->replicate(own_, out);
            resamples.note(0, own_.take_notes());
            if (selected_.all_.ledger) return;  // only that knows of the other pieces' rows
            for (std::size_t lane = 0; lane < kLanes; ++lane) {
                for (std::size_t m = 0; totals.lane[lane] == 0 && m < selected_.outputs_; ++m)
                    out[m][lane] = kNaN;
            }
        }

       private:
        const Selected& selected_;
        std::unique_ptr<Replicator> inner_;
        std::vector<CountRow> rows_;
        TotalRow totals_{};
        Counts counts_{rows_.data(), &totals_};
        Resamples own_{Supplied(counts_)};
    };

    Columns all_;
    std::size_t outputs_;
    std::vector<std::uint32_t> rows_;
    bool has_several_ = false;
    Buffer<double> values_, copies_;
    std::unique_ptr<BoundStatistic> inner_;
};

}  // namespace

std::unique_ptr<BoundStatistic> Part::bind(Columns all, Form form) const {
    if (!measures) return std::make_unique<Size>(all, form);
    if (selector) return std::make_unique<Selected>(*this, all);
    // Any two columns are evenly spaced, if they are in order.
    if (columns.size() > 2 || columns.back() < columns.front())
        return std::make_unique<Rearranged>(*this, all, form);
    const std::size_t stride = all.stride * (columns.back() - columns.front());
    return measures->bind({all.with(all[columns[0]], stride, columns.size())}, form);
}

}  // namespace bootjack
