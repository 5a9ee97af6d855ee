#include "split/passes.hpp"

#include "split/shares.hpp"

namespace bootjack {
namespace {

// A chunk is worked through in pieces whose terms and counts stay in cache, and so needs little
// memory beyond its own. Changing their length changes seeded results.
constexpr std::size_t kPiece = 1 << 16;

std::size_t blocks_of(std::size_t resamples) { return (resamples + kLanes - 1) / kLanes; }

Ledger ledger_for(Pass pass, const Plan& plan, const std::vector<TermSums>& sums = {}) {
    if (pass == Pass::conclude && sums.size() != plan.sketches.size())
        throw std::invalid_argument("the sums are not those of the plan");
    Ledger ledger;
    ledger.pass = pass;
    for (const auto& bounds : plan.bounds)
        ledger.sizes.push_back(static_cast<double>(bounds.back()));
    for (std::size_t i = 0; i < plan.sketches.size(); ++i) {
        const Sketch& sketch = plan.sketches[i];
        ledger.accounts.push_back({sketch, sketch.pilot(), sums.empty() ? TermSums{} : sums[i]});
    }
    return ledger;
}

// Calls visit(number, samples, bound) for each piece. An empty chunk is one piece.
template <class Visit>
void for_each_piece(const Statistic& statistic, const Chunk& chunk, Ledger& ledger, Visit visit) {
    for (std::size_t begin = 0; begin == 0 || begin < chunk.size; begin += kPiece) {
        checkpoint();
        Samples samples;
        for (std::size_t s = 0; s < chunk.widths.size(); ++s) {
            SampleBatch rows{std::vector<StridedColumn>(chunk.widths[s]), {0, 0}, {}};
            if (s == chunk.sample && chunk.size > 0) {
                rows.columns = chunk.columns;
                rows.strata[1] = static_cast<std::uint32_t>(std::min(kPiece, chunk.size - begin));
                for (StridedColumn& column : rows.columns)
                    column.data += static_cast<std::ptrdiff_t>(begin) * column.stride;
            }
            samples.emplace_back(rows, 0);
        }
        std::vector<Columns> columns = columns_of(samples);
        for (Columns& each : columns) each.ledger = &ledger;
        ledger.next = 0;
        visit(begin / kPiece, samples, *statistic.bind(columns, Form::counts));
    }
}

// Calls visit(first, values) for each block of resamples.
template <class Visit>
void for_each_block(const BoundStatistic& bound, std::size_t outputs, Resamples& resamples, Key key,
                    std::size_t count, Visit visit) {
    const auto replicator = bound.replicator();
    std::vector<LaneValues> values(outputs, LaneValues{});
    for (std::size_t first = 0; first < count; first += kLanes) {
        checkpoint();
        resamples.choose(key, first, std::min(kLanes, count - first));
        replicator->replicate(resamples, values.data());
        visit(first, values);
    }
}

Changes changes_of(LeaveOneOut& found) {
    Changes changes;
    for (double& value : found.values) {
        value -= found.estimate;
        changes.largest = std::max(changes.largest, std::abs(value));
    }
    changes.moments =
        jackknife_group(found.values.data(), found.values.size(), unit_near(changes.largest));
    return changes;
}

}  // namespace

JackknifeGroup Changes::in_unit(double other_unit) const {
    const double ratio = largest == 0 ? 1 : unit_near(largest) / other_unit;
    const auto& [size, first, mean, squares, cubes] = moments;
    return {size, first * ratio, mean * ratio, squares * ratio * ratio,
            cubes * ratio * ratio * ratio};
}

// The deviations of each part from the joint mean are its own, plus the distance between the means.
void Changes::merge(Changes other) {
    if (other.moments.size == 0) return;
    if (moments.size == 0) return void(*this = other);
    const double most = std::max(largest, other.largest);
    const JackknifeGroup a = in_unit(unit_near(most)), b = other.in_unit(unit_near(most));
    const double size = a.size + b.size, gap = (b.first - a.first) + (b.mean - a.mean);
    const double of_a = gap * (b.size / size), of_b = -gap * (a.size / size);
    const auto squares = [](const JackknifeGroup& part, double shift) {
        return part.squares + part.size * shift * shift;
    };
    const auto cubes = [](const JackknifeGroup& part, double shift) {
        return part.cubes + shift * (3 * part.squares + part.size * shift * shift);
    };
    largest = most;
    moments = {size, a.first, a.mean + of_a, squares(a, of_a) + squares(b, of_b),
               cubes(a, of_a) + cubes(b, of_b)};
}

std::vector<Sketch> survey(const Statistic& statistic, const Chunk& chunk) {
    Ledger ledger;
    ledger.sizes.assign(chunk.widths.size(), kNaN);
    ledger.lots = Generator(Key(chunk.sample).child(chunk.number));
    for_each_piece(statistic, chunk, ledger, [](auto&&...) {});
    std::vector<Sketch> sketches;
    for (Account& account : ledger.accounts) sketches.push_back(std::move(account.sketch));
    return sketches;
}

std::vector<TermSums> add_up(const Statistic& statistic, const Chunk& chunk, const Plan& plan,
                             std::uint64_t seed, std::size_t resamples) {
    Ledger ledger = ledger_for(Pass::add_up, plan);
    ledger.blocks = blocks_of(resamples);
    const std::vector<std::uint64_t>& bounds = plan.bounds.at(chunk.sample);
    const Key sample = Key(seed).child(chunk.sample), own = sample.child(1 + chunk.number);
    const std::uint64_t rows = bounds.at(chunk.number + 1) - bounds[chunk.number];
    Shares shares(chunk.sample, rows,
                  draws_in_chunk(sample.child(0), bounds.data(), bounds.size() - 1, chunk.number,
                                 ledger.blocks * kLanes));
    Resamples drawn(shares);
    for_each_piece(statistic, chunk, ledger,
                   [&](std::size_t piece, const Samples& samples, const BoundStatistic& bound) {
                       shares.advance(own.child(piece).child(0), samples[chunk.sample].size());
                       drawn.start(samples);
                       for_each_block(bound, statistic.outputs(), drawn, own.child(piece).child(1),
                                      resamples, [](auto&&...) {});
                   });
    std::vector<TermSums> sums;
    for (Account& account : ledger.accounts) sums.push_back(std::move(account.sums));
    return sums;
}

std::vector<Changes> leave_out(const Statistic& statistic, const Chunk& chunk, const Plan& plan,
                               const std::vector<TermSums>& sums) {
    Ledger ledger = ledger_for(Pass::conclude, plan, sums);
    std::vector<Changes> changes(statistic.outputs());
    LeaveOneOut found;
    for_each_piece(statistic, chunk, ledger,
                   [&](std::size_t, const Samples&, const BoundStatistic& bound) {
                       for (std::size_t output = 0; output < changes.size(); ++output) {
                           if (!bound.leave_one_out(output, found))
                               throw std::logic_error("sums have a jackknife in closed form");
                           changes[output].merge(changes_of(found));
                       }
                   });
    return changes;
}

Status conclude(const Statistic& statistic, const std::vector<std::size_t>& widths,
                const Plan& plan, const std::vector<TermSums>& sums, std::size_t resamples,
                double* estimates, double* replicates) {
    Ledger ledger = ledger_for(Pass::conclude, plan, sums);
    const Shares none(0, 0, {});
    Resamples drawn(none);
    const std::size_t outputs = statistic.outputs();
    const auto write = [&](std::size_t first, const std::vector<LaneValues>& values) {
        for (std::size_t output = 0; output < outputs; ++output)
            std::copy_n(values[output].data(), drawn.lanes(),
                        replicates + output * resamples + first);
    };
    for_each_piece(statistic, {widths, 0, 0, {}, 0}, ledger,
                   [&](std::size_t, const Samples& samples, const BoundStatistic& bound) {
                       for (std::size_t output = 0; output < outputs; ++output)
                           estimates[output] = bound.estimate(output);
                       drawn.start(samples);
                       for_each_block(bound, outputs, drawn, Key(0), resamples, write);
                   });
    return drawn.take_notes();
}

JackknifeSummary summarize_changes(const std::vector<Changes>& by_sample, AccelerationKind kind) {
    double largest = 0;
    for (const Changes& changes : by_sample) largest = std::max(largest, changes.largest);
    std::vector<JackknifeGroup> groups;
    for (const Changes& changes : by_sample) groups.push_back(changes.in_unit(unit_near(largest)));
    return summarize_groups(groups, unit_near(largest), 0, kind);
}

}  // namespace bootjack
