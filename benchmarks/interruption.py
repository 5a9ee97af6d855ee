"""How long a run takes to stop after Ctrl-C."""

import signal
import threading
import time
from collections.abc import Iterator

import numpy as np

import bootjack as bj

SIZE = 10_000_000
TARGET_SECONDS = 1.0


def _seconds_to_stop(x: np.ndarray, statistic: str, delay: float) -> float:
    threading.Timer(delay, signal.raise_signal, [signal.SIGINT]).start()
    due = time.perf_counter() + delay
    try:
        bj.bootstrap((x,), statistic, n_resamples=10**7, progress=False)
    except KeyboardInterrupt:
        return time.perf_counter() - due
    raise RuntimeError("the run ended before it was interrupted")


def worst_delays() -> Iterator[tuple[str, float]]:
    """Interrupts each statistic at several moments, from its set-up to its resampling."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # ignored in background jobs
    x = np.random.default_rng(0).lognormal(size=SIZE)
    for statistic in ("mean", "mad", "trimmed_mean"):
        seconds = max(_seconds_to_stop(x, statistic, delay) for delay in (0.1, 0.4, 1, 2, 3))
        yield f"{statistic}, n = {SIZE:,}", seconds
