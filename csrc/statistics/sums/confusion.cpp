// The share of right predictions, and the ratios of a two-by-two confusion matrix.
#include "statistics/sums/summed.hpp"

namespace bootjack {
namespace {

// Term: 1 for a right prediction.
class Agreement {
   public:
    static const Formula<Agreement> formulas[];

    Agreement(Columns data, std::size_t) : data_(data) {}

    void turn_to(Columns data) { data_ = data; }
    void write_terms(std::size_t i, double* out) const { out[0] = data_[0][i] == data_[1][i]; }

   private:
    double accuracy(const Sums& s, const double*) const { return s[0] / s.count; }
    bool is_swamped(const Sums&) const { return false; }

    Columns data_;
};

// Terms: 1 for a true positive, for a positive truth, and for a positive prediction.
class Confusion {
   public:
    static const Formula<Confusion> formulas[];

    Confusion(Columns data, std::size_t) : data_(data) {}

    void turn_to(Columns data) { data_ = data; }
    void write_terms(std::size_t i, double* out) const {
        out[1] = data_[0][i] == 1;
        out[2] = data_[1][i] == 1;
        out[0] = out[1] * out[2];
    }

   private:
    static double share(double part, double whole, double otherwise) {
        return whole > 0 ? part / whole : otherwise;
    }
    double precision(const Sums& s, const double* none) const { return share(s[0], s[2], *none); }
    double recall(const Sums& s, const double* none) const { return share(s[0], s[1], *none); }
    double f1(const Sums& s, const double* none) const {
        return share(2 * s[0], s[1] + s[2], *none);
    }

    bool is_swamped(const Sums&) const { return false; }
    bool truth_lacks(const Sums& s) const { return s[1] == 0; }
    bool either_lacks(const Sums& s) const { return s[1] == 0 || s[2] == 0; }

    Columns data_;
};

constexpr Description of_labels(Description named, Classes classes) {
    return named.of("truth prediction").of(classes).pivoted(PivotScale::logit);
}

constexpr Formula<Agreement> Agreement::formulas[] = {
    {of_labels({"accuracy", "accuracy"}, Classes::any), 1, &Agreement::accuracy,
     &Agreement::is_swamped},
};

// The parameter is the value of a division by zero.
constexpr Formula<Confusion> Confusion::formulas[] = {
    {of_labels({"precision", "precision"}, Classes::two).with(0), 3, &Confusion::precision,
     &Confusion::is_swamped, nullptr, nullptr, &Confusion::either_lacks},
    {of_labels({"recall", "recall"}, Classes::two).with(0), 3, &Confusion::recall,
     &Confusion::is_swamped, nullptr, nullptr, &Confusion::truth_lacks},
    {of_labels({"f1", "F1"}, Classes::two).with(0), 3, &Confusion::f1, &Confusion::is_swamped,
     nullptr, nullptr, &Confusion::truth_lacks},
};

}  // namespace

Family agreement() { return Summed<Agreement>::family(); }
Family confusion() { return Summed<Confusion>::family(); }

}  // namespace bootjack
