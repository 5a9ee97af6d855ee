// A statistic that the user compiled. It gets the same resamples as a Python statistic.
#pragma once

#include <stdexcept>

#define BOOTJACK_DECLARATIONS_ONLY  // no table to import
#include "bootjack.h"
#include "numeric/scale.hpp"
#include "statistics/gathered.hpp"

namespace bootjack {

// The function returned this code instead of 0.
struct ForeignFailure : std::runtime_error {
    explicit ForeignFailure(int returned)
        : std::runtime_error("a compiled statistic failed"), code(returned) {}
    int code;
};

class Foreign final : public Gathered {
   public:
    // `function` has one of the two types in bootjack.h.
    Foreign(void* function, bool takes_samples, void* user_data, std::size_t outputs)
        : function_(function),
          takes_samples_(takes_samples),
          user_data_(user_data),
          outputs_(outputs) {}

    std::size_t outputs() const override { return outputs_; }

    void check(const std::vector<std::size_t>& widths) const override {
        if (!takes_samples_ && widths != std::vector<std::size_t>{1})
            throw std::invalid_argument("the statistic takes one sample");
    }

    void evaluate(Copies& copies, double* out) const override {
        auto& [columns, sizes, samples, _] = copies;
        std::fill_n(out, outputs_, kNaN);
        const int code = takes_samples_
                             ? reinterpret_cast<bootjack_statistic_of_samples>(function_)(
                                   columns.data(), sizes.data(),
                                   static_cast<std::intptr_t>(columns.size()), out, user_data_)
                             : reinterpret_cast<bootjack_statistic>(function_)(columns[0], sizes[0],
                                                                               out, user_data_);
        if (code != 0) throw ForeignFailure(code);
    }

   private:
    void* function_;
    bool takes_samples_;
    void* user_data_;
    std::size_t outputs_;
};

}  // namespace bootjack
