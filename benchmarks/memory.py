"""Peak memory of BCa intervals on large samples, each in a process of its own."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Iterator

import numpy as np

import bootjack as bj

SIZE = 2_000_000
RESAMPLES = 999
TARGET_MEGABYTES = 300


def _peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def _measure(statistic: str, joint: bool) -> tuple[float, float]:
    x = np.random.default_rng(0).lognormal(size=SIZE)
    before, started = _peak_megabytes(), time.perf_counter()
    bj.bootstrap((x,), statistic, n_resamples=RESAMPLES, joint=joint, rng=1, progress=False)
    return time.perf_counter() - started, _peak_megabytes() - before


def large_samples() -> Iterator[tuple[str, float, float]]:
    """The name of each case, its seconds, and its megabytes beyond the data."""
    for statistic, joint in (("mean", False), ("median", False), ("mad", False), ("mad", True)):
        # A child inherits its parent's peak, so these come from a server that has done nothing.
        with multiprocessing.get_context("forkserver").Pool(1) as pool:
            seconds, megabytes = pool.apply(_measure, (statistic, joint))
        name = f"{statistic}{', joint=True' * joint}, n = {SIZE:,}, {RESAMPLES} resamples, BCa"
        yield name, seconds, megabytes
