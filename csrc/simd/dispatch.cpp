#include <atomic>
#include <cstring>
#include <stdexcept>
#include <string>
#include <vector>

#include "simd/kernels.hpp"

#if defined(BOOTJACK_X86) && defined(_MSC_VER)
#include <intrin.h>
#endif

namespace bootjack {

extern const Kernels baseline_kernels;
#ifdef BOOTJACK_X86
extern const Kernels avx2_kernels, avx512_kernels;
#elif defined(BOOTJACK_ARM)
extern const Kernels neon_kernels;
#endif

namespace {

std::vector<const Kernels*> detect() {
    std::vector<const Kernels*> tables{&baseline_kernels};
#ifdef BOOTJACK_X86
#ifdef _MSC_VER
    int basic[4], extended[4];
    __cpuid(basic, 1);
    __cpuidex(extended, 7, 0);
    // The operating system must also save the wide registers.
    const auto saved = (basic[2] >> 27 & 1) ? _xgetbv(0) : 0;
    const auto features = static_cast<unsigned>(extended[1]);
    const bool avx2 = (saved & 0x6) == 0x6 && (features >> 5 & 1);
    const bool avx512 = (saved & 0xE6) == 0xE6 && (features & 0xC0030000) == 0xC0030000;
#else
    const bool avx2 = __builtin_cpu_supports("avx2");
    const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
#endif
    if (avx2) tables.push_back(&avx2_kernels);
    if (avx2 && avx512) tables.push_back(&avx512_kernels);
#elif defined(BOOTJACK_ARM)
    tables.push_back(&neon_kernels);  // every 64-bit ARM system has it
#endif
    return tables;
}

const std::vector<const Kernels*>& supported() {
    static const auto tables = detect();
    return tables;
}

std::atomic<const Kernels*>& current() {
    static std::atomic<const Kernels*> table{supported().back()};
    return table;
}

}  // namespace

const Kernels& kernels() { return *current().load(std::memory_order_relaxed); }

const Kernels* supported_kernels(std::size_t i) {
    return i < supported().size() ? supported()[i] : nullptr;
}

void use_kernels(const char* name) {
    std::string names;
    for (const Kernels* table : supported()) {
        if (std::strcmp(table->name, name) == 0) return current().store(table);
        names += (names.empty() ? "" : ", ") + std::string(table->name);
    }
    throw std::invalid_argument("the instruction set '" + std::string(name) +
                                "' is not available here; choose one of " + names);
}

}  // namespace bootjack
