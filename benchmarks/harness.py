"""Times bootjack and its peers in the same run, each peer at its best settings."""

import contextlib
import ctypes
import re
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

Call = Callable[[], object]

ROUNDS = 4
SECONDS_PER_ROUND = 0.15


@dataclass(frozen=True)
class Workload:
    name: str
    ours: Callable[..., object]  # takes `workers`
    peer: str
    peer_settings: Mapping[str, Call]  # the same work under each setting worth trying
    target: float | None = None  # times faster than the peer
    aim: float | None = None  # beyond the target; missing it does not fail the run
    others: Mapping[str, Call] = field(default_factory=dict)


@dataclass(frozen=True)
class Timing:
    one_thread: float
    two_threads: float
    megabytes: float
    peer: float
    peer_setting: str
    others: dict[str, float]

    @property
    def speedup(self) -> float:
        return self.peer / self.two_threads


def best_seconds(call: Call, budget: float = SECONDS_PER_ROUND) -> float:
    """The shortest of as many calls as fit in the budget, and of one at least."""
    best, deadline = float("inf"), time.perf_counter() + budget
    while True:
        started = time.perf_counter()
        call()
        ended = time.perf_counter()
        best = min(best, ended - started)
        if ended > deadline:
            return best


def peak_megabytes(call: Call) -> float:
    """The rise in resident memory during the call. It needs Linux with glibc, or is NaN."""

    def resident(name: str) -> float:
        return int(re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 976.6

    with contextlib.suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")
        before = resident("VmRSS")
        call()
        return max(0, resident("VmHWM") - before)
    return float("nan")


def compare(workload: Workload) -> Timing:
    """All take turns, so that a noisy spell slows each."""
    trials = {name: best_seconds(call) for name, call in workload.peer_settings.items()}
    finalists = sorted(trials, key=trials.__getitem__)[:2]
    calls = {n: partial(workload.ours, workers=n) for n in (1, 2)} | dict(workload.others)
    best = dict.fromkeys(calls, float("inf"))
    for turn in range(ROUNDS):
        # A call of several seconds averages over the noise by itself.
        for name, call in calls.items():
            if not turn or best[name] < 3:
                best[name] = min(best[name], best_seconds(call))
        setting = finalists[turn % len(finalists)]
        if trials[setting] < 3:
            trials[setting] = min(trials[setting], best_seconds(workload.peer_settings[setting]))
    setting = min(trials, key=trials.__getitem__)
    return Timing(
        best.pop(1), best.pop(2), peak_megabytes(calls[2]), trials[setting], setting, best
    )
