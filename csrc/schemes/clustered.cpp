#include "schemes/clustered.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <stdexcept>

#include "data/clusters.hpp"
#include "schemes/multinomial.hpp"
#include "schemes/unit_sums.hpp"

namespace bootjack {
namespace {

const Clusters& clusters_of(const Samples& samples) {
    if (!samples[0].clusters) throw std::invalid_argument("the samples have no clusters");
    return *samples[0].clusters;
}

// Rows, counts and sums all come from one draw of the clusters' counts.
class Drawing final : public Drawer {
   public:
    explicit Drawing(bool remembers) : source_(remembers) {}

    void start(const Samples& samples) override {
        Drawer::start(samples);
        clusters_ = &clusters_of(samples);
        block_.reset();
        members_.assign(samples.size(), {});
        expanded_.resize(samples.size());
        totals_.resize(samples.size());
    }

    void draw_rows(Key seed, std::uint64_t first, std::size_t lanes,
                   const Places& places) override {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            const std::size_t own = (first + lane) % kLanes;
            const CountRow* const drawn = draw(seed, first + lane - own);
            for (std::size_t s = 0; s < samples().size(); ++s) {
                const Members& members = members_of(s);
                const std::uint32_t* const starts = members.starts.data();
                std::size_t size = 0;
                for (std::size_t c = 0; c < clusters_->count(); ++c)
                    size += std::size_t{drawn[c].lane[own]} * (starts[c + 1] - starts[c]);
                Row* out = places(s, lane, size);
                for_each_index(clusters_->count(), [&, rows = members.rows.data()](std::size_t c) {
                    for (std::size_t copy = 0; copy < drawn[c].lane[own]; ++copy)
                        out = std::copy(rows + starts[c], rows + starts[c + 1], out);
                });
            }
        }
    }

    const Counts* draw_counts(Key seed, std::uint64_t first) override {
        const CountRow* const drawn = draw(seed, first);
        counts_.clear();
        for (std::size_t s = 0; s < samples().size(); ++s) {
            const Sample& sample = samples()[s];
            expanded_[s].resize(sample.size() + 1);
            for_each_index(sample.size(),
                           [=, to = expanded_[s].data(), of = sample.cluster_of.data()](
                               std::size_t row) { to[row] = drawn[of[row]]; });
            expanded_[s].back() = {};
            counts_.push_back({expanded_[s].data(), *add_up(seed, first, {s}, nullptr)});
        }
        return counts_.data();
    }

    Sizes add_up(Key seed, std::uint64_t first, Terms terms, SumRow* sums) override {
        const std::size_t count = clusters_->count(), width = terms.width + 1;
        const double* const table = by_cluster(terms, samples());
        const CountRow* const drawn = draw(seed, first);
        room_.assign(width, SumRow{});
        in_stretches(count, [&](std::size_t begin, std::size_t end) {
            kernels().weigh_terms(&table[begin * width], width, drawn + begin, end - begin,
                                  room_.data());
        });
        for (std::size_t k = 0; k < terms.width; ++k) sums[k] = room_[k];
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const double size = room_.back().lane[lane];
            if (size > kMaxSampleSize) throw std::invalid_argument("a resample has too many rows");
            totals_[terms.sample].lane[lane] = static_cast<std::uint32_t>(size);
        }
        return &totals_[terms.sample];
    }

   private:
    struct Members {
        std::vector<std::uint32_t> starts, rows;  // cluster by cluster
    };

    const CountRow* draw(Key seed, std::uint64_t first) {
        const std::pair block(seed.value(), first);
        if (block_ != block) drawn_ = source_.draw(seed.child(0), clusters_->parts, first);
        block_ = block;
        return drawn_;
    }

    const Members& members_of(std::size_t s) {
        Members& members = members_[s];
        if (!members.starts.empty()) return members;
        const Buffer<std::uint32_t>& cluster_of = samples()[s].cluster_of;
        members.starts.resize(clusters_->count() + 1);
        for (std::size_t c = 0; c < clusters_->count(); ++c)
            members.starts[c + 1] = static_cast<std::uint32_t>(clusters_->sizes[s][c]);
        std::partial_sum(members.starts.begin(), members.starts.end(), members.starts.begin());
        std::vector<std::uint32_t> next = members.starts;
        members.rows.resize(cluster_of.size());
        for_each_index(cluster_of.size(), [&](std::size_t row) {
            members.rows[next[cluster_of[row]]++] = static_cast<std::uint32_t>(row);
        });
        return members;
    }

    const Clusters* clusters_ = nullptr;
    Multinomial source_;
    std::optional<std::pair<std::uint64_t, std::uint64_t>>
        block_;  // the seed and first of `drawn_`
    const CountRow* drawn_ = nullptr;
    std::vector<Members> members_;
    std::vector<Buffer<CountRow>> expanded_;
    std::vector<TotalRow> totals_;
    std::vector<SumRow> room_;
};

}  // namespace

std::unique_ptr<Drawer> Clustered::drawer(bool remembers) const {
    return std::make_unique<Drawing>(remembers);
}

Units Clustered::units(const Samples& samples) const {
    const Clusters& clusters = clusters_of(samples);
    Units found;
    for (std::size_t part = 0; part + 1 < clusters.parts.size(); ++part)
        found.groups.push_back(clusters.parts[part + 1] - clusters.parts[part]);
    // The jackknife's factor (n - 1) / n suits a group that is all of its samples, not a part.
    if (clusters.spanning && std::all_of(samples.begin(), samples.end(), [](const Sample& sample) {
            return sample.strata.size() <= 2;
        }))
        found.groups = {clusters.count()};
    for (const Sample& sample : samples) found.of_row.push_back(sample.cluster_of.data());
    return found;
}

}  // namespace bootjack
