#include <chrono>
#include <thread>

#include "bindings/bindings.hpp"
#include "runtime/parallel.hpp"

namespace bootjack {
namespace {

// At shutdown, Python before 3.14 ends a daemon thread that asks for the GIL by unwinding its
// stack, which aborts the process if C++ is on it. Parking the thread lets the process exit.
void take_gil(PyThreadState* state) {
    struct ParkIfUnwound {
        bool returned = false;
        ~ParkIfUnwound() {
            while (!returned) std::this_thread::sleep_for(std::chrono::hours(1));
        }
    } guard;
    PyEval_RestoreThread(state);
    guard.returned = true;
}

template <class Action>
struct AtExit {
    Action action;
    ~AtExit() { action(); }
};
template <class Action>
AtExit(Action) -> AtExit<Action>;

}  // namespace

void run_interruptibly(const std::function<void()>& work, const py::object& progress) {
    PyThreadState* const state = PyEval_SaveThread();
    const AtExit retake{[&] { take_gil(state); }};
    Supervisor supervisor([&](std::uint64_t done) {
        take_gil(state);
        const AtExit release{[] { PyEval_SaveThread(); }};
        if (PyErr_CheckSignals() != 0) throw py::error_already_set();
        if (!progress.is_none()) progress(done);
    });
    work();
}

}  // namespace bootjack
