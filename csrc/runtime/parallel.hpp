// Threads, cancellation and progress. Threads live for one call only, so `fork` finds none.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <thread>

namespace bootjack {

// Watches over the work started on this thread while it exists. `poll` is called on this thread
// a few times a second with the units of work done, and stops the work by throwing.
class Supervisor {
   public:
    explicit Supervisor(std::function<void(std::uint64_t)> poll);
    ~Supervisor();
    Supervisor(const Supervisor&) = delete;
    Supervisor& operator=(const Supervisor&) = delete;

    void check();
    void advance(std::uint64_t units) { done_.fetch_add(units, std::memory_order_relaxed); }
    void cancel() { cancelled_ = true; }

   private:
    std::function<void(std::uint64_t)> poll_;
    Supervisor* outer_;
    std::thread::id owner_ = std::this_thread::get_id();
    std::chrono::steady_clock::time_point last_poll_ = std::chrono::steady_clock::now();
    std::atomic<std::uint64_t> done_{0};
    std::atomic<bool> cancelled_{false};
};

// While it exists, nothing stops this thread: an exception must not cross a user's C function.
class Unsupervised {
   public:
    Unsupervised();
    ~Unsupervised();
    Unsupervised(const Unsupervised&) = delete;
    Unsupervised& operator=(const Unsupervised&) = delete;

   private:
    Supervisor* suspended_;
};

// Throws if the work has been stopped. Long loops call it at least every few milliseconds.
void checkpoint();
inline void checkpoint_now_and_then(std::size_t iteration) {
    if ((iteration & 0xFFFF) == 0xFFFF) checkpoint();
}
// Calls visit(begin, end) over [0, count), with a checkpoint between stretches.
template <class Visit>
void in_stretches(std::size_t count, Visit visit, std::size_t length = 0x10000) {
    for (std::size_t begin = 0; begin < count; begin += length) {
        if (begin > 0) checkpoint();
        visit(begin, begin + length < count ? begin + length : count);
    }
}
template <class Visit>
void for_each_index(std::size_t count, Visit visit) {
    in_stretches(count, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) visit(i);
    });
}

void report_progress(std::uint64_t units);

class Tasks {
   public:
    explicit Tasks(std::size_t count) : count_(count) {}
    std::optional<std::size_t> next();

   private:
    std::size_t count_;
    std::atomic<std::size_t> taken_{0};
};

// Runs `work` on up to `workers` threads, this one included, and rethrows the first exception.
void run_tasks(std::size_t count, std::size_t workers, const std::function<void(Tasks&)>& work);

// By this thread so far. Tests of threads check with it that there were any.
std::size_t helpers_started();

// How many of `workers` threads repay their start-up on work of about this duration.
std::size_t worthwhile_workers(std::size_t workers, double nanoseconds);

}  // namespace bootjack
