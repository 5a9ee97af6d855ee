#include <variant>

#include "bindings/bindings.hpp"
#include "data/batch.hpp"
#include "schemes/clustered.hpp"
#include "schemes/scheme.hpp"

namespace bootjack {
namespace {

// Each sample is its columns, shaped (series, observations), and a list of the boundaries of its
// strata. Ragged series lie end to end in one row, and an array of offsets replaces the list.
using Offsets = py::array_t<std::int64_t, py::array::c_style>;
using SampleSpecs =
    std::vector<std::pair<std::vector<py::array_t<double>>, std::variant<Offsets, Strata>>>;

void set_offsets(SampleBatch& sample, const Offsets& offsets, std::size_t length) {
    require(offsets.ndim() == 1 && offsets.size() > 0, "offsets must be a vector");
    const std::int64_t* const given = offsets.data();
    sample.offsets.assign(given, given + offsets.size());
    require(std::is_sorted(sample.offsets.begin(), sample.offsets.end()) &&
                sample.offsets.back() <= length,
            "offsets must rise within the data");
    std::size_t longest = 1;
    for (std::size_t i = 0; i + 1 < sample.offsets.size(); ++i)
        longest = std::max(longest, sample.size(i));
    sample.strata = {0, static_cast<std::uint32_t>(longest)};
    check_strata(sample.strata, longest);
}

// A sample without columns is one series, from which only rows can be drawn.
Batch make_batch(const SampleSpecs& specs, const Scheme& scheme, bool omit_missing,
                 std::size_t fewest, std::size_t workers) {
    require(!specs.empty(), "there must be a sample");
    require(workers >= 1 && fewest >= 1, "there must be a worker, and an observation");
    Batch batch{{}, 0, &scheme, omit_missing, fewest, std::min<std::size_t>(workers, 1024)};
    for (const auto& [columns, layout] : specs) {
        SampleBatch& sample = batch.samples.emplace_back();
        for (const auto& column : columns) {
            require(column.ndim() == 2 && column.shape(0) == columns[0].shape(0) &&
                        column.shape(1) == columns[0].shape(1),
                    "a sample's columns must be tables of one shape");
            sample.columns.push_back({reinterpret_cast<const char*>(column.data()),
                                      column.strides(0), column.strides(1)});
        }
        std::size_t series = columns.empty() ? 1 : extent(columns[0], 0);
        if (const Offsets* offsets = std::get_if<Offsets>(&layout)) {
            require(!columns.empty() && series == 1, "ragged series must be in one row");
            set_offsets(sample, *offsets, extent(columns[0], 1));
            series = sample.offsets.size() - 1;
        } else {
            sample.strata = std::get<Strata>(layout);
            require(!sample.strata.empty(), "a sample must have a stratum");
            check_strata(sample.strata, columns.empty() ? sample.size() : extent(columns[0], 1));
        }
        require(batch.samples.size() == 1 || series == batch.series,
                "samples must have the same number of series");
        batch.series = series;
    }
    return batch;
}

using Labels = std::vector<Contiguous<std::uint32_t>>;
using BlockLengths = std::vector<Contiguous<double>>;

// Each list is empty, or has an array for every sample.
void set_dependence(Batch& batch, const Labels& labels, const BlockLengths& lengths) {
    const std::size_t count = batch.samples.size();
    require(
        (labels.empty() || labels.size() == count) && (lengths.empty() || lengths.size() == count),
        "every sample must have labels or block lengths, if one does");
    require(labels.empty() || dynamic_cast<const Clustered*>(batch.scheme),
            "labels need the scheme for clusters");
    for (std::size_t s = 0; s < labels.size(); ++s) {
        SampleBatch& sample = batch.samples[s];
        require(static_cast<std::size_t>(labels[s].size()) >=
                    (sample.offsets.empty() ? sample.size() : sample.offsets.back()),
                "each row must have a label");
        sample.labels = labels[s].data();
    }
    for (std::size_t s = 0; s < lengths.size(); ++s) {
        require(static_cast<std::size_t>(lengths[s].size()) == batch.series,
                "each series must have a block length");
        batch.samples[s].block_lengths = lengths[s].data();
    }
}

using Copies = std::vector<Contiguous<double>>;

void set_copies(Batch& batch, const Copies& copies) {
    require(
        copies.empty() || (copies.size() == batch.samples.size() && batch.scheme->is_independent()),
        "tables need counts for every sample, and the independent scheme");
    for (std::size_t s = 0; s < copies.size(); ++s) {
        SampleBatch& sample = batch.samples[s];
        const std::size_t rows = sample.offsets.empty() ? sample.size() : sample.offsets.back();
        require(static_cast<std::size_t>(copies[s].size()) == rows,
                "each row of a table must have a count");
        sample.copies = copies[s].data();
        require(std::all_of(sample.copies, sample.copies + rows,
                            [](double count) { return count >= 1 && count <= 0x1p52; }),
                "the counts of a table must be positive");
    }
}

using RaggedStrata = std::vector<std::vector<std::size_t>>;

void set_ragged_strata(Batch& batch, RaggedStrata strata) {
    require(strata.empty() || strata.size() == batch.samples.size(),
            "every sample must have a list of strata, if one does");
    for (std::size_t s = 0; s < strata.size(); ++s) {
        require(!batch.samples[s].offsets.empty(), "these strata are for ragged series");
        require(std::is_sorted(strata[s].begin(), strata[s].end()), "the strata must rise");
        batch.samples[s].ragged_strata = std::move(strata[s]);
    }
}

// Holds the arrays, which may be converted copies, for as long as the batch points into them.
struct HeldBatch : Batch {
    SampleSpecs arrays;
    Labels labels;
    BlockLengths lengths;
    Copies copies;
};

}  // namespace

void bind_data(py::module_& module) {
    using namespace py::literals;
    py::class_<Batch, std::shared_ptr<Batch>>(module, "Batch")
        .def(py::init([](SampleSpecs specs, const Scheme& scheme, bool omit_missing,
                         std::size_t fewest, std::size_t workers, Labels labels,
                         BlockLengths lengths, Copies copies,
                         RaggedStrata strata) -> std::shared_ptr<Batch> {
                 Batch batch = make_batch(specs, scheme, omit_missing, fewest, workers);
                 set_dependence(batch, labels, lengths);
                 set_copies(batch, copies);
                 set_ragged_strata(batch, std::move(strata));
                 return std::make_shared<HeldBatch>(HeldBatch{std::move(batch), std::move(specs),
                                                              std::move(labels), std::move(lengths),
                                                              std::move(copies)});
             }),
             py::keep_alive<1, 3>(), "samples"_a, "scheme"_a, py::kw_only(),
             "omit_missing"_a = false, "fewest"_a = 2, "workers"_a = 1, "labels"_a = py::tuple(),
             "block_lengths"_a = py::tuple(), "copies"_a = py::tuple(),
             "ragged_strata"_a = py::tuple());
    module.attr("STATUS_BITS") = py::dict(
        "MISSING"_a = status::missing, "TOO_FEW_OBSERVATIONS"_a = status::too_few_observations,
        "UNDEFINED_ESTIMATE"_a = status::undefined_estimate,
        "UNDEFINED_REPLICATES"_a = status::undefined_replicates,
        "INFINITE_REPLICATES"_a = status::infinite_replicates,
        "CONSTANT_REPLICATES"_a = status::constant_replicates,
        "FLAT_JACKKNIFE"_a = status::flat_jackknife,
        "UNDEFINED_JACKKNIFE"_a = status::undefined_jackknife,
        "ONE_SIDED_REPLICATES"_a = status::one_sided_replicates,
        "TOO_FEW_REPLICATES"_a = status::too_few_replicates,
        "MISSING_CLASS"_a = status::missing_class, "SINGULAR_DESIGN"_a = status::singular_design,
        "LOST_DIGITS"_a = status::lost_digits, "SINGLE_REPLICATE"_a = status::single_replicate,
        "ZERO_STANDARD_ERROR"_a = status::zero_standard_error,
        "CALIBRATION_OFF_END"_a = status::calibration_off_end);
}

}  // namespace bootjack
