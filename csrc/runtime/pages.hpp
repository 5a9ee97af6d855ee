// Faulting in a large array page by page can take longer than a pass over it.
#pragma once

#include <cstddef>
#include <cstdint>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace bootjack {

// Asks for huge pages, as NumPy does for its own arrays. Call it before the first write.
template <class Vector>
void prefer_huge_pages([[maybe_unused]] Vector& room) {
#if defined(__linux__) && defined(MADV_HUGEPAGE)
    constexpr std::uintptr_t kHuge = 1 << 21;
    const auto first = reinterpret_cast<std::uintptr_t>(room.data());
    const std::uintptr_t begin = (first + kHuge - 1) / kHuge * kHuge,
                         end = (first + room.capacity() * sizeof(*room.data())) / kHuge * kHuge;
    if (begin < end) madvise(reinterpret_cast<void*>(begin), end - begin, MADV_HUGEPAGE);
#endif
}

}  // namespace bootjack
