// A resample written out as a sample in its own right, for one that sums cannot give accurately.
#pragma once

#include <vector>

#include "data/sample.hpp"

namespace bootjack {

class CopiedRows {
   public:
    template <class Copies>
    CopiedRows(Columns data, Copies copies_of) : width_(data.width) {
        for (std::size_t c = 0; c < data.width; ++c) {
            for (std::size_t i = 0; i < data.size; ++i)
                values_.insert(values_.end(), static_cast<std::size_t>(copies_of(i)), data[c][i]);
        }
    }

    std::size_t size() const { return values_.size() / width_; }
    Columns columns() const { return {values_.data(), size(), width_, size()}; }

   private:
    std::size_t width_;
    std::vector<double> values_;
};

}  // namespace bootjack
