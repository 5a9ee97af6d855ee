// How a statistic of sums works on a series that it sees only a piece at a time.
//
// The statistic is bound to each piece in every pass, and its reductions always bind in one order.
// So each finds its own account in the ledger, with what the earlier passes learnt of all the rows.
// Contrasts and programs sit above the reductions, and work as they do in memory.
#pragma once

#include <deque>

#include "numeric/scale.hpp"
#include "split/sketch.hpp"
#include "split/term_sums.hpp"
#include "statistics/statistic.hpp"

namespace bootjack {

enum class Pass {
    survey,   // fills the sketches
    add_up,   // reads them, and fills the sums
    conclude  // reads both, for estimates, replicates and leave-one-out values
};

// Of one reduction's rows in one sample.
struct Account {
    Columns pilot(std::size_t width) const {
        const std::size_t rows = pilot_values.size() / width;
        return {pilot_values.data(), rows, width, rows};
    }

    Sketch sketch;
    std::vector<double> pilot_values;
    TermSums sums;
};

struct Ledger {
    Account& open() {
        if (next == accounts.size()) {
            if (pass != Pass::survey)
                throw std::invalid_argument("the statistic is not the one that was surveyed");
            accounts.emplace_back();
        }
        return accounts[next++];
    }

    Pass pass = Pass::survey;
    std::vector<double> sizes;  // of the whole samples
    std::size_t blocks = 0;     // of resamples
    Generator lots{Key(0)};
    std::deque<Account> accounts;
    std::size_t next = 0;
};

// A reduction of one piece. Its estimate means nothing before the last pass.
class PieceOfSums : public BoundStatistic {
   public:
    explicit PieceOfSums(const Ledger& ledger) : pass_(ledger.pass) {}

    std::unique_ptr<Replicator> replicator() const override {
        return std::make_unique<Passing>(*this);
    }

   protected:
    bool is_adding_up() const { return pass_ == Pass::add_up; }
    // Adds the piece's part of these resamples to the accounts.
    virtual void add_up(Resamples& resamples) const = 0;
    // Turns the accounts' sums into replicates.
    virtual void conclude(Resamples& resamples, LaneValues* out) const = 0;

   private:
    struct Passing final : Replicator {
        explicit Passing(const PieceOfSums& its_piece) : piece(its_piece) {}
        void replicate(Resamples& resamples, LaneValues* out) override {
            piece.is_adding_up() ? piece.add_up(resamples) : piece.conclude(resamples, out);
        }
        const PieceOfSums& piece;
    };

    Pass pass_;
};

// What a reduction is during the survey, or if no chunk has a row for it.
class Undefined final : public PieceOfSums {
   public:
    Undefined(Columns data, std::size_t outputs)
        : PieceOfSums(*data.ledger), rows_(data.size), outputs_(outputs) {}

    double estimate(std::size_t) const override { return kNaN; }
    bool leave_one_out(std::size_t, LeaveOneOut& out) const override {
        out = {0, kNaN, Buffer<double>(rows_, kNaN)};
        return true;
    }

   private:
    void add_up(Resamples&) const override {}
    void conclude(Resamples&, LaneValues* out) const override {
        std::for_each(out, out + outputs_, [](LaneValues& row) { row.fill(kNaN); });
    }

    std::size_t rows_, outputs_;
};

// Opens an account for each sample. Once those have been surveyed, make(accounts) binds the piece.
template <class Make>
std::unique_ptr<BoundStatistic> with_accounts(const std::vector<Columns>& samples,
                                              std::size_t outputs, Make make) {
    Ledger& ledger = *samples[0].ledger;
    std::vector<Account*> accounts;
    bool is_known = ledger.pass != Pass::survey;
    for (const Columns& data : samples) {
        accounts.push_back(&ledger.open());
        if (ledger.pass == Pass::survey) accounts.back()->sketch.add(data, ledger.lots);
        is_known &= accounts.back()->sketch.size > 0;
    }
    if (is_known) return make(accounts);
    return std::make_unique<Undefined>(samples[0], outputs);
}

// A piece's terms, with the account of all the pieces.
class PieceTable {
   public:
    template <class Write>
    PieceTable(Columns data, Account& account, std::size_t width, Write write)
        : table_(data, width, write), sums_(account.sums), size_(account.sketch.size) {
        if (data.ledger->pass == Pass::add_up) {
            sums_.start(width, data.ledger->blocks);
            sums_.add_rows(table_.terms.data(), data.size);
        }
        if (sums_.width() != width) throw std::invalid_argument("the sums are another statistic's");
        totals_ = sums_.of_all();
    }

    std::size_t rows() const { return table_.size; }
    Sums of_all() const { return {size_, totals_.data()}; }
    Sums without(std::size_t i, double* rest) const {
        sums_.without(&table_.terms[i * table_.width], rest);
        return {size_ - 1, rest};
    }
    Sums of_resample(const Resamples& resamples, std::size_t lane) const {
        return sums_.of_resample(resamples.first(), lane);
    }
    void add_up(Resamples& resamples) const {
        if (rows() == 0) return;
        const auto [sums, sizes] = table_.of_each(resamples, room_);
        sums_.add_resamples(resamples.first(), sums, *sizes);
    }

   private:
    TermTable table_;
    TermSums& sums_;
    double size_;
    std::vector<double> totals_;
    mutable std::vector<SumRow> room_;
};

}  // namespace bootjack
