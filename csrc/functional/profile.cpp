#include "functional/profile.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bootjack {
namespace {

// The measures are taken at every so many points, so that they cost little beside the test.
std::size_t step_for(std::size_t curves, std::size_t points) {
    const std::size_t places = std::clamp<std::size_t>(8192 / curves, 12, 64);
    return (points + places - 1) / places;
}

double square(double x) { return x * x; }

struct Moments {
    double count = 0, mean = 0, squares = 0;

    void add(double value) {
        const double step = value - mean;
        mean += step / ++count;
        squares += step * (value - mean);
    }
};

struct Powers {
    double second = 0, third = 0, fourth = 0;
    double slopes = 0, bends = 0;  // squared
};

struct Group {
    double size;
    std::vector<Powers> at;
    Moments length, roughness;
    double excess = 0;  // its variance's weight in the separate estimate, less that in the pooled

    double variance(double squares) const { return squares / std::max(size - 1, 1.0); }
};

void add_curve(const double* curve, const double* weights, std::size_t points, std::size_t step,
               Group& group) {
    double length = 0, slopes = 0, bends = 0;
    for (std::size_t t = 0, place = 0; t < points; t += step, ++place) {
        const double squared = square(curve[t]);
        group.at[place].second += squared;
        group.at[place].third += squared * curve[t];
        group.at[place].fourth += square(squared);
        length += weights[t] * squared;
        if (t + 2 >= points) continue;
        const double before = curve[t + 1] - curve[t], after = curve[t + 2] - curve[t + 1];
        const double slope = square(before) + square(after), bend = square(after - before);
        slopes += slope;
        bends += bend;
        group.at[place].slopes += slope;
        group.at[place].bends += bend;
    }
    group.length.add(length);
    // Below the constant, a bend is only rounding.
    if (slopes > 0) group.roughness.add(std::log(bends / slopes + 1e-12));
}

void compare_lengths(const std::vector<Group>& groups, double n, CurveProfile& profile) {
    const double df = n - static_cast<double>(groups.size());
    double least = HUGE_VAL, most = 0, pooled = 0, excess = 0, noise = 0, variation = 0;
    for (const Group& group : groups) {
        if (group.size < 2) continue;
        const double variance = group.variance(group.size * group.length.mean);
        least = std::min(least, variance);
        most = std::max(most, variance);
        pooled += group.size * group.length.mean / df;
        excess += group.excess * variance;
        noise += square(group.excess) / (group.size - 1);
        if (variance > 0) variation += group.length.squares / group.length.mean / group.length.mean;
    }
    if (!(pooled > 0)) return;
    profile.variance_ratio = least > 0 ? most / least : HUGE_VAL;
    profile.inflation = excess / pooled;
    profile.length_variation = std::sqrt(variation / df);
    profile.inflation_error = profile.length_variation * std::sqrt(noise);
}

void compare_points(const std::vector<Group>& groups, double n, CurveProfile& profile) {
    const Group& smallest =
        *std::min_element(groups.begin(), groups.end(),
                          [](const Group& x, const Group& y) { return x.size < y.size; });
    const double a = 1 / smallest.size, b = groups.size() > 1 ? 1 / (n - smallest.size) : 0;
    const double imbalance = square(a * a - b * b) / (square(a + b) * (a + b));
    double noise = 0, places = 0, all_squares = 0;
    for (const Group& group : groups) noise += square(group.excess) / group.size;
    for (std::size_t place = 0; place < smallest.at.size(); ++place) {
        Powers all;
        double excess = 0;
        for (const Group& group : groups) {
            all.second += group.at[place].second;
            all.third += group.at[place].third;
            all.fourth += group.at[place].fourth;
            excess += group.excess * group.variance(group.at[place].second);
        }
        if (!(all.second > 1e-80)) continue;  // its cube must not underflow
        const double variance = all.second / n, of_squares = all.fourth / n - square(variance);
        if (excess > 0.2 * variance && of_squares > 0) {
            profile.local_inflation =
                std::max(profile.local_inflation, excess / std::sqrt(of_squares * noise));
        }
        // A small group often misses the long tail, which the others then show.
        const double shared = imbalance * square(all.third / n) / (square(variance) * variance);
        const Powers& own = smallest.at[place];
        const double second = a * a * own.second + b * b * (all.second - own.second),
                     third = a * a * a * own.third - b * b * b * (all.third - own.third);
        const double skew = std::max(shared, square(third) / (square(second) * second));
        profile.largest_skew = std::max(profile.largest_skew, shared);
        profile.skew += skew;
        profile.weighted_skew += skew * all.second;
        places += 1;
        all_squares += all.second;
    }
    if (places == 0) return;
    profile.skew /= places;
    profile.weighted_skew /= all_squares;
}

void compare_roughness(const std::vector<Group>& groups, CurveProfile& profile) {
    double n = 0, k = 0, sum = 0, within = 0, least = HUGE_VAL, most = -HUGE_VAL, between = 0;
    for (const Group& group : groups) {
        const Moments& of = group.roughness;
        if (of.count == 0) continue;
        n += of.count;
        k += 1;
        sum += of.count * of.mean;
        within += of.squares;
        least = std::min(least, of.mean);
        most = std::max(most, of.mean);
    }
    if (k < 2 || n == k) return;
    for (const Group& group : groups)
        between += group.roughness.count * square(group.roughness.mean - sum / n);
    profile.roughness_range = most - least;
    profile.roughness_f = between / (k - 1) / (within / (n - k) + 1e-12);
}

double straight_share(const std::vector<Group>& groups) {
    const std::size_t places = groups[0].at.size();
    double count = 0;
    for (std::size_t place = 0; place < places; ++place) {
        double least = HUGE_VAL, most = 0;
        for (const Group& group : groups) {
            const Powers& sums = group.at[place];
            if (group.size < 5 || !(sums.slopes > 0)) continue;
            least = std::min(least, sums.bends / sums.slopes + 1e-12);
            most = std::max(most, sums.bends / sums.slopes);
        }
        count += most > 100 * least;
    }
    return count / static_cast<double>(places);
}

}  // namespace

CurveProfile profile_curves(const double* curves, const double* weights, std::size_t points,
                            const std::vector<std::uint32_t>& sizes) {
    const std::size_t step =
        step_for(std::accumulate(sizes.begin(), sizes.end(), std::size_t{0}), points);
    std::vector<Group> groups;
    double n = 0;
    for (const std::uint32_t size : sizes) {
        groups.push_back(
            {static_cast<double>(size), std::vector<Powers>((points + step - 1) / step), {}, {}});
        for (std::uint32_t i = 0; i < size; ++i, curves += points)
            add_curve(curves, weights, points, step, groups.back());
        n += size;
    }
    const auto k = static_cast<double>(groups.size());
    if (k > 1 && n > k) {
        for (Group& group : groups)
            group.excess = (1 - group.size / n) / (k - 1) - (group.size - 1) / (n - k);
    }
    CurveProfile profile;
    compare_lengths(groups, n, profile);
    compare_points(groups, n, profile);
    compare_roughness(groups, profile);
    profile.straight_share = straight_share(groups);
    return profile;
}

}  // namespace bootjack
