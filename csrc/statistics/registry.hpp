// The built-in measures. Each is an entry in the table of a family, whose members share their work.
#pragma once

#include <string>
#include <string_view>

#include "statistics/statistic.hpp"

namespace bootjack {

// Where a measure is studentized, and what values it can take.
enum class PivotScale { plain, positive, root, log, fisher, logit, below_one };

// How many classes the columns "truth" and "prediction" label. Of two, the positive one is 1.
enum class Classes { none, two, any };

// All that is known about a measure besides its value. Python reads it from here.
struct Description {
    const char *name, *label;
    // A word for each column. Python refuses negative "weights" and "magnitudes".
    std::string_view columns = "values";
    std::size_t parameters = 0;
    std::array<double, 2> defaults{};  // NaN for one that must be given
    bool is_smooth = true;             // so that the jackknife gives a sound standard error
    bool is_scale = false;             // found about a location, which costs a degree of freedom
    PivotScale pivot_scale = PivotScale::plain;
    Classes classes = Classes::none;
    bool is_between_samples = false;  // its two columns need not be paired
    bool repeats_last = false;        // it takes any number of its last column
    bool is_inner = false;  // only a part of compiled functions, and so without a public name

    std::size_t width() const {
        return 1 + static_cast<std::size_t>(std::count(columns.begin(), columns.end(), ' '));
    }

    constexpr Description of(std::string_view words) { return columns = words, *this; }
    constexpr Description of(Classes count) { return classes = count, *this; }
    constexpr Description between_samples() { return is_between_samples = true, of("x y"); }
    constexpr Description repeating_last() { return repeats_last = true, *this; }
    constexpr Description with(double value) { return defaults[parameters++] = value, *this; }
    constexpr Description inner() { return is_inner = true, *this; }
    constexpr Description rough() { return is_smooth = false, *this; }
    constexpr Description pivoted(PivotScale on) { return pivot_scale = on, *this; }
    constexpr Description scale(PivotScale on = PivotScale::positive) {
        return is_scale = true, pivoted(on);
    }
};

// One number computed from a sample, such as {"quantile", {0.9, 7}}.
struct Measure {
    std::string name;
    std::vector<double> parameters;
};

struct Family {
    std::vector<Description> descriptions;
    // A statistic with an output for each measure. Throws if a parameter is wrong. It is bound to
    // one sample or, if it is between samples, to two, which have the same number if they are
    // paired.
    std::unique_ptr<Statistic> (*make)(const std::vector<Measure>& measures);
};

// For a table whose entries each start with a `description`.
template <class Made, class Entry, std::size_t count>
Family family_of(const Entry (&entries)[count]) {
    Family family{{}, [](const std::vector<Measure>& measures) -> std::unique_ptr<Statistic> {
                      return std::make_unique<Made>(measures);
                  }};
    for (const Entry& entry : entries) family.descriptions.push_back(entry.description);
    return family;
}

const std::vector<Family>& families();

struct Registered {
    const Family* family;
    std::size_t entry;

    const Description& description() const { return family->descriptions[entry]; }
};

// Throws std::invalid_argument for an unknown measure, or a wrong number of parameters.
Registered look_up(const Measure& measure);

}  // namespace bootjack
