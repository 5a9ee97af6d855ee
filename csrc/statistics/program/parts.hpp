// The reductions in a program: measures of some columns of one sample, perhaps in some rows only.
#pragma once

#include <optional>

#include "statistics/measures.hpp"

namespace bootjack {

struct Part {
    std::size_t sample;
    std::optional<Measures> measures;  // without any, the part is the size of the sample
    std::vector<std::size_t> columns;
    std::optional<std::size_t> selector;  // a column that is zero in the rows to pass over

    std::size_t outputs() const { return measures ? measures->outputs() : 1; }
    Form form() const {
        return selector ? Form::counts : measures ? measures->form() : Form::spacings;
    }
    std::unique_ptr<BoundStatistic> bind(Columns all, Form form) const;
};

}  // namespace bootjack
