#include "r/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <unordered_set>

#include "runtime/parallel.hpp"

namespace bootjack::r {
namespace {

// Draws uniformly from [0, population).
class UniformIndex {
   public:
    UniformIndex(const Sampler& sampler, std::uint64_t population)
        : sampler_(sampler),
          population_(population),
          bits_(static_cast<int>(std::ceil(std::log2(static_cast<double>(population))))) {}

    // One attempt, which is refused if it is not below the population.
    template <class Source>
    std::uint64_t candidate(Source& stream) const {
        if (sampler_.kind == SampleKind::rejection) {
            // Sixteen bits of each uniform are used, and always one bit more than is needed.
            std::uint64_t value = stream.sixteen_bits();
            for (int have = 16; have <= bits_; have += 16)
                value = value << 16 | stream.sixteen_bits();
            return value & ((std::uint64_t{1} << bits_) - 1);
        }
        double u = stream.uniform();
        if (population_ > INT32_MAX) u = (std::floor(0x1p25 * u) + stream.uniform()) / 0x1p25;
        return static_cast<std::uint64_t>(static_cast<double>(population_) * u);
    }

    std::uint64_t draw() const {
        for (;;) {
            if (const std::uint64_t index = candidate(sampler_.stream); index < population_)
                return index;
        }
    }

   private:
    Sampler sampler_;
    std::uint64_t population_;
    int bits_;
};

struct Item {
    double probability;
    std::int64_t index;
};

// By heapsort, whose treatment of ties decides which item a draw picks.
std::vector<Item> most_likely_first(const std::vector<double>& probabilities) {
    std::vector<Item> heap;
    for (const double p : probabilities)
        heap.push_back({p, static_cast<std::int64_t>(heap.size())});
    const auto sink = [&heap](std::size_t node, std::size_t size) {
        for (std::size_t child; (child = 2 * node + 1) < size; node = child) {
            child += child + 1 < size && heap[child + 1].probability < heap[child].probability;
            if (heap[child].probability >= heap[node].probability) return;
            std::swap(heap[node], heap[child]);
        }
    };
    for (std::size_t node = heap.size() / 2; node-- > 0;) sink(node, heap.size());
    for (std::size_t size = heap.size(); size-- > 1;) {
        checkpoint_now_and_then(size);
        std::swap(heap[0], heap[size]);
        sink(0, size);
    }
    return heap;
}

void by_inversion(Stream& stream, std::vector<Item> items, std::int64_t* out, std::size_t count) {
    for (std::size_t i = 1; i < items.size(); ++i) items[i].probability += items[i - 1].probability;
    for_each_index(count, [&](std::size_t i) {
        const double u = stream.uniform();
        const auto is_passed = [u](const Item& item) { return item.probability < u; };
        out[i] = std::partition_point(items.begin(), items.end() - 1, is_passed)->index;
    });
}

// The sums must be taken afresh for each draw to round as R's do, so the cost is quadratic.
void by_removal(Stream& stream, std::vector<Item> items, std::int64_t* out, std::size_t count) {
    double remaining = 1;
    for (std::size_t i = 0; i < count; ++i) {
        if (items.size() > 1024) checkpoint();
        const double target = remaining * stream.uniform();
        double mass = 0;
        const auto chosen = std::find_if(items.begin(), items.end() - 1, [&](const Item& item) {
            return target <= (mass += item.probability);
        });
        out[i] = chosen->index;
        remaining -= chosen->probability;
        items.erase(chosen);
    }
}

// Walker's alias method, with the table built as in Ripley (1987), algorithm 3.13B.
void by_alias(const Sampler& sampler, const std::vector<double>& probabilities, std::int64_t* out,
              std::size_t count) {
    const std::size_t size = probabilities.size();
    std::vector<double> share(size);
    std::vector<std::size_t> queue(size), alias(size);
    std::size_t short_cells = 0, donor = size;  // the queue has the short cells, then the full
    for (std::size_t i = 0; i < size; ++i) {
        share[i] = probabilities[i] * static_cast<double>(size);
        queue[share[i] < 1 ? short_cells++ : --donor] = alias[i] = i;
    }
    for (std::size_t k = 0; short_cells > 0 && k + 1 < size && donor < size; ++k) {
        const std::size_t taker = queue[k], giver = queue[donor];
        alias[taker] = giver;
        share[giver] += share[taker] - 1;
        donor += share[giver] < 1;
    }
    const UniformIndex uniform(sampler, size);
    for_each_index(count, [&](std::size_t i) {
        std::size_t cell;
        bool keeps;
        if (sampler.kind == SampleKind::rejection) {
            cell = uniform.draw();
            keeps = sampler.stream.uniform() < share[cell];
        } else {
            const double position = sampler.stream.uniform() * static_cast<double>(size);
            cell = static_cast<std::size_t>(position);
            keeps = position < share[cell] + static_cast<double>(cell);
        }
        out[i] = static_cast<std::int64_t>(keeps ? cell : alias[cell]);
    });
}

}  // namespace

template <class Index>
void Sampler::with_replacement(std::uint64_t population, Index* out, std::size_t count) const {
    if (count == 0) return;
    const UniformIndex uniform(*this, population);
    const auto fill = [&](auto& source) {
        in_stretches(count, [&](std::size_t done, std::size_t end) {
            // A refused candidate is overwritten by the next, with no branch to mispredict.
            while (done < end) {
                const std::uint64_t index = uniform.candidate(source);
                out[done] = static_cast<Index>(index);
                done += index < population;
            }
        });
    };
    std::visit(fill, stream.generator);
}
template void Sampler::with_replacement(std::uint64_t, std::int32_t*, std::size_t) const;
template void Sampler::with_replacement(std::uint64_t, std::int64_t*, std::size_t) const;

void Sampler::without_replacement(std::uint64_t population, std::int64_t* out,
                                  std::size_t count) const {
    if (count < 2) return with_replacement(population, out, count);
    if (population > 10'000'000 && count <= population / 2) {
        const UniformIndex uniform(*this, population);
        std::unordered_set<std::uint64_t> taken;
        for_each_index(count, [&](std::size_t i) {
            std::uint64_t index = uniform.draw();
            while (!taken.insert(index).second) index = uniform.draw();
            out[i] = static_cast<std::int64_t>(index);
        });
        return;
    }
    std::vector<std::int64_t> urn(population);
    std::iota(urn.begin(), urn.end(), 0);
    for_each_index(count, [&](std::size_t i) {
        std::int64_t& chosen = urn[UniformIndex(*this, urn.size()).draw()];
        out[i] = chosen;
        chosen = urn.back();
        urn.pop_back();
    });
}

void Sampler::permutations(std::size_t population, std::int32_t* out, std::size_t count) const {
    std::vector<UniformIndex> of_size;
    for (std::size_t left = 1; left <= population; ++left) of_size.emplace_back(*this, left);
    std::vector<std::int32_t> urn(population);
    for (std::size_t done = 0; done < count * population;) {
        std::iota(urn.begin(), urn.end(), 0);
        for (std::size_t left = population; left-- > 0; ++done) {
            std::int32_t& chosen = urn[of_size[left].draw()];
            out[done] = chosen;
            chosen = urn[left];
            checkpoint_now_and_then(done);
        }
    }
}

void Sampler::weighted(std::vector<double> weights, bool replace, std::int64_t* out,
                       std::size_t count) const {
    double total = 0;
    std::size_t positive = 0, substantial = 0;
    for (const double weight : weights) {
        if (!(weight >= 0))
            throw std::invalid_argument("probabilities must not be negative or NaN");
        total += weight;
        positive += weight > 0;
    }
    if (std::isinf(total)) throw std::invalid_argument("probabilities must have a finite sum");
    if (positive == 0 || (!replace && positive < count)) {
        throw std::invalid_argument("too few of the probabilities are positive");
    }
    for (double& weight : weights) {
        weight /= total;
        substantial += static_cast<double>(weights.size()) * weight > 0.1;
    }
    if (!replace) return by_removal(stream, most_likely_first(weights), out, count);
    if (substantial > 200) return by_alias(*this, weights, out, count);
    by_inversion(stream, most_likely_first(weights), out, count);
}

}  // namespace bootjack::r
