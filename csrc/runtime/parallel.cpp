#include "runtime/parallel.hpp"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <vector>

#ifdef __linux__
#include <pthread.h>
#include <sched.h>
#endif

namespace bootjack {
namespace {

constexpr std::chrono::milliseconds kPollEvery{50};
constexpr double kThreadStartNanoseconds = 2e5;

thread_local Supervisor* supervisor = nullptr;
thread_local std::size_t helpers = 0;

// Unwinds a thread after another has failed. It is never the first exception, so never reported.
struct Cancelled {};

// Linux may queue a new thread behind its busy parent for milliseconds, which is as long as many
// whole calls. So a helper starts on another core, and is then free to use any of its parent's.
// This is only a hint, so failure is ignored.
class Placement {
#ifdef __linux__
   public:
    void start_elsewhere(std::thread& thread) const {
        const int current = sched_getcpu();
        if (!known_ || current < 0) return;
        cpu_set_t others = cores_;
        CPU_CLR(current, &others);
        if (CPU_COUNT(&others) > 0)
            pthread_setaffinity_np(thread.native_handle(), sizeof others, &others);
    }
    void release_this_thread() const {
        if (known_) sched_setaffinity(0, sizeof cores_, &cores_);
    }

   private:
    cpu_set_t cores_;
    bool known_ = sched_getaffinity(0, sizeof cores_, &cores_) == 0;
#else
   public:
    void start_elsewhere(std::thread&) const {}
    void release_this_thread() const {}
#endif
};

class Team {
   public:
    template <class Action>
    void attempt(Action action) noexcept {
        try {
            action();
        } catch (...) {
            const std::lock_guard lock(mutex_);
            if (!failure_) failure_ = std::current_exception();
            if (supervisor) supervisor->cancel();
        }
    }

    template <class Action>
    void start(Action action) {
        const std::lock_guard placing(mutex_);
        threads_.emplace_back([this, action, inherited = supervisor] {
            supervisor = inherited;
            {
                const std::lock_guard until_placed(mutex_);
            }
            placement_.release_this_thread();
            attempt(action);
            const std::lock_guard lock(mutex_);
            ++finished_;
            changed_.notify_one();
        });
        placement_.start_elsewhere(threads_.back());
        ++helpers;
    }

    // Keeps polling while it waits, since a helper's last task may be long.
    void finish() {
        while (!wait_briefly()) attempt(checkpoint);
        for (auto& thread : threads_) thread.join();
        if (failure_) std::rethrow_exception(failure_);
    }

   private:
    bool wait_briefly() {
        std::unique_lock lock(mutex_);
        return changed_.wait_for(lock, kPollEvery, [this] { return finished_ == threads_.size(); });
    }

    Placement placement_;
    std::vector<std::thread> threads_;
    std::size_t finished_ = 0;
    std::exception_ptr failure_;
    std::mutex mutex_;
    std::condition_variable changed_;
};

}  // namespace

Supervisor::Supervisor(std::function<void(std::uint64_t)> poll)
    : poll_(std::move(poll)), outer_(supervisor) {
    supervisor = this;
}

Supervisor::~Supervisor() { supervisor = outer_; }

Unsupervised::Unsupervised() : suspended_(supervisor) { supervisor = nullptr; }

Unsupervised::~Unsupervised() { supervisor = suspended_; }

void Supervisor::check() {
    if (cancelled_) throw Cancelled{};
    if (std::this_thread::get_id() != owner_) return;
    if (std::chrono::steady_clock::now() - last_poll_ < kPollEvery) return;
    poll_(done_.load(std::memory_order_relaxed));
    last_poll_ = std::chrono::steady_clock::now();
}

void checkpoint() {
    if (supervisor) supervisor->check();
}

void report_progress(std::uint64_t units) {
    if (supervisor) supervisor->advance(units);
}

std::optional<std::size_t> Tasks::next() {
    checkpoint();
    const std::size_t task = taken_.fetch_add(1, std::memory_order_relaxed);
    return task < count_ ? std::optional(task) : std::nullopt;
}

void run_tasks(std::size_t count, std::size_t workers, const std::function<void(Tasks&)>& work) {
    Tasks tasks(count);
    workers = std::min(workers, count);
    if (workers <= 1) return work(tasks);
    Team team;
    const auto share = [&] { work(tasks); };
    team.attempt([&] {
        try {
            for (std::size_t i = 1; i < workers; ++i) team.start(share);
        } catch (const std::system_error&) {
            // The system allows no more threads; those already running do all the tasks.
        }
        share();
    });
    team.finish();
}

std::size_t helpers_started() { return helpers; }

std::size_t worthwhile_workers(std::size_t workers, double nanoseconds) {
    const double affordable = std::min(nanoseconds / kThreadStartNanoseconds, 1024.0);
    return std::max<std::size_t>(1, std::min(workers, static_cast<std::size_t>(affordable)));
}

}  // namespace bootjack
