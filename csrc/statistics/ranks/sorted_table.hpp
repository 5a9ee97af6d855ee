// A frequency table seen through the order statistics of its observations.
#pragma once

#include <vector>

#include "data/sample.hpp"
#include "statistics/ranks/ordered.hpp"

namespace bootjack {

class SortedTable {
   public:
    SortedTable(Columns data, bool with_sums) : before_(data.size + 1) {
        const SortedValues sorted(data[0], data.size, order_);
        values_.resize(data.size);
        for (std::size_t i = 0; i < data.size; ++i) {
            values_[i] = sorted[i];
            before_[i + 1] = before_[i] + static_cast<std::size_t>(data.copies[order_[i]]);
        }
        if (!with_sums) return;
        // As in `SortedSample`, the sums run outwards from the median.
        const std::size_t middle = place_of(size() / 2);
        frame_ = frame_of_sorted(values_.front(), values_[middle], values_.back());
        running_.resize(data.size + 1);
        for (std::size_t i = middle; i < data.size; ++i)
            (running_[i + 1] = running_[i]).add(frame_.local(values_[i]), data.copies[order_[i]]);
        for (std::size_t i = middle; i-- > 0;)
            (running_[i] = running_[i + 1]).add(frame_.local(values_[i]), -data.copies[order_[i]]);
    }

    std::size_t size() const { return before_.back(); }
    double operator[](std::size_t rank) const { return values_[place_of(rank)]; }
    const Frame& frame() const { return frame_; }

    std::size_t count_below(double value) const {
        const auto place = std::lower_bound(values_.begin(), values_.end(), value);
        return before_[static_cast<std::size_t>(place - values_.begin())];
    }
    // From the median up to a rank.
    PowerSums sums_to(std::size_t rank) const {
        const std::size_t place = place_of(rank);
        if (rank == before_[place]) return running_[place];
        // From the nearer end to the median, so that an outlier's other copies leave no rounding.
        const std::size_t from = place + (frame_.local(values_[place]) < 0);
        PowerSums sums = running_[from];
        sums.add(frame_.local(values_[place]),
                 static_cast<double>(rank) - static_cast<double>(before_[from]));
        return sums;
    }

    // Calls visit(row, rank) with the lowest rank of each row's copies.
    template <class Visit>
    void for_each_row(Visit visit) const {
        for (std::size_t i = 0; i < values_.size(); ++i) visit(order_[i], before_[i]);
    }

   private:
    std::size_t place_of(std::size_t rank) const {
        const auto after = std::upper_bound(before_.begin(), before_.end(), rank);
        return static_cast<std::size_t>(after - before_.begin()) - 1;
    }

    Buffer<std::uint32_t> order_;
    Buffer<double> values_;
    std::vector<std::size_t> before_;  // the observations in the earlier places
    Frame frame_{0, 1};
    std::vector<PowerSums> running_;
};

// The table itself, or the table without the observation of one rank.
class TableView final : public Summable {
   public:
    explicit TableView(const SortedTable& table) : TableView(table, table.size()) {}
    TableView(const SortedTable& table, std::size_t left_out)
        : table_(table), left_out_(left_out) {}

    std::size_t size() const override { return table_.size() - (left_out_ < table_.size()); }
    double at(std::size_t rank) override { return table_[rank + (rank >= left_out_)]; }
    const Frame& frame() const override { return table_.frame(); }
    std::size_t count_below(double value) override {
        const std::size_t count = table_.count_below(value);
        return count - (count > left_out_);
    }
    PowerSums sums(std::size_t begin, std::size_t end) override {
        if (end <= left_out_) return table_.sums_to(end) - table_.sums_to(begin);
        PowerSums found = table_.sums_to(end + 1) - table_.sums_to(begin + (begin >= left_out_));
        if (begin < left_out_) found.add(frame().local(table_[left_out_]), -1);
        return found;
    }

   private:
    const SortedTable& table_;
    std::size_t left_out_;
};

}  // namespace bootjack
