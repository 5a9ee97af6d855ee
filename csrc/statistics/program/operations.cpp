#include "statistics/program/operations.hpp"

#include <cmath>

#include "numeric/elementary.hpp"

namespace bootjack {

#define BOOTJACK_LANEWISE(expression)                                                       \
    [](const LaneValues& as, const LaneValues& bs, const LaneValues& cs, LaneValues& out) { \
        LaneValues found;                                                                   \
        for (std::size_t lane = 0; lane < kLanes; ++lane) {                                 \
            [[maybe_unused]] const double a = as[lane], b = bs[lane], c = cs[lane];         \
            found[lane] = (expression);                                                     \
        }                                                                                   \
        out = found;                                                                        \
    }

const std::vector<Operation>& operations() {
    static const std::vector<Operation> all{
        {"add", BOOTJACK_LANEWISE(a + b), [](Moved a, Moved b) { return a.change + b.change; }},
        {"subtract", BOOTJACK_LANEWISE(a - b),
         [](Moved a, Moved b) { return a.change - b.change; }},
        {"multiply", BOOTJACK_LANEWISE(a * b),
         [](Moved a, Moved b) { return a.change * b.value + (a.value - a.change) * b.change; }},
        {"divide", BOOTJACK_LANEWISE(a / b),
         [](Moved a, Moved b) {
             return (a.change - (a.value - a.change) / (b.value - b.change) * b.change) / b.value;
         }},
        {"negative", BOOTJACK_LANEWISE(-a), [](Moved a, Moved) { return -a.change; }},
        {"where", BOOTJACK_LANEWISE(a != 0 ? b : c)},
        {"absolute", BOOTJACK_LANEWISE(std::abs(a))},
        {"sign", BOOTJACK_LANEWISE(a > 0   ? 1
                                   : a < 0 ? -1
                                           : a)},
        {"minimum", BOOTJACK_LANEWISE(a < b || std::isnan(a) ? a : b)},
        {"maximum", BOOTJACK_LANEWISE(a > b || std::isnan(a) ? a : b)},
        {"fmin", BOOTJACK_LANEWISE(std::fmin(a, b))},
        {"fmax", BOOTJACK_LANEWISE(std::fmax(a, b))},
        {"floor", BOOTJACK_LANEWISE(std::floor(a))},
        {"ceil", BOOTJACK_LANEWISE(std::ceil(a))},
        {"trunc", BOOTJACK_LANEWISE(std::trunc(a))},
        {"rint", BOOTJACK_LANEWISE(std::nearbyint(a))},
        {"less", BOOTJACK_LANEWISE(a < b)},
        {"less_equal", BOOTJACK_LANEWISE(a <= b)},
        {"greater", BOOTJACK_LANEWISE(a > b)},
        {"greater_equal", BOOTJACK_LANEWISE(a >= b)},
        {"equal", BOOTJACK_LANEWISE(a == b)},
        {"not_equal", BOOTJACK_LANEWISE(a != b)},
        {"logical_and", BOOTJACK_LANEWISE(a != 0 && b != 0)},
        {"logical_or", BOOTJACK_LANEWISE(a != 0 || b != 0)},
        {"logical_not", BOOTJACK_LANEWISE(a == 0)},
        {"isnan", BOOTJACK_LANEWISE(std::isnan(a))},
        {"isfinite", BOOTJACK_LANEWISE(std::isfinite(a))},
        {"sqrt", BOOTJACK_LANEWISE(std::sqrt(a))},
        {"exp", BOOTJACK_LANEWISE(portable::exp(a))},
        {"log", BOOTJACK_LANEWISE(portable::log(a))},
        {"log1p", BOOTJACK_LANEWISE(portable::log1p(a))},
        // The last bit of the rest depends on the C library.
        {"power", BOOTJACK_LANEWISE(std::pow(a, b))},
        {"cbrt", BOOTJACK_LANEWISE(std::cbrt(a))},
        {"hypot", BOOTJACK_LANEWISE(std::hypot(a, b))},
        {"exp2", BOOTJACK_LANEWISE(std::exp2(a))},
        {"expm1", BOOTJACK_LANEWISE(std::expm1(a))},
        {"log2", BOOTJACK_LANEWISE(std::log2(a))},
        {"log10", BOOTJACK_LANEWISE(std::log10(a))},
        {"sin", BOOTJACK_LANEWISE(std::sin(a))},
        {"cos", BOOTJACK_LANEWISE(std::cos(a))},
        {"tan", BOOTJACK_LANEWISE(std::tan(a))},
        {"arcsin", BOOTJACK_LANEWISE(std::asin(a))},
        {"arccos", BOOTJACK_LANEWISE(std::acos(a))},
        {"arctan", BOOTJACK_LANEWISE(std::atan(a))},
        {"arctan2", BOOTJACK_LANEWISE(std::atan2(a, b))},
        {"sinh", BOOTJACK_LANEWISE(std::sinh(a))},
        {"cosh", BOOTJACK_LANEWISE(std::cosh(a))},
        {"tanh", BOOTJACK_LANEWISE(std::tanh(a))},
        {"arcsinh", BOOTJACK_LANEWISE(std::asinh(a))},
        {"arccosh", BOOTJACK_LANEWISE(std::acosh(a))},
        {"arctanh", BOOTJACK_LANEWISE(std::atanh(a))},
    };
    return all;
}

}  // namespace bootjack
