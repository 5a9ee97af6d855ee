// The mean product of three or four columns, each less its own mean.
#include "statistics/sums/summed.hpp"

namespace bootjack {
namespace {

// Terms: the product of each subset of the columns, at the subset's bits less one; then the
// squares.
template <std::size_t width>
class Comoment {
   public:
    static const Formula<Comoment> formulas[1];
    static constexpr std::size_t kProducts = (1 << width) - 1, kTerms = kProducts + width;

    Comoment(Columns data, std::size_t) : data_(data) {
        for (std::size_t c = 0; c < width; ++c) {
            frames_[c] = frame_at_median(data, c);
            exponent_ += std::ilogb(frames_[c]->unit());
        }
    }

    void turn_to(Columns data) { data_ = data; }
    void write_terms(std::size_t i, double* out) const {
        for (std::size_t c = 0; c < width; ++c) {
            const std::size_t bit = std::size_t{1} << c;
            const double x = out[bit - 1] = frames_[c]->local(data_[c][i]);
            for (std::size_t rest = 1; rest < bit; ++rest) out[bit + rest - 1] = out[rest - 1] * x;
            out[kProducts + c] = x * x;
        }
    }

   private:
    // Multiplied out, the product has each subset of the columns times minus the means of the rest.
    double value(const Sums& s, const double*) const {
        double total = 0;
        for (std::size_t subset = 0; subset <= kProducts; ++subset) {
            double term = subset ? s[subset - 1] / s.count : 1;
            for (std::size_t bit = 1; bit <= kProducts; bit *= 2)
                term *= subset & bit ? 1 : -s[bit - 1] / s.count;
            total += term;
        }
        return std::ldexp(total, exponent_);
    }

    bool is_swamped(const Sums& s) const {
        bool found = false;
        for (std::size_t c = 0; c < width; ++c)
            found |= square_is_swamped(s[(std::size_t{1} << c) - 1], s[kProducts + c], s.count, 0);
        return found;
    }

    Columns data_;
    std::array<std::optional<Frame>, width> frames_;
    int exponent_ = 0;
};

template <std::size_t width>
constexpr Formula<Comoment<width>> Comoment<width>::formulas[1] = {
    {Description{width == 3 ? "comoment3" : "comoment4", "comoment"}
         .of(width == 3 ? "x y z" : "w x y z")
         .inner(),
     kTerms, &Comoment::value, &Comoment::is_swamped}};

}  // namespace

Family third_comoment() { return Summed<Comoment<3>>::family(); }
Family fourth_comoment() { return Summed<Comoment<4>>::family(); }

}  // namespace bootjack
