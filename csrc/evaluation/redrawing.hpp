// The replicates of frequency tables. Each resample is a table, to which the statistic is bound
// afresh: drawing its counts is O(rows) in any case, and its sums get a frame that suits them.
#pragma once

#include "schemes/table.hpp"
#include "statistics/statistic.hpp"

namespace bootjack {

class Redrawing final : public Replicator {
   public:
    Redrawing(const Statistic& statistic, const Samples& tables, const BoundStatistic& of_tables)
        : statistic_(statistic), tables_(tables), resample_(tables) {
        of_tables.add_notes(usual_);
    }

    void replicate(Resamples& resamples, LaneValues* out) override {
        for (std::size_t lane = 0; lane < resamples.lanes(); ++lane) {
            for (std::size_t s = 0; s < tables_.size(); ++s)
                redraw(tables_[s], resamples.key_of(s, lane), room_, resample_[s]);
            const auto bound = statistic_.bind(columns_of(resample_), Form::counts);
            for (std::size_t output = 0; output < statistic_.outputs(); ++output)
                out[output][lane] = bound->estimate(output);
            Notes notes;
            bound->add_notes(notes);
            if (notes.classes < usual_.classes) notes.status |= status::missing_class;
            resamples.note(lane, notes.status);
        }
    }

   private:
    const Statistic& statistic_;
    const Samples& tables_;
    Samples resample_;
    Notes usual_;
    Buffer<double> room_;
};

}  // namespace bootjack
