#include "data/clusters.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

constexpr std::uint32_t kNone = UINT32_MAX;

// Calls visit(cluster, sample, stratum) for each that occurs. Returns the labels, and counts the
// rows that each sample has in each cluster.
template <class Visit>
std::vector<std::uint32_t> number_by_appearance(Samples& samples,
                                                std::vector<std::vector<std::uint32_t>>& sizes,
                                                Visit visit) {
    struct Label {
        std::uint32_t number = kNone, rows = 0;  // in the current sample
    };
    // One group of a long table may have a few labels from a wide range. Those are hashed.
    std::vector<std::uint32_t> labels;
    std::vector<Label> listed;
    std::unordered_map<std::uint32_t, Label> hashed;
    const std::size_t most_listed = 4 * total_size(samples);
    const auto place_of = [&](std::uint32_t label) -> Label& {
        if (label >= most_listed) return hashed[label];
        if (label >= listed.size()) listed.resize(2 * std::size_t{label} + 1);
        return listed[label];
    };
    for (std::size_t s = 0; s < samples.size(); ++s) {
        const Strata& strata = samples[s].strata;
        for (std::uint32_t stratum = 0; stratum + 1 < strata.size(); ++stratum) {
            std::uint32_t* const rows = samples[s].cluster_of.data() + strata[stratum];
            const auto number_stretch = [&](std::size_t i, std::size_t end) {
                while (i < end) {
                    // Nearly all rows have a label that was met before.
                    Label* const known = listed.data();
                    const std::size_t count = listed.size();
                    for (; i < end && rows[i] < count && known[rows[i]].rows > 0; ++i) {
                        Label& label = known[rows[i]];
                        ++label.rows;
                        rows[i] = label.number;
                    }
                    if (i == end) return;
                    Label& label = place_of(rows[i]);
                    if (label.number == kNone) {
                        label.number = static_cast<std::uint32_t>(labels.size());
                        labels.push_back(rows[i]);
                    }
                    if (label.rows++ == 0) visit(label.number, s, stratum);
                    rows[i++] = label.number;
                }
            };
            in_stretches(strata[stratum + 1] - strata[stratum], number_stretch);
        }
        std::vector<std::uint32_t>& own = sizes.emplace_back(labels.size());
        for_each_index(labels.size(),
                       [&](std::size_t c) { own[c] = std::exchange(place_of(labels[c]).rows, 0); });
    }
    return labels;
}

}  // namespace

Status number_clusters(Samples& samples) {
    const std::size_t width = samples.size();
    std::vector<std::uint32_t> homes;  // by cluster and sample, its stratum there
    std::vector<std::vector<std::uint32_t>> sizes;
    const std::vector<std::uint32_t> labels = number_by_appearance(
        samples, sizes, [&](std::size_t cluster, std::size_t sample, std::uint32_t stratum) {
            if (cluster * width == homes.size()) homes.resize(homes.size() + width, kNone);
            homes[cluster * width + sample] = stratum;
        });

    const auto clusters = std::make_shared<Clusters>();
    std::map<std::vector<std::uint32_t>, std::uint32_t> parts;
    std::vector<std::uint32_t> home, numbers(labels.size());
    clusters->parts = {0};
    for (std::size_t c = 0; c < labels.size(); ++c) {
        checkpoint_now_and_then(c);
        home.assign(homes.data() + c * width, homes.data() + (c + 1) * width);
        numbers[c] =
            parts.try_emplace(home, static_cast<std::uint32_t>(parts.size())).first->second;
        clusters->parts.resize(parts.size() + 1);
        ++clusters->parts[numbers[c] + 1];
        clusters->spanning += std::count_if(home.begin(), home.end(),
                                            [](std::uint32_t at) { return at != kNone; }) > 1;
    }
    std::vector<bool> varies(width);
    for (const auto& [strata, part] : parts) {
        for (std::size_t s = 0; s < width; ++s)
            varies[s] = varies[s] || (strata[s] != kNone && clusters->parts[part + 1] > 1);
    }
    std::partial_sum(clusters->parts.begin(), clusters->parts.end(), clusters->parts.begin());

    Strata next = clusters->parts;
    clusters->labels.resize(labels.size());
    for (std::size_t c = 0; c < labels.size(); ++c)
        clusters->labels[numbers[c] = next[numbers[c]]++] = labels[c];
    for (const std::vector<std::uint32_t>& own : sizes) {
        std::vector<double>& renumbered = clusters->sizes.emplace_back(labels.size());
        for (std::size_t c = 0; c < own.size(); ++c) renumbered[numbers[c]] = own[c];
    }
    const bool is_in_order = std::is_sorted(numbers.begin(), numbers.end());
    for (Sample& sample : samples) {
        sample.clusters = clusters;
        for_each_index(is_in_order ? 0 : sample.size(), [&](std::size_t row) {
            sample.cluster_of[row] = numbers[sample.cluster_of[row]];
        });
    }
    return std::count(varies.begin(), varies.end(), false) ? status::too_few_observations : 0;
}

}  // namespace bootjack
