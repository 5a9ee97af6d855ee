#include "bindings/batches.hpp"

namespace bootjack {
namespace {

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

}  // namespace

Batch make_batch(const SampleSpecs& specs, bool omit_missing, std::size_t workers) {
    require(!specs.empty(), "there must be a sample");
    require(workers >= 1, "there must be a worker");
    Batch batch{{}, 0, omit_missing, std::min<std::size_t>(workers, 1024)};
    for (const auto& [columns, layout] : specs) {
        require(!columns.empty() && columns[0].ndim() == 2, "columns must be tables");
        SampleBatch& sample = batch.samples.emplace_back();
        std::size_t series = extent(columns[0], 0);
        if (const Offsets* offsets = std::get_if<Offsets>(&layout)) {
            require(series == 1, "ragged series must be in one row");
            set_offsets(sample, *offsets, extent(columns[0], 1));
            series = sample.offsets.size() - 1;
        } else {
            check_strata(sample.strata = std::get<Strata>(layout), extent(columns[0], 1));
        }
        require(batch.samples.size() == 1 || series == batch.series,
                "samples must have the same number of series");
        batch.series = series;
        for (const auto& column : columns) {
            require(column.ndim() == 2 && column.shape(0) == columns[0].shape(0) &&
                        column.shape(1) == columns[0].shape(1),
                    "a sample's columns must have one shape");
            sample.columns.push_back({reinterpret_cast<const char*>(column.data()),
                                      column.strides(0), column.strides(1)});
        }
    }
    return batch;
}

IntervalKind interval_kind(const std::string& name) {
    static constexpr std::pair<const char*, IntervalKind> kKinds[] = {
        {"BCa", IntervalKind::accelerated},
        {"auto", IntervalKind::outer},
        {"BC", IntervalKind::bias_corrected},
        {"percentile", IntervalKind::percentile},
        {"basic", IntervalKind::basic},
        {"normal", IntervalKind::none},
        {"t", IntervalKind::none},
        {"studentized", IntervalKind::studentized},
        {"calibrated", IntervalKind::calibrated}};
    for (const auto& [known, kind] : kKinds) {
        if (name == known) return kind;
    }
    throw std::invalid_argument("unknown kind of interval");
}

IntervalRequests make_requests(const IntervalSpec& spec) {
    const auto& [method, given, has_low, has_high] = spec;
    const double* const shared = std::get_if<double>(&given);
    std::vector<double> tails =
        shared ? std::vector{*shared} : std::get<std::vector<double>>(given);
    require(!tails.empty(), "there must be a tail probability");
    for (const double tail : tails)
        require(tail > 0 && tail < 1, "the tail probability must lie between 0 and 1");
    return {interval_kind(method), std::move(tails), has_low, has_high};
}

py::array_t<double> new_array(const std::vector<std::size_t>& shape) {
    double elements = 1;
    for (const std::size_t length : shape)
        elements *= static_cast<double>(std::max<std::size_t>(length, 1));
    if (elements > 0x1p58) throw std::bad_alloc();
    return py::array_t<double>(shape);
}

}  // namespace bootjack
