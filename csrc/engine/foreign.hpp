// A statistic that the user compiled. It gets the same resamples as a Python statistic.
#pragma once

#include <stdexcept>

#include "engine/statistic.hpp"

namespace bootjack {

// The function returned this code instead of 0.
struct ForeignFailure : std::runtime_error {
    explicit ForeignFailure(int returned)
        : std::runtime_error("a compiled statistic failed"), code(returned) {}
    int code;
};

class Foreign final : public Statistic {
   public:
    // `function` has one of the two types in bootjack.h.
    Foreign(void* function, bool takes_samples, void* user_data, std::size_t outputs)
        : function_(function),
          takes_samples_(takes_samples),
          user_data_(user_data),
          outputs_(outputs) {}

    std::size_t outputs() const override { return outputs_; }
    void check(const std::vector<std::size_t>& widths) const override;
    Scheme scheme(bool) const override { return Scheme::indices; }
    std::unique_ptr<BoundStatistic> bind(const std::vector<Sample>& samples,
                                         Scheme scheme) const override;

    void call(std::vector<double*>& columns, std::vector<std::intptr_t>& sizes,
              double* result) const;

   private:
    void* function_;
    bool takes_samples_;
    void* user_data_;
    std::size_t outputs_;
};

}  // namespace bootjack
