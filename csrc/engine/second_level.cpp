#include "engine/second_level.hpp"

#include <mutex>
#include <optional>

#include "engine/measures.hpp"
#include "numeric/scale.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// Children of the seed that no sample's number reaches.
constexpr std::uint64_t kOuterStream = std::uint64_t{1} << 32, kInnerStream = kOuterStream + 1;
// The data's own standard error scales the whole interval, so it gets more resamples.
constexpr std::size_t kLeastForOwnError = 4000;

// A statistic with its samples: all of a series, or one operand of a contrast.
struct Part {
    const Statistic& statistic;
    std::vector<Sample> samples;
    std::vector<double> estimates = {}, errors = {};
};

// One thread's view of a part, and then of its resamples one by one.
class Examiner {
   public:
    Examiner(const Part& part, const SecondLevel& options)
        : part_(part),
          options_(options),
          resample_(part.samples),
          group_sizes_(group_sizes_of(part.samples)) {
        bool keeps_order = part.statistic.scheme(false) != Scheme::spacings;
        for (const Sample& sample : part.samples)
            keeps_order |= sample.columns.size() > 1 || sample.strata.size() > 2;
        scheme_ = part.statistic.scheme(keeps_order);
    }

    void draw(Key key, std::uint64_t number) {
        for (std::size_t s = 0; s < resample_.size(); ++s) {
            const Sample& sample = part_.samples[s];
            indices_.resize(sample.size());
            write_indices(key.child(s), sample.strata, number, 1, indices_.data());
            for (std::size_t c = 0; c < sample.columns.size(); ++c) {
                for (std::size_t i = 0; i < sample.size(); ++i)
                    resample_[s].columns[c][i] =
                        sample.columns[c][static_cast<std::size_t>(indices_[i])];
            }
        }
    }

    void find_errors(Key key, std::size_t inner, std::vector<double>& estimates,
                     std::vector<double>& errors) {
        const auto bound = part_.statistic.bind(resample_, scheme_);
        const auto& pivots = options_.pivots;
        if (std::any_of(pivots.begin(), pivots.end(), [](Pivot p) { return !p.by_jackknife; }))
            replicate(*bound, key, inner);
        if (std::any_of(pivots.begin(), pivots.end(), [](Pivot p) { return p.by_jackknife; }))
            bound->prepare_jackknife(1);
        estimates.resize(pivots.size());
        errors.resize(pivots.size());
        for (std::size_t output = 0; output < pivots.size(); ++output) {
            estimates[output] = bound->estimate(output);
            if (pivots[output].by_jackknife) {
                bound->leave_one_out(output, left_out_);
                errors[output] = summarize_jackknife(left_out_.values.data(), group_sizes_,
                                                     left_out_.estimate, Acceleration::jackknife)
                                     .standard_error;
            } else {
                errors[output] = inner_replicates(output, inner).sd();
            }
        }
    }

    void find_shares(Key key, std::vector<double>& shares) {
        replicate(*part_.statistic.bind(resample_, scheme_), key, options_.inner);
        for (std::size_t output = 0; output < shares.size(); ++output) {
            const Replicates inner = inner_replicates(output, options_.inner);
            const double share =
                inner.size() ? inner.standing_of(part_.estimates[output]).share_below() : kNaN;
            // Each of the B + 1 possible counts stands for the middle of its equal part of (0, 1).
            const auto count = static_cast<double>(inner.size());
            shares[output] = share == 0 || share == 1 ? share : (share * count + 0.5) / (count + 1);
        }
    }

   private:
    void replicate(const BoundStatistic& bound, Key key, std::size_t count) {
        const std::size_t outputs = part_.statistic.outputs();
        stride_ = count + kLanes;
        inner_.resize(outputs * stride_);
        const auto worker = bound.worker(sources_);
        for (std::size_t first = 0; first < count; first += kLanes) {
            const LaneValues* const rows = worker->replicate(key, first);
            for (std::size_t output = 0; output < outputs; ++output)
                std::copy_n(rows[output].data(), kLanes, &inner_[output * stride_ + first]);
            if (first % 256 == 240 || resample_[0].size() > 10'000) checkpoint();
        }
    }
    Replicates inner_replicates(std::size_t output, std::size_t count) {
        return {&inner_[output * stride_], count, scratch_};
    }

    const Part& part_;
    const SecondLevel& options_;
    std::vector<Sample> resample_;
    std::vector<std::size_t> group_sizes_;
    Scheme scheme_;
    Sources sources_;
    Buffer<std::int64_t> indices_;
    LeaveOneOut left_out_;
    Buffer<double> inner_;
    std::size_t stride_ = 0;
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

void write_second_level(const Statistic& statistic, const std::vector<Sample>& samples,
                        const SecondLevel& options, Key seed, std::size_t count,
                        std::size_t workers, double* const* rows, Status* statuses) {
    const std::size_t outputs = statistic.outputs();
    const bool studentizes = options.kind == IntervalKind::studentized;
    const auto* const measures = dynamic_cast<const Measures*>(&statistic);
    const bool is_split = studentizes && measures && samples.size() == 2;
    const bool has_scales = is_split || (measures && !measures->is_contrast());
    const std::optional<Measures> operand =
        is_split ? std::optional(measures->operand()) : std::nullopt;
    std::vector<Part> parts;
    if (!is_split) parts.push_back({statistic, samples});
    for (std::size_t s = 0; is_split && s < 2; ++s) parts.push_back({*operand, {samples[s]}});
    const auto inner_key = [&](std::size_t part, std::uint64_t number) {
        return seed.child(kInnerStream).child(part).child(number);
    };
    double size = 0;
    for (std::size_t p = 0; p < parts.size(); ++p) {
        Part& part = parts[p];
        for (const Sample& sample : part.samples) size += static_cast<double>(sample.size());
        if (studentizes) {
            Examiner(part, options)
                .find_errors(inner_key(p, UINT64_MAX), std::max(options.inner, kLeastForOwnError),
                             part.estimates, part.errors);
            continue;
        }
        const auto bound = statistic.bind(samples, statistic.scheme(true));
        for (std::size_t output = 0; output < outputs; ++output)
            part.estimates.push_back(bound->estimate(output));
    }

    const auto studentize = [&](std::size_t p, std::size_t output, std::size_t number, double value,
                                double error, Status& found) {
        Pivot pivot = options.pivots[output];
        const double estimate = parts[p].estimates[output];
        if (!has_scales) pivot.scale = PivotScale::plain;
        if (measures && measures->is_ratio() && estimate > 0 && value > 0)
            pivot.scale = PivotScale::log;
        const double ratio = ratio_of_errors(parts[p].errors[output], error, pivot, found);
        // Taking signs in turn gives each sample's pivot both, independently.
        const double sign = pivot.is_symmetric && (number >> p & 1) ? -1 : 1;
        return invert_pivot(pivot.scale, estimate, value, sign * ratio);
    };
    std::mutex merging;
    const auto work = [&](Tasks& tasks) {
        std::vector<Examiner> examiners;
        for (const Part& part : parts) examiners.emplace_back(part, options);
        std::vector<double> values(outputs), errors;
        std::vector<Status> found(outputs);
        while (const auto number = tasks.next()) {
            for (std::size_t p = 0; p < parts.size(); ++p) {
                const Key key = inner_key(p, *number);
                examiners[p].draw(seed.child(kOuterStream).child(p), *number);
                studentizes ? examiners[p].find_errors(key, options.inner, values, errors)
                            : examiners[p].find_shares(key, values);
                for (std::size_t output = 0; output < outputs; ++output) {
                    double value = values[output];
                    if (studentizes)
                        value =
                            studentize(p, output, *number, value, errors[output], found[output]);
                    double& place = rows[output][*number];
                    place = p == 0 ? value : measures->combine(place, value);
                }
            }
            report_progress(1);
        }
        const std::lock_guard lock(merging);
        for (std::size_t output = 0; output < outputs; ++output) statuses[output] |= found[output];
    };
    run_tasks(count, worthwhile_workers(workers, static_cast<double>(count) * (1000 + 20 * size)),
              work);
}

}  // namespace bootjack
