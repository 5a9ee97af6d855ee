#include "statistics/foreign.hpp"

#include "bindings/bindings.hpp"
#include "runtime/parallel.hpp"
#include "statistics/ranks/quantiles.hpp"

namespace bootjack {
namespace {

template <class Locate>
double selected(double* values, std::intptr_t size, Locate locate) noexcept {
    if (size < 1 || static_cast<std::uint64_t>(size) > kMaxSampleSize) return kNaN;
    const auto count = static_cast<std::size_t>(size);
    const Kernels& kernel = kernels();
    const auto is_nan = [](double x) { return std::isnan(x); };
    if (std::isnan(kernel.extent(values, count, 1).sum) &&
        std::any_of(values, values + count, is_nan))
        return kNaN;
    try {
        const Unsupervised unsupervised;
        const QuantilePosition at = locate(count);
        const double lower = select(values, count, at.rank);
        if (at.fraction == 0) return lower;
        return at.between(lower,
                          kernel.extent(values + at.rank + 1, count - at.rank - 1, 1).lowest);
    } catch (const std::bad_alloc&) {
        return kNaN;
    }
}

double select_rank(double* values, std::intptr_t size, std::intptr_t rank) {
    if (rank < 0 || rank >= size) return kNaN;
    return selected(values, size, [=](std::size_t) {
        return QuantilePosition{static_cast<std::uint64_t>(rank), 0};
    });
}

double select_median(double* values, std::intptr_t size) {
    return selected(values, size, median_position);
}

double select_quantile(double* values, std::intptr_t size, double probability, int type) {
    if (!(probability >= 0 && probability <= 1) || type < 1 || type > 9) return kNaN;
    return selected(values, size,
                    [=](std::size_t count) { return quantile_position(count, probability, type); });
}

const bootjack_kernels kKernels{BOOTJACK_KERNELS_VERSION, select_rank, select_median,
                                select_quantile};

// SciPy's capsule holds the function, with the user's data as its context.
Foreign from_capsule(const py::capsule& capsule, bool takes_samples, std::uint32_t outputs) {
    require(outputs > 0, "a statistic must have an output");
    require(capsule.name() && std::string_view(capsule.name()).substr(0, 5) == "int (",
            "the capsule must hold a function");
    return Foreign(capsule.get_pointer(), takes_samples, PyCapsule_GetContext(capsule.ptr()),
                   outputs);
}

}  // namespace

void bind_foreign(py::module_& module) {
    using namespace py::literals;
    py::class_<Foreign, Statistic>(module, "Foreign")
        .def(py::init(&from_capsule), py::keep_alive<1, 2>(), "capsule"_a, "takes_samples"_a,
             "outputs"_a);
    module.attr("KERNELS") = py::capsule(&kKernels, BOOTJACK_KERNELS_CAPSULE);
    module.attr("KERNELS_ADDRESS") = reinterpret_cast<std::uintptr_t>(&kKernels);
    // The module keeps the type alive for as long as the translator can run.
    static const py::handle failure =
        py::exception<ForeignFailure>(module, "ForeignFailure").release();
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            if (thrown) std::rethrow_exception(thrown);
        } catch (const ForeignFailure& error) {
            PyErr_SetObject(failure.ptr(), py::int_(error.code).ptr());
        }
    });
}

}  // namespace bootjack
