#include "statistics/regression/least_squares.hpp"

#include "statistics/sums/summed.hpp"

namespace bootjack {
namespace {

// A predictor depends on those before it if this share of its spread is all that they leave, or
// this share of its magnitude, which is the rounding of its values.
constexpr double kLeastOfSpread = 0x1p-36, kLeastOfMagnitude = 0x1p-51;
// Residuals that are this share of the response are only rounding.
constexpr double kExactFit = 0x1p-46;

double dot(const double* a, const double* b, std::size_t size) {
    double sums[4] = {};
    std::size_t i = 0;
    for (; i + 4 <= size; i += 4) {
        for (std::size_t turn = 0; turn < 4; ++turn) sums[turn] += a[i + turn] * b[i + turn];
    }
    for (; i < size; ++i) sums[0] += a[i] * b[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

double norm(const double* a, std::size_t size) { return std::sqrt(dot(a, a, size)); }

bool is_independent(double left, double spread, const Frame& frame, double size) {
    const double magnitude = std::abs(frame.local(0)) * std::sqrt(size);
    return left > kLeastOfSpread * spread && left > kLeastOfMagnitude * magnitude;
}

}  // namespace

LeastSquares::LeastSquares(Columns data, bool has_intercept)
    : size_(data.size), width_(data.width - 1 + has_intercept), coefficients_(width_, kNaN) {
    if (size_ < width_) return;
    const std::size_t p = width_;
    std::vector<Frame> frames(p + 1, Frame(0, 1));
    for (std::size_t k = has_intercept; k <= p; ++k) {
        const double* const values = data[k == p ? 0 : k + 1 - has_intercept];
        frames[k] = Frame(has_intercept ? median_of(values, size_, data.copies) : 0,
                          unit_of(values, size_));
    }
    fill(data, has_intercept, frames);

    std::vector<double> r((p + 1) * p);  // R by columns, and then Q' y
    for (std::size_t k = 0; k < p; ++k) {
        const double spread = norm(column(k), size_);
        project_out(k, &r[k * p]);
        const double left = r[k * p + k] = norm(column(k), size_);
        if (!is_independent(left, spread, frames[k], data.observations())) return;
        for_each_index(size_, [&](std::size_t i) { column(k)[i] /= left; });
    }
    project_out(p, &r[p * p]);
    drop_rounding();
    find_coefficients(r, has_intercept, frames);
}

LeastSquares::LeastSquares(Columns data, bool has_intercept, const Triangle& whole)
    : size_(data.size), width_(data.width - 1 + has_intercept), coefficients_(width_, kNaN) {
    const std::size_t p = width_;
    if (whole.width() != p + 1) throw std::invalid_argument("the triangle is of another design");
    std::vector<Frame> frames;
    for (std::size_t k = 0; k <= p; ++k) frames.push_back(whole.frame(k));
    fill(data, has_intercept, frames);
    std::vector<double> r((p + 1) * p);
    for (std::size_t k = 0; k <= p; ++k) {
        double* const values = column(k);
        for (std::size_t j = 0; j < k; ++j) {
            const double length = r[k * p + j] = whole.at(j, k), *const q = basis(j);
            for (std::size_t i = 0; i < size_; ++i) values[i] -= length * q[i];
        }
        const double left = whole.at(k, k), along = norm(r.data() + k * p, k);
        const double spread = std::sqrt(along * along + left * left);
        if (k == p) {
            if (left <= kExactFit * spread) std::fill_n(values, size_, 0.0);
            break;
        }
        if (!is_independent(left, spread, frames[k], whole.size)) return;
        r[k * p + k] = left;
        for (std::size_t i = 0; i < size_; ++i) values[i] /= left;
    }
    find_coefficients(r, has_intercept, frames);
}

void LeastSquares::fill(Columns data, bool has_intercept, const std::vector<Frame>& frames) {
    const std::size_t p = width_;
    columns_.resize((p + 2) * size_);
    if (has_intercept) std::fill_n(column(0), size_, 1.0);
    for (std::size_t k = has_intercept; k <= p; ++k) {
        const double* const values = data[k == p ? 0 : k + 1 - has_intercept];
        for_each_index(size_, [&](std::size_t i) { column(k)[i] = frames[k].local(values[i]); });
    }
    for (std::size_t i = 0; data.copies && i < size_; ++i) {
        const double root = std::sqrt(data.copies[i]);
        for (std::size_t k = 0; k <= p; ++k) column(k)[i] *= root;
    }
    std::copy_n(column(p), size_, column(p + 1));
}

void LeastSquares::find_coefficients(const std::vector<double>& r, bool has_intercept,
                                     const std::vector<Frame>& frames) {
    const std::size_t p = width_;
    is_singular_ = false;
    // From a vector in the basis to coefficients in the units of the data.
    const auto convert = [&](std::vector<double> b, double response_centre) {
        for (std::size_t k = p; k-- > 0;) {
            b[k] /= r[k * p + k];
            for (std::size_t j = 0; j < k; ++j) b[j] -= r[k * p + j] * b[k];
        }
        for (std::size_t k = 1; has_intercept && k < p; ++k) b[0] += b[k] * frames[k].local(0);
        b[0] += response_centre;
        for (std::size_t k = 0; k < p; ++k)
            b[k] = std::ldexp(b[k], std::ilogb(frames[p].unit()) - std::ilogb(frames[k].unit()));
        return b;
    };
    coefficients_ =
        convert({r.end() - static_cast<std::ptrdiff_t>(p), r.end()}, -frames[p].local(0));
    slopes_.resize(p * p);
    for (std::size_t k = 0; k < p; ++k) {
        std::vector<double> step(p);
        step[k] = 1;
        step = convert(std::move(step), 0);
        for (std::size_t j = 0; j < p; ++j) slopes_[j * p + k] = step[j];
    }
}

// Gram and Schmidt's step. A second pass removes what rounding left of the first.
void LeastSquares::project_out(std::size_t k, double* along) {
    double* const values = column(k);
    for (std::size_t pass = 0; pass < 2; ++pass) {
        for (std::size_t j = 0; j < k; ++j) {
            if (size_ > 10'000) checkpoint();
            const double* const q = basis(j);
            const double length = dot(q, values, size_);
            for (std::size_t i = 0; i < size_; ++i) values[i] -= length * q[i];
            along[j] += length;
        }
    }
}

// An exact fit must give equal replicates, and not rounding errors that pass for an interval.
void LeastSquares::drop_rounding() {
    double largest = 0;
    for (std::size_t i = 0; i < size_; ++i) largest = std::max(largest, std::abs(residuals()[i]));
    const auto is_far_larger = [=](double y) { return kExactFit * std::abs(y) > largest; };
    const auto count = std::count_if(response(), response() + size_, is_far_larger);
    if (2 * static_cast<std::size_t>(count) >= size_) std::fill_n(column(width_), size_, 0.0);
}

}  // namespace bootjack
