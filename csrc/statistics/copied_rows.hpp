// A resample written out as a sample in its own right, for one that sums cannot give accurately.
#pragma once

#include <vector>

#include "data/sample.hpp"

namespace bootjack {

class CopiedRows {
   public:
    // The copy of a frequency table is another.
    template <class Copies>
    CopiedRows(Columns data, Copies copies_of) : width_(data.width) {
        for (std::size_t c = 0; c < data.width; ++c) {
            for (std::size_t i = 0; i < data.size; ++i) {
                const auto count = static_cast<double>(copies_of(i));
                if (count == 0) continue;
                values_.insert(values_.end(), data.copies ? 1 : static_cast<std::size_t>(count),
                               data[c][i]);
                if (data.copies && c == 0) total_copies_ += copies_.emplace_back(count);
            }
        }
    }

    std::size_t size() const { return values_.size() / width_; }
    Columns columns() const {
        Columns all{values_.data(), size(), width_, size()};
        if (!copies_.empty()) all.copies = copies_.data(), all.total_copies = total_copies_;
        return all;
    }

   private:
    std::size_t width_;
    std::vector<double> values_, copies_;
    double total_copies_ = 0;
};

}  // namespace bootjack
