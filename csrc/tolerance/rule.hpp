// Smith's four bounds, behind one interface.
#pragma once

#include <string>

#include "tolerance/published.hpp"

namespace bootjack {

struct BoundRule {
    std::string method;
    Goal goal;
    std::size_t resamples, calibrations;

    Margins margins(const Design& design, const Squares& squares, Key key,
                    const Effort& effort) const;
    double nanoseconds(const Design& design) const;
};

}  // namespace bootjack
