// Passes over a set of replicates. Value i always goes to lane i mod kLanes.
#pragma once

#include "simd/kernels.hpp"
#include "simd/vector.hpp"

namespace bootjack {
namespace {

constexpr std::size_t kVectors = kLanes / kWidth;

// The last values are padded with `filler`, which must add nothing.
template <class Visit>
void in_vectors(const double* values, std::size_t size, double filler, Visit visit) {
    std::size_t i = 0;
    for (; i + kLanes <= size; i += kLanes) {
        for (std::size_t v = 0; v < kVectors; ++v)
            visit(v, load_unaligned(values + i + v * kWidth));
    }
    SumRow last;
    for (std::size_t lane = 0; lane < kLanes; ++lane)
        last.lane[lane] = i + lane < size ? values[i + lane] : filler;
    for (std::size_t v = 0; v < kVectors; ++v) visit(v, load(last.lane + v * kWidth));
}

struct Accumulator {
    Reals at[kVectors];

    explicit Accumulator(double start) {
        for (Reals& value : at) value = broadcast(start);
    }
    template <class Combine>
    double reduce(Combine combine) const {
        SumRow row;
        for (std::size_t v = 0; v < kVectors; ++v) store(row.lane + v * kWidth, at[v]);
        for (std::size_t half = kLanes / 2; half > 0; half /= 2) {
            for (std::size_t i = 0; i < half; ++i)
                row.lane[i] = combine(row.lane[i], row.lane[i + half]);
        }
        return row.lane[0];
    }
    double sum() const {
        return reduce([](double a, double b) { return a + b; });
    }
    double largest() const {
        return reduce([](double a, double b) { return a > b ? a : b; });
    }
};

Extent extent(const double* values, std::size_t size, double scale) {
    Accumulator negated(-values[0]), highest(values[0]), sum(0);
    const Reals factor = broadcast(scale), origin = broadcast(values[0] * scale);
    in_vectors(values, size, values[0], [&](std::size_t v, Reals x) {
        negated.at[v] = larger(negated.at[v], subtract(broadcast(-0.0), x));
        highest.at[v] = larger(highest.at[v], x);
        sum.at[v] = add(sum.at[v], subtract(multiply(x, factor), origin));
    });
    return {-negated.largest(), highest.largest(), sum.sum()};
}

Powers powers(const double* values, std::size_t size, double scale, double centre) {
    Accumulator second(0), third(0), fourth(0);
    const Reals factor = broadcast(scale), origin = broadcast(centre * scale);
    in_vectors(values, size, centre, [&](std::size_t v, Reals x) {
        const Reals deviation = subtract(multiply(x, factor), origin),
                    square = multiply(deviation, deviation);
        second.at[v] = add(second.at[v], square);
        third.at[v] = add(third.at[v], multiply(square, deviation));
        fourth.at[v] = add(fourth.at[v], multiply(square, square));
    });
    return {second.sum(), third.sum(), fourth.sum()};
}

Beyond count_beyond(const double* values, std::size_t size, double low, double high) {
    std::uint64_t below = 0, above = 0;
    for (std::size_t i = 0; i < size; ++i) {
        below += values[i] < low;
        above += values[i] > high;
    }
    return {static_cast<std::size_t>(below), static_cast<std::size_t>(above)};
}

std::size_t copy_below(const double* values, std::size_t size, double sign, double cut,
                       double* out) {
    std::size_t count = 0, i = 0;
    for (; i + kWidth <= size; i += kWidth) {
        const Reals x = multiply(load_unaligned(values + i), broadcast(sign));
        count += pack(x, at_most(x, broadcast(cut)), out + count);
    }
    for (; i < size; ++i) count += (out[count] = sign * values[i]) <= cut;
    return count;
}

std::size_t split(double* values, std::size_t size, double pivot, double* rest) {
    std::size_t below = 0, i = 0;
    for (; i + kWidth <= size; i += kWidth) {
        const Reals x = load_unaligned(values + i);
        const unsigned others = at_most(broadcast(pivot), x);
        pack(x, others, rest + (i - below));
        below += pack(x, others ^ ((1U << kWidth) - 1), values + below);
    }
    for (; i < size; ++i) {
        const double x = values[below] = rest[i - below] = values[i];
        below += !(pivot <= x);
    }
    return below;
}

}  // namespace
}  // namespace bootjack
