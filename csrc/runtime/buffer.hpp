// A vector that leaves new elements uninitialized. Clearing gigabytes would take seconds in which
// Ctrl-C goes unnoticed, and the kernels write every element before they read it.
#pragma once

#include <memory>
#include <new>
#include <vector>

namespace bootjack {

template <class T>
struct UninitializingAllocator : std::allocator<T> {
    template <class U>
    struct rebind {
        using other = UninitializingAllocator<U>;
    };
    UninitializingAllocator() = default;
    template <class U>
    UninitializingAllocator(const UninitializingAllocator<U>&) {}

    // Construction with arguments falls back to the default.
    template <class U>
    void construct(U* place) {
        ::new (static_cast<void*>(place)) U;
    }
};

template <class T>
using Buffer = std::vector<T, UninitializingAllocator<T>>;

}  // namespace bootjack
