#include "statistics/regression/triangle.hpp"

#include <stdexcept>

#include "numeric/median.hpp"

namespace bootjack {
namespace {

using Values = std::vector<double>;

// Givens's rotations turn the row to zero, and the triangle into that of both.
void rotate_in(Values& r, double* row, std::size_t width) {
    for (std::size_t k = 0; k < width; ++k) {
        if (row[k] == 0) continue;
        double* const own = &r[k * width];
        const double scale = std::max(own[k], std::abs(row[k])) < 0x1p-400 ? 0x1p600 : 1;
        const double a = own[k] * scale, b = row[k] * scale, length = std::sqrt(a * a + b * b);
        const double cosine = a / length, sine = b / length;
        own[k] = length / scale;
        for (std::size_t j = k + 1; j < width; ++j) {
            const double above = own[j];
            own[j] = cosine * above + sine * row[j];
            row[j] = cosine * row[j] - sine * above;
        }
    }
}

void rotate_all_in(Values& r, Values other, std::size_t width) {
    for (std::size_t k = 0; k < width; ++k) rotate_in(r, &other[k * width], width);
}

// By halves, so that rounding grows with the logarithm of the rows.
template <class Write>
Values factor(std::size_t begin, std::size_t end, std::size_t width, Write write) {
    if (end - begin > 32 * width) {
        const std::size_t middle = (begin + end) / 2;
        Values r = factor(begin, middle, width, write);
        rotate_all_in(r, factor(middle, end, width, write), width);
        return r;
    }
    Values r(width * width), row(width);
    for (std::size_t i = begin; i < end; ++i) {
        write(i, row.data());
        rotate_in(r, row.data(), width);
    }
    return r;
}

// Only the first row has a part along the intercept, so only it moves with a centre.
Values in_frames_of(const Triangle& common, const Triangle& own) {
    Values r = own.r;
    for (std::size_t k = 0; k < own.width(); ++k) {
        const Frame frame = common.frame(k);
        for (std::size_t j = 0; j <= k; ++j)
            r[j * own.width() + k] *= own.frame(k).unit() / frame.unit();
        r[k] += own.r[0] * frame.local(own.centres[k]);
    }
    return r;
}

}  // namespace

Triangle Triangle::of(Columns data, bool has_intercept) {
    if (data.size == 0) return {};
    const std::size_t width = data.width + has_intercept;
    Triangle found{static_cast<double>(data.size), Values(width), Values(width, 1), {}};
    const auto values = [&](std::size_t k) {
        return data[k + 1 == width ? 0 : k + 1 - has_intercept];
    };
    std::vector<Frame> frames(width, Frame(0, 1));
    for (std::size_t k = has_intercept; k < width; ++k) {
        found.centres[k] = has_intercept ? median_of(values(k), data.size) : 0;
        const auto [low, high] = std::minmax_element(values(k), values(k) + data.size);
        found.largest[k] = std::max(-*low, *high);
        frames[k] = found.frame(k);
    }
    found.r = factor(0, data.size, width, [&](std::size_t i, double* row) {
        row[0] = 1;
        for (std::size_t k = has_intercept; k < width; ++k) row[k] = frames[k].local(values(k)[i]);
    });
    return found;
}

void Triangle::merge(const Triangle& other) {
    if (other.size == 0) return;
    if (size == 0) return void(*this = other);
    if (other.width() != width()) throw std::invalid_argument("the designs differ in width");
    Triangle both{size + other.size, other.size > size ? other.centres : centres, largest, {}};
    for (std::size_t k = 0; k < width(); ++k)
        both.largest[k] = std::max(largest[k], other.largest[k]);
    both.r = in_frames_of(both, *this);
    rotate_all_in(both.r, in_frames_of(both, other), width());
    *this = std::move(both);
}

}  // namespace bootjack
