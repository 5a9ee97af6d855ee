"""Times bootjack and a peer in the same run, the peer at its best settings."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

Call = Callable[[], object]

ROUNDS = 5
SECONDS_PER_ROUND = 0.15


@dataclass(frozen=True)
class Workload:
    name: str
    ours: Call
    peer: str
    peer_settings: Mapping[str, Call]  # the same work under each setting worth trying
    target: float | None = None  # times faster than the peer


@dataclass(frozen=True)
class Timing:
    ours: float
    peer: float
    peer_setting: str

    @property
    def speedup(self) -> float:
        return self.peer / self.ours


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


def compare(workload: Workload) -> Timing:
    """The two take turns, so that a noisy spell slows both."""
    trials = {name: best_seconds(call) for name, call in workload.peer_settings.items()}
    finalists = sorted(trials, key=trials.__getitem__)[:2]
    ours = float("inf")
    for turn in range(ROUNDS):
        ours = min(ours, best_seconds(workload.ours))
        setting = finalists[turn % len(finalists)]
        trials[setting] = min(trials[setting], best_seconds(workload.peer_settings[setting]))
    setting = min(trials, key=trials.__getitem__)
    return Timing(ours, trials[setting], setting)
