#include "r/rounded.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "numeric/scale.hpp"
#include "numeric/sort.hpp"
#include "r/quantile.hpp"
#include "statistics/concordance/ties.hpp"

namespace bootjack::r {
namespace {

using Wide = long double;
using Scratch = std::vector<double>;
using Parameters = const double*;

template <class Term>
Wide sum_of(std::size_t size, Term term) {
    Wide sum = 0;
    for (std::size_t i = 0; i < size; ++i) sum += term(i);
    return sum;
}

double sum(const double* x, std::size_t size) {
    return static_cast<double>(sum_of(size, [x](std::size_t i) { return x[i]; }));
}

// A second pass corrects the first.
double mean(const double* x, std::size_t size) {
    const auto n = static_cast<Wide>(size);
    const Wide first = sum_of(size, [x](std::size_t i) { return x[i]; }) / n;
    if (!std::isfinite(first)) return static_cast<double>(first);
    return static_cast<double>(first +
                               sum_of(size, [=](std::size_t i) { return x[i] - first; }) / n);
}

struct Centred {
    Centred(const double* values, std::size_t size) : x(values), centre(mean(values, size)) {}
    const double* x;
    Wide centre;
};

Wide covariance(Centred a, Centred b, std::size_t size, double ddof) {
    const Wide divisor = static_cast<Wide>(size) - ddof;
    if (divisor <= 0) return kNaN;
    return sum_of(size, [=](std::size_t i) { return (a.x[i] - a.centre) * (b.x[i] - b.centre); }) /
           divisor;
}

double variance(Columns data, Parameters ddof, Scratch&) {
    const Centred x(data[0], data.size);
    return static_cast<double>(covariance(x, x, data.size, *ddof));
}

double correlation(Columns data, Parameters, Scratch&) {
    const Centred x(data[0], data.size), y(data[1], data.size);
    const auto sd = [&](Centred a) {
        return static_cast<double>(std::sqrt(covariance(a, a, data.size, 1)));
    };
    return std::clamp(static_cast<double>(covariance(x, y, data.size, 1)) / (sd(x) * sd(y)), -1.0,
                      1.0);
}

double spearman(Columns data, Parameters none, Scratch& ranks) {
    ranks.resize(2 * data.size);
    for (std::size_t c = 0; c < 2; ++c) {
        const Buffer<SortedRow> order = ranked(data[c], data.size);
        for_each_tie(order, [&](std::size_t begin, std::size_t end) {
            for (std::size_t i = begin; i < end; ++i)
                ranks[c * data.size + order[i].row] = static_cast<double>(begin + end + 1) / 2;
        });
    }
    return correlation({ranks.data(), data.size, 2, data.size}, none, ranks);
}

double weighted_mean(Columns data, Parameters, Scratch&) {
    const Wide total = sum_of(data.size, [=](std::size_t i) { return data[0][i] * data[1][i]; });
    return static_cast<double>(total) / sum(data[1], data.size);
}

Scratch& copy_of(Columns data, Scratch& scratch) {
    scratch.assign(data[0], data[0] + data.size);
    return scratch;
}

// The order statistics of a rank and of the next.
std::array<double, 2> neighbours(Scratch& values, std::size_t rank) {
    const double lower = select(values.data(), values.size(), rank);
    return {lower, *std::min_element(&values[rank + 1], values.data() + values.size())};
}

double median(Scratch& values) {
    if (values.size() % 2) return select(values.data(), values.size(), values.size() / 2);
    return mean(neighbours(values, values.size() / 2 - 1).data(), 2);
}

double quantile(Scratch& values, double probability, int type) {
    const Mixture mixture = quantile_mixture(values.size(), probability, type);
    if (mixture.lower_rank == mixture.upper_rank)
        return select(values.data(), values.size(), mixture.lower_rank);
    const auto [lower, upper] = neighbours(values, mixture.lower_rank);
    return mixture.of(lower, upper);
}

double interquartile_range(Columns data, Parameters type, Scratch& scratch) {
    const double upper = quantile(copy_of(data, scratch), 0.75, static_cast<int>(*type));
    return upper - quantile(scratch, 0.25, static_cast<int>(*type));
}

double scaled_mad(Columns data, Parameters scale, Scratch& scratch) {
    const double centre = median(copy_of(data, scratch));
    for (double& value : scratch) value = std::abs(value - centre);
    return *scale * median(scratch);
}

double trimmed_mean(Columns data, Parameters proportion, Scratch& scratch) {
    const auto cut =
        std::min(static_cast<std::size_t>(static_cast<double>(data.size) * *proportion),
                 (data.size - 1) / 2);
    if (cut == 0) return mean(data[0], data.size);
    double* const values = copy_of(data, scratch).data();
    select(values, data.size, cut);
    select(values + cut, data.size - cut, data.size - 2 * cut - 1);
    return mean(values + cut, data.size - 2 * cut);
}

struct Entry {
    const char* name;
    double (*formula)(Columns, Parameters, Scratch&);
};

const Entry kEntries[] = {
    {"mean", [](Columns d, Parameters, Scratch&) { return mean(d[0], d.size); }},
    {"sum", [](Columns d, Parameters, Scratch&) { return sum(d[0], d.size); }},
    {"var", variance},
    {"std", [](Columns d, Parameters p, Scratch& s) { return std::sqrt(variance(d, p, s)); }},
    {"median", [](Columns d, Parameters, Scratch& s) { return median(copy_of(d, s)); }},
    {"quantile", [](Columns d, Parameters p,
                    Scratch& s) { return quantile(copy_of(d, s), p[0], static_cast<int>(p[1])); }},
    {"iqr", interquartile_range},
    {"mad", scaled_mad},
    {"trimmed_mean", trimmed_mean},
    {"weighted_mean", weighted_mean},
    {"correlation", correlation},
    {"spearman", spearman},
    {"covariance",
     [](Columns d, Parameters ddof, Scratch&) {
         return static_cast<double>(covariance({d[0], d.size}, {d[1], d.size}, d.size, *ddof));
     }},
};

}  // namespace

Rounded::Rounded(const Measures& measures) : measures_(measures) {
    std::vector<Measure> others;
    for (std::size_t output = 0; output < measures.outputs(); ++output) {
        const Measure& measure = measures.measure(output);
        Formula& formula = formulas_.emplace_back();
        for (const Entry& entry : kEntries) {
            if (measure.name == entry.name) formula = entry.formula;
        }
        if (!formula) others.push_back(measure);
    }
    if (!others.empty()) others_.emplace(others, measures.contrast());
}

void Rounded::evaluate(Copies& copies, double* out) const {
    const std::vector<Columns>& samples = copies.samples;
    const auto others = others_ ? others_->bind(samples, others_->form()) : nullptr;
    const std::vector<Columns> operands = measures_.operands(samples);
    for (std::size_t output = 0, other = 0; output < formulas_.size(); ++output) {
        const auto of_operand = [&](Columns data) {
            return formulas_[output](data, measures_.measure(output).parameters.data(),
                                     copies.scratch);
        };
        if (!formulas_[output]) {
            out[output] = others->estimate(other++);
            continue;
        }
        const double first = of_operand(operands[0]);
        out[output] =
            measures_.is_contrast() ? measures_.combine(first, of_operand(operands[1])) : first;
    }
}

std::unique_ptr<BoundStatistic> Rounded::bind(const std::vector<Columns>& samples,
                                              Form form) const {
    for (const Columns& data : samples) {
        for (std::size_t c = 0; c < data.width; ++c) {
            if (std::any_of(data[c], data[c] + data.size, [](double x) { return std::isinf(x); }))
                throw std::invalid_argument("the data must be finite");
        }
    }
    return Gathered::bind(samples, form);
}

}  // namespace bootjack::r
