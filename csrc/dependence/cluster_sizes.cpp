#include "dependence/cluster_sizes.hpp"

#include <algorithm>
#include <numeric>

#include "data/clusters.hpp"
#include "dependence/each_series.hpp"
#include "numeric/scale.hpp"

namespace bootjack {
namespace {

// Of each cluster, from the last column, in any unit.
std::vector<double> weights_of(const Sample& sample) {
    std::vector<double> totals(sample.clusters->count());
    const double* const weights = sample.columns()[sample.width() - 1];
    const double scale = 1 / unit_of(weights, sample.size());
    for_each_index(sample.size(), [&](std::size_t row) {
        totals[sample.cluster_of[row]] += weights[row] * scale;
    });
    return totals;
}

// Each cluster's shares of the samples, added up.
std::vector<double> shares_of(const Samples& samples, bool is_weighted, double& effective) {
    const Clusters& clusters = *samples[0].clusters;
    std::vector<double> shares(clusters.count());
    for (std::size_t s = 0; s < samples.size(); ++s) {
        const std::vector<double> sizes = is_weighted ? weights_of(samples[s]) : clusters.sizes[s];
        const double total = std::accumulate(sizes.begin(), sizes.end(), 0.0);
        double squares = 0;
        for (std::size_t c = 0; c < sizes.size(); ++c) {
            shares[c] += sizes[c] / total;
            squares += sizes[c] * sizes[c];
        }
        effective = std::min(effective, total * total / squares);
    }
    return shares;
}

// Of every size, and of the cluster of up to a few thousand evenly spaced rows.
std::uint32_t digest_of(const Samples& samples) {
    std::uint64_t digest = 0;
    const auto mix = [&](std::uint64_t value) { digest = (digest + value) * 0x9E3779B97F4A7C15; };
    for (std::size_t s = 0; s < samples.size(); ++s) {
        for (const double size : samples[s].clusters->sizes[s])
            mix(static_cast<std::uint64_t>(size));
        const std::size_t rows = samples[s].size();
        for (std::size_t row = 0; row < rows; row += rows / 4096 + 1)
            mix(samples[s].cluster_of[row]);
    }
    return static_cast<std::uint32_t>(digest >> 32);
}

// A part whose clusters have shares h adds about a = Σh² to the variance of a mean, and is worth
// k = (Σh)² / Σh² equal clusters. Its resamples show (k - 1) / k of a, on k - 1 degrees of freedom.
ClusterSizes sizes_of(const Samples& samples, bool is_weighted, Status failure) {
    const Clusters& clusters = *samples[0].clusters;
    const auto whole = [](std::size_t number) { return static_cast<std::int64_t>(number); };
    ClusterSizes found{whole(clusters.count()),
                       whole(clusters.spanning),
                       whole(clusters.parts.size() - 1),
                       0,
                       kInfinity,
                       1,
                       1,
                       failure,
                       digest_of(samples)};
    if (failure) return found;
    const std::vector<double> shares = shares_of(samples, is_weighted, found.effective);
    double variance = 0, shown = 0, noise = 0;
    for (std::size_t part = 0; part + 1 < clusters.parts.size(); ++part) {
        const double *const begin = shares.data() + clusters.parts[part],
                            *const end = shares.data() + clusters.parts[part + 1];
        const double sum = std::accumulate(begin, end, 0.0),
                     squares = std::inner_product(begin, end, begin, 0.0);
        variance += squares;
        found.lone += end - begin == 1;
        if (end - begin == 1 || !(squares > 0)) continue;
        const double worth = std::max(sum * sum / squares, 2.0);
        shown += squares * (worth - 1) / worth;
        noise += squares * squares / (worth - 1);
    }
    if (!(shown > 0)) return found;
    found.inflation = variance / shown;
    found.df = std::clamp(variance * variance / noise, 1.0,
                          static_cast<double>(found.count - found.parts));
    return found;
}

}  // namespace

void cluster_sizes(const Batch& batch, bool is_weighted, ClusterSizes* out) {
    for_each_series(batch, [&](std::size_t series) {
        Samples samples;
        const Status failure = batch.copy(series, samples);
        out[series] = sizes_of(samples, is_weighted, failure);
    });
}

}  // namespace bootjack
