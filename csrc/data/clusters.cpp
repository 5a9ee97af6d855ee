#include "data/clusters.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_map>

#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

constexpr std::uint32_t kNone = UINT32_MAX;

// Calls visit(cluster, sample, stratum) at least once for each that occurs. Returns the labels.
template <class Visit>
std::vector<std::uint32_t> number_by_appearance(Samples& samples, Visit visit) {
    // One group of a long table may have a few labels from a wide range. Those are hashed.
    std::vector<std::uint32_t> labels, listed;
    std::unordered_map<std::uint32_t, std::uint32_t> hashed;
    const std::size_t most_listed = 4 * total_size(samples);
    const auto place_of = [&](std::uint32_t label) -> std::uint32_t& {
        if (label >= most_listed) return hashed.try_emplace(label, kNone).first->second;
        if (label >= listed.size()) listed.resize(2 * std::size_t{label} + 1, kNone);
        return listed[label];
    };
    for (std::size_t s = 0; s < samples.size(); ++s) {
        const Strata& strata = samples[s].strata;
        for (std::uint32_t stratum = 0; stratum + 1 < strata.size(); ++stratum) {
            std::uint32_t* const rows = samples[s].cluster_of.data() + strata[stratum];
            const auto number_one = [&](std::size_t i) {
                std::uint32_t& number = place_of(rows[i]);
                const bool is_new = number == kNone;
                if (is_new) {
                    number = static_cast<std::uint32_t>(labels.size());
                    labels.push_back(rows[i]);
                }
                if (is_new || s > 0) visit(number, s, stratum);
                rows[i] = number;
            };
            in_stretches(strata[stratum + 1] - strata[stratum],
                         [&](std::size_t i, std::size_t end) {
                             while (i < end) {
                                 // Nearly all rows of the first sample have a label that was met
                                 // before.
                                 const std::uint32_t* const known = listed.data();
                                 const std::size_t count = s == 0 ? listed.size() : 0;
                                 for (; i < end && rows[i] < count && known[rows[i]] != kNone; ++i)
                                     rows[i] = known[rows[i]];
                                 if (i < end) number_one(i++);
                             }
                         });
        }
    }
    return labels;
}

}  // namespace

Status number_clusters(Samples& samples) {
    const std::size_t width = samples.size();
    std::vector<std::uint32_t> homes;  // by cluster and sample, its stratum there
    const std::vector<std::uint32_t> labels = number_by_appearance(
        samples, [&](std::size_t cluster, std::size_t sample, std::uint32_t stratum) {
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
