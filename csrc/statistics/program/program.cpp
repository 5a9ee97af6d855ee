#include "statistics/program/program.hpp"

#include <cmath>
#include <stdexcept>

#include "runtime/parallel.hpp"

namespace bootjack {

class Program::Bound final : public BoundStatistic {
   public:
    Bound(const Program& program, const std::vector<Columns>& samples, Form form)
        : program_(program), samples_(samples), estimates_(program.new_values()) {
        auto place = estimates_.begin();
        for (const Part& part : program.parts_) {
            parts_.push_back(part.bind(samples[part.sample], form));
            for (std::size_t m = 0; m < part.outputs(); ++m)
                place++->fill(parts_.back()->estimate(m));
        }
        for (std::size_t step = 0; step < program.steps_.size(); ++step)
            program.run(step, estimates_);
    }

    double estimate(std::size_t output) const override {
        return estimates_[program_.results_[output]][0];
    }
    std::unique_ptr<Replicator> replicator() const override {
        return std::make_unique<Running>(*this);
    }
    void add_notes(Notes& notes) const override {
        for (const auto& part : parts_) part->add_notes(notes);
    }
    void list_tables(std::size_t sample, std::vector<TermTable*>& tables) override {
        for (const auto& part : parts_) part->list_tables(sample, tables);
    }

    bool leave_one_out(std::size_t output, LeaveOneOut& out) const override {
        const std::vector<bool> needed = program_.needed_for(output);
        out.origin = estimate(output);
        out.estimate = 0;
        out.values.clear();
        for (std::size_t sample = 0; sample < samples_.size(); ++sample) {
            std::vector<std::pair<std::size_t, LeaveOneOut>> moved;  // by place
            for (std::size_t p = 0, place = 0; p < parts_.size(); ++p) {
                const Part& part = program_.parts_[p];
                for (std::size_t m = 0; m < part.outputs(); ++m, ++place) {
                    if (part.sample != sample || !needed[place]) continue;
                    if (!parts_[p]->leave_one_out(m,
                                                  moved.emplace_back(place, LeaveOneOut{}).second))
                        return false;
                }
            }
            append_changes(moved, samples_[sample].size, needed, program_.results_[output], out);
        }
        return true;
    }

   private:
    class Running final : public Replicator {
       public:
        explicit Running(const Bound& bound) : program_(bound.program_), values_(bound.estimates_) {
            for (const auto& part : bound.parts_) parts_.push_back(part->replicator());
        }

        void replicate(Resamples& resamples, LaneValues* out) override {
            for (std::size_t p = 0, place = 0; p < parts_.size(); ++p) {
                parts_[p]->replicate(resamples, &values_[place]);
                place += program_.parts_[p].outputs();
            }
            for (std::size_t step = 0; step < program_.steps_.size(); ++step)
                program_.run(step, values_);
            for (const std::size_t place : program_.results_) *out++ = values_[place];
        }

       private:
        const Program& program_;
        std::vector<std::unique_ptr<Replicator>> parts_;
        Values values_;
    };

    // Runs the steps on the leave-one-out values of one sample's parts, kLanes rows at a time.
    void append_changes(const std::vector<std::pair<std::size_t, LeaveOneOut>>& moved,
                        std::size_t size, const std::vector<bool>& needed, std::size_t result,
                        LeaveOneOut& out) const {
        Values values = estimates_, changes(values.size(), LaneValues{});
        for (std::size_t row = 0; row < size; row += kLanes) {
            checkpoint_now_and_then(row + kLanes - 1);
            const std::size_t lanes = std::min(kLanes, size - row);
            for (const auto& [place, part] : moved) {
                for (std::size_t lane = 0; lane < lanes; ++lane) {
                    values[place][lane] = part.origin + part.values[row + lane];
                    changes[place][lane] = part.values[row + lane] - part.estimate;
                }
            }
            for (std::size_t step = 0; step < program_.steps_.size(); ++step) {
                if (needed[program_.first_step() + step]) move(step, values, changes);
            }
            out.values.insert(out.values.end(), changes[result].data(),
                              changes[result].data() + lanes);
        }
    }

    void move(std::size_t step, Values& values, Values& changes) const {
        program_.run(step, values);
        const auto& [operation, operands] = program_.steps_[step];
        const std::size_t place = program_.first_step() + step, a = operands[0], b = operands[1];
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const double rough = values[place][lane] - estimates_[place][0];
            const Moved x{values[a][lane], changes[a][lane]}, y{values[b][lane], changes[b][lane]};
            // A large change loses no digits to the subtraction, but may cancel in the formula.
            const auto is_small = [](Moved m) { return std::abs(m.change) <= std::abs(m.value); };
            const double fine =
                operation->change && is_small(x) && is_small(y) ? operation->change(x, y) : rough;
            changes[place][lane] = std::isfinite(fine) ? fine : rough;
        }
    }

    const Program& program_;
    std::vector<Columns> samples_;
    std::vector<std::unique_ptr<BoundStatistic>> parts_;
    Values estimates_;
};

Program::Program(std::vector<Part> parts, std::vector<double> constants, std::vector<Step> steps,
                 std::vector<std::size_t> results)
    : parts_(std::move(parts)),
      constants_(std::move(constants)),
      steps_(std::move(steps)),
      results_(std::move(results)) {
    std::vector<bool> is_read;
    for (const Part& part : parts_) {
        reductions_ += part.outputs();
        form_ = std::max(form_, part.form());
        if (!part.measures) continue;
        // Without counts, two parts of one sample would each see a resample of their own.
        is_read.resize(std::max(is_read.size(), part.sample + 1));
        if (is_read[part.sample]) form_ = std::max(form_, Form::counts);
        is_read[part.sample] = true;
    }
    std::size_t places = first_step();
    const auto is_unknown = [&](std::size_t place) { return place >= places; };
    for (const Step& step : steps_) {
        if (std::any_of(step.operands.begin(), step.operands.end(), is_unknown))
            throw std::invalid_argument("a step must follow its operands");
        ++places;
    }
    if (results_.empty() || std::any_of(results_.begin(), results_.end(), is_unknown))
        throw std::invalid_argument("a program must give some of the values that it computes");
}

void Program::check(const std::vector<std::size_t>& widths) const {
    for (const Part& part : parts_) {
        const std::size_t width = part.sample < widths.size() ? widths[part.sample] : 0;
        const auto is_absent = [=](std::size_t column) { return column >= width; };
        if (is_absent(part.selector.value_or(0)) ||
            std::any_of(part.columns.begin(), part.columns.end(), is_absent))
            throw std::invalid_argument("the samples do not have the statistic's columns");
        if (part.measures) part.measures->check({part.columns.size()});
    }
}

std::unique_ptr<BoundStatistic> Program::bind(const std::vector<Columns>& samples,
                                              Form form) const {
    // Where counts cost little, a function sees the same resamples alone as in a batch.
    constexpr std::size_t kSmallestForSorting = 256;
    if (std::all_of(samples.begin(), samples.end(), [](const Columns& sample) {
            return sample.size < kSmallestForSorting && !sample.copies;
        }))
        form = std::max(form, Form::counts);
    return std::make_unique<Bound>(*this, samples, form);
}

Program::Values Program::new_values() const {
    Values values(first_step() + steps_.size(), LaneValues{});
    for (std::size_t c = 0; c < constants_.size(); ++c) values[reductions_ + c].fill(constants_[c]);
    return values;
}

void Program::run(std::size_t step, Values& values) const {
    const auto& [operation, operands] = steps_[step];
    operation->apply(values[operands[0]], values[operands[1]], values[operands[2]],
                     values[first_step() + step]);
}

std::vector<bool> Program::needed_for(std::size_t output) const {
    std::vector<bool> needed(first_step() + steps_.size());
    needed[results_[output]] = true;
    for (std::size_t step = steps_.size(); step-- > 0;) {
        if (!needed[first_step() + step]) continue;
        for (const std::size_t place : steps_[step].operands) needed[place] = true;
    }
    return needed;
}

}  // namespace bootjack
