#include "intervals/second_level.hpp"

#include <deque>
#include <mutex>
#include <optional>
#include <stdexcept>

#include "data/batch.hpp"
#include "numeric/scale.hpp"
#include "runtime/parallel.hpp"
#include "schemes/table.hpp"
#include "statistics/measures.hpp"

namespace bootjack {
namespace {

// Children of the seed that no sample's number reaches.
constexpr std::uint64_t kOuterStream = std::uint64_t{1} << 32, kInnerStream = kOuterStream + 1;

// A statistic with its samples: all of a series, or one operand of a contrast.
struct Part {
    const Statistic& statistic;
    Samples samples;
    std::vector<WithError> estimates = {};
};

// One thread's copy of a part, which becomes each of its resamples in turn.
class InnerLevel {
   public:
    InnerLevel(const Part& part, const Scheme& scheme, const SecondLevel& options)
        : part_(part),
          scheme_(scheme),
          options_(options),
          form_(part.statistic.form_if(part.statistic.form() == Form::spacings &&
                                       may_sort(scheme, part.samples))),
          outer_(scheme.drawer(false)),
          resample_(part.samples),
          inner_(scheme),
          drawn_(resample_.size()),
          rows_(rows_in(room_, part.statistic.outputs(),
                        std::max(options.inner, kLeastForOwnError))) {
        outer_->start(part.samples);
    }

    void draw(Key key, std::uint64_t number) {
        if (part_.samples[0].is_table()) {
            for (std::size_t s = 0; s < resample_.size(); ++s)
                redraw(part_.samples[s], key.child(s).child(number), counts_, resample_[s]);
            return;
        }
        outer_->draw_rows(key, number, 1, [this](std::size_t s, std::size_t, std::size_t size) {
            drawn_[s].resize(size);
            return drawn_[s].data();
        });
        if (part_.samples[0].clusters) return take_clusters();
        for (std::size_t s = 0; s < resample_.size(); ++s) {
            const Columns data = part_.samples[s].columns();
            if (drawn_[s].size() != data.size)
                throw std::invalid_argument("a second level needs resamples of the data's size");
            for (std::size_t c = 0; c < data.width; ++c)
                std::transform(drawn_[s].begin(), drawn_[s].end(), resample_[s].column(c),
                               [column = data[c]](Row row) { return column[row]; });
        }
    }

    void find_errors(Key key, std::size_t count, std::vector<WithError>& out) {
        const Replication series(part_.statistic, resample_, form_);
        const auto& pivots = options_.pivots;
        if (std::any_of(pivots.begin(), pivots.end(), [](Pivot p) { return !p.by_jackknife; }))
            series.write(scheme_, {key, 0, count}, rows_.data(), 1, &inner_);
        Jackknife jackknife(series, scheme_, 1);
        out.resize(pivots.size());
        for (std::size_t output = 0; output < pivots.size(); ++output) {
            out[output] = {
                series.bound->estimate(output),
                pivots[output].by_jackknife
                    ? jackknife.summarize(output, AccelerationKind::jackknife).standard_error
                    : Replicates(rows_[output], count, scratch_).sd()};
        }
    }

    void find_shares(Key key, std::vector<WithError>& out) {
        Replication(part_.statistic, resample_, form_)
            .write(scheme_, {key, 0, options_.inner}, rows_.data(), 1, &inner_);
        out.resize(rows_.size());
        for (std::size_t output = 0; output < out.size(); ++output)
            out[output].value = share_below({rows_[output], options_.inner, scratch_},
                                            part_.estimates[output].value);
    }

   private:
    // The samples are made afresh, as their sizes vary. Each copy of a cluster is one of its own.
    void take_clusters() {
        Batch batch{{}, 1, &scheme_, false, 1, 1};
        std::vector<std::vector<double>> values(drawn_.size());
        std::vector<std::vector<std::uint32_t>> labels(drawn_.size());
        for (std::size_t s = 0; s < drawn_.size(); ++s) {
            const Sample& sample = part_.samples[s];
            const auto count = static_cast<std::uint32_t>(sample.clusters->count());
            std::vector<std::uint32_t> copies(sample.size());
            for (const Row row : drawn_[s]) ++copies[static_cast<std::size_t>(row)];
            SampleBatch& taken = batch.samples.emplace_back();
            values[s].reserve(drawn_[s].size() * sample.width());
            std::size_t row = 0;
            for (const std::uint32_t bound : sample.strata) {
                for (; row < bound; ++row) {
                    for (std::uint32_t copy = 0; copy < copies[row]; ++copy) {
                        labels[s].push_back(sample.cluster_of[row] + copy * count);
                        for (std::size_t c = 0; c < sample.width(); ++c)
                            values[s].push_back(sample.columns()[c][row]);
                    }
                }
                taken.strata.push_back(static_cast<std::uint32_t>(labels[s].size()));
            }
            const auto stride = static_cast<std::ptrdiff_t>(sample.width() * sizeof(double));
            for (std::size_t c = 0; c < sample.width(); ++c)
                taken.columns.push_back({reinterpret_cast<const char*>(&values[s][c]), 0, stride});
            taken.labels = labels[s].data();
        }
        resample_.clear();
        batch.copy(0, resample_);
    }

    const Part& part_;
    const Scheme& scheme_;
    const SecondLevel& options_;
    Form form_;
    std::unique_ptr<Drawer> outer_;
    Samples resample_;
    Resamples inner_;
    std::vector<Buffer<Row>> drawn_;
    Buffer<double> counts_, room_;
    std::vector<double*> rows_;
    Replicates::Scratch scratch_;
};

// The data's standard error over a resample's. If that is zero, t* is infinite; but not for order
// statistics, where it shows only that values tie. Those borrow the data's, as do undefined ones.
double ratio_of_errors(double own, double error, Pivot pivot, Status& found) {
    const bool is_defined = own > 0 && std::isfinite(own) && std::isfinite(error);
    if (is_defined && error > 1e-8 * own) return own / error;
    found = status::zero_standard_error;
    return is_defined && !pivot.is_symmetric ? kInfinity : 1;
}

// The estimate less t* times its standard error, where `ratio` is that error over the resample's.
double invert_pivot(PivotScale scale, double estimate, double replicate, double ratio) {
    if (replicate == estimate) return estimate;
    if (scale == PivotScale::logit)
        return (1 + invert_pivot(PivotScale::fisher, 2 * estimate - 1, 2 * replicate - 1, ratio)) /
               2;
    if (scale == PivotScale::below_one)
        return 1 - invert_pivot(PivotScale::root, 1 - estimate, 1 - replicate, ratio);
    if (scale == PivotScale::root) {
        const double root = std::sqrt(estimate), other = std::sqrt(replicate);
        const double found =
            std::max(root - (other - root) * ratio * (other > 0 ? other / root : 1), 0.0);
        return found * found;
    }
    if (scale == PivotScale::log)
        return estimate * std::pow(estimate / replicate, ratio * replicate / estimate);
    if (scale == PivotScale::fisher) {
        const double z = std::atanh(estimate),
                     slopes = (1 - replicate * replicate) / (1 - estimate * estimate);
        return std::tanh(z - (std::atanh(replicate) - z) * ratio * (slopes > 0 ? slopes : 1));
    }
    const double found = estimate - (replicate - estimate) * ratio;
    return scale == PivotScale::positive ? std::max(found, 0.0) : found;
}

}  // namespace

double studentize(WithError estimate, WithError replicate, Pivot pivot, double sign,
                  Status& found) {
    const double ratio = ratio_of_errors(estimate.error, replicate.error, pivot, found);
    return invert_pivot(pivot.scale, estimate.value, replicate.value, sign * ratio);
}

double share_below(const Replicates& inner, double estimate) {
    const double share = inner.size() ? inner.standing_of(estimate).share_below() : kNaN;
    // Each of the B + 1 possible counts stands for the middle of its equal part of (0, 1).
    const auto count = static_cast<double>(inner.size());
    return share == 0 || share == 1 ? share : (share * count + 0.5) / (count + 1);
}

std::vector<Status> write_second_level(const Statistic& statistic, const Samples& samples,
                                       const Scheme& scheme, const SecondLevel& options, Key seed,
                                       std::size_t count, std::size_t workers,
                                       double* const* rows) {
    const std::size_t outputs = statistic.outputs();
    const bool studentizes = options.kind == IntervalKind::studentized;
    const auto* const measures = dynamic_cast<const Measures*>(&statistic);
    const bool is_split = studentizes && measures && measures->is_contrast() &&
                          samples.size() == 2 && scheme.is_independent();
    const bool has_scales = is_split || (measures && !measures->is_contrast());
    const std::optional<Measures> operand =
        is_split ? std::optional(measures->operand()) : std::nullopt;
    std::vector<Part> parts;
    if (!is_split) parts.push_back({statistic, samples});
    for (std::size_t s = 0; is_split && s < 2; ++s) parts.push_back({*operand, {samples[s]}});
    const auto inner_key = [&](std::size_t part, std::uint64_t number) {
        return seed.child(kInnerStream).child(part).child(number);
    };
    for (std::size_t p = 0; p < parts.size() && studentizes; ++p)
        InnerLevel(parts[p], scheme, options)
            .find_errors(inner_key(p, UINT64_MAX), std::max(options.inner, kLeastForOwnError),
                         parts[p].estimates);
    if (!studentizes) {
        const Replication whole(statistic, samples, statistic.form_if(false));
        for (std::size_t output = 0; output < outputs; ++output)
            parts[0].estimates.push_back({whole.bound->estimate(output), kNaN});
    }

    const auto pivoted = [&](std::size_t p, std::size_t output, std::size_t number,
                             WithError replicate, Status& found) {
        Pivot pivot = options.pivots[output];
        const WithError estimate = parts[p].estimates[output];
        if (!has_scales) pivot.scale = PivotScale::plain;
        if (measures && measures->is_ratio() && estimate.value > 0 && replicate.value > 0)
            pivot.scale = PivotScale::log;
        // Taking signs in turn gives each sample's pivot both, independently.
        const double sign = pivot.is_symmetric && (number >> p & 1) ? -1 : 1;
        return studentize(estimate, replicate, pivot, sign, found);
    };
    std::vector<Status> statuses(outputs);
    std::mutex merging;
    const auto work = [&](Tasks& tasks) {
        std::deque<InnerLevel> levels;
        for (const Part& part : parts) levels.emplace_back(part, scheme, options);
        std::vector<WithError> values;
        std::vector<Status> found(outputs);
        while (const auto number = tasks.next()) {
            for (std::size_t p = 0; p < parts.size(); ++p) {
                const Key key = inner_key(p, *number);
                levels[p].draw(seed.child(kOuterStream).child(p), *number);
                studentizes ? levels[p].find_errors(key, options.inner, values)
                            : levels[p].find_shares(key, values);
                for (std::size_t output = 0; output < outputs; ++output) {
                    const double value =
                        studentizes ? pivoted(p, output, *number, values[output], found[output])
                                    : values[output].value;
                    double& place = rows[output][*number];
                    place = p == 0 ? value : measures->combine(place, value);
                }
            }
            report_progress(1);
        }
        const std::lock_guard lock(merging);
        for (std::size_t output = 0; output < outputs; ++output) statuses[output] |= found[output];
    };
    const auto each = static_cast<double>(1000 + 20 * total_size(samples));
    run_tasks(count, worthwhile_workers(workers, static_cast<double>(count) * each), work);
    return statuses;
}

}  // namespace bootjack
