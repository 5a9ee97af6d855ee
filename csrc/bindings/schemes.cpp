#include "bindings/bindings.hpp"
#include "data/batch.hpp"
#include "schemes/independent.hpp"
#include "schemes/listed.hpp"

namespace bootjack {
namespace {

using IndexTable = py::array_t<std::int32_t, py::array::f_style | py::array::forcecast>;

RowTable view_of(const IndexTable& table) {
    require(table.ndim() == 2 && extent(table, 1) <= kMaxSampleSize,
            "indices must be a table with a resample in each row");
    return {table.data(), extent(table, 0), extent(table, 1)};
}

// Holds the tables, which may be converted copies.
class HeldListed final : public Listed {
   public:
    explicit HeldListed(const std::vector<IndexTable>& tables)
        : Listed(views(tables)), held_(tables) {}

   private:
    static std::vector<RowTable> views(const std::vector<IndexTable>& tables) {
        std::vector<RowTable> found;
        for (const IndexTable& table : tables) {
            require(found.emplace_back(view_of(table)).length > 0, "a resample must have a row");
        }
        return found;
    }

    std::vector<IndexTable> held_;
};

// For each sample, a table with a resample of the first series in each row.
py::list draw_rows(const Batch& batch, std::uint64_t seed, std::uint64_t first,
                   std::uint32_t count) {
    require(batch.series > 0 && count > 0, "there must be a series and a resample");
    require(!batch.samples[0].is_table(), "a table must be expanded before its rows are drawn");
    Samples samples;
    batch.copy(0, samples);
    std::vector<std::unique_ptr<Buffer<Row>>> tables(samples.size());
    run_interruptibly([&] {
        const auto drawer = batch.scheme->drawer(false);
        drawer->start(samples);
        for (std::size_t done = 0; done < count; done += kLanes) {
            if (done % 256 == 240) checkpoint();
            drawer->draw_rows(Key(seed), first + done, std::min(kLanes, count - done),
                              [&](std::size_t s, std::size_t lane, std::size_t size) {
                                  if (!tables[s])
                                      tables[s] = std::make_unique<Buffer<Row>>(count * size);
                                  require(tables[s]->size() == count * size,
                                          "resamples of several sizes must be drawn one by one");
                                  return tables[s]->data() + (done + lane) * size;
                              });
        }
    });
    py::list arrays;
    for (auto& table : tables) {
        const py::capsule owner(table.get(), [](void* p) { delete static_cast<Buffer<Row>*>(p); });
        const Buffer<Row>& rows = *table.release();
        arrays.append(
            py::array_t<Row>({std::size_t{count}, rows.size() / count}, rows.data(), owner));
    }
    return arrays;
}

// For each resample, how often it holds each row.
py::array_t<std::int32_t> count_rows(const IndexTable& resamples, std::uint32_t size) {
    const RowTable table = view_of(resamples);
    auto counts = new_array<std::int32_t>({table.count, size});
    run_interruptibly([&, out = counts.mutable_data()] {
        for (std::size_t first = 0; first < table.count; first += kLanes) {
            checkpoint();
            const std::size_t lanes = std::min(kLanes, table.count - first);
            std::fill_n(out + first * size, lanes * size, 0);
            table.for_each(first, lanes, size, [=](std::size_t lane, std::size_t, std::size_t row) {
                ++out[(first + lane) * size + row];
            });
        }
    });
    return counts;
}

}  // namespace

void bind_schemes(py::module_& module) {
    using namespace py::literals;
    py::class_<Scheme>(module, "Scheme");
    py::class_<Independent, Scheme>(module, "Independent").def(py::init());
    py::class_<HeldListed, Scheme>(module, "Listed")
        .def(py::init<std::vector<IndexTable>>(), "tables"_a);
    module.def("draw_rows", &draw_rows, "batch"_a, py::kw_only(), "seed"_a, "first"_a, "count"_a);
    module.def("count_rows", &count_rows, "resamples"_a, "size"_a);
}

}  // namespace bootjack
