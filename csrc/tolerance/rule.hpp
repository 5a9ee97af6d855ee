// The bounds that rest on variance components, behind one interface.
#pragma once

#include <string>

#include "tolerance/published.hpp"
#include "tolerance/uniform.hpp"

namespace bootjack {

struct RuleOptions {
    std::string method;
    Goal goal;
    std::size_t resamples, calibrations;
};

class BoundRule {
   public:
    // Does the work that does not depend on the data. The design must outlive the rule.
    BoundRule(const Design& design, RuleOptions options, Key key, const Effort& effort);

    Margins margins(const Squares& squares, Key key, const Effort& effort) const;
    double nanoseconds() const;

   private:
    const Design& design_;
    RuleOptions options_;
    std::vector<UniformBound> uniform_;
};

}  // namespace bootjack
