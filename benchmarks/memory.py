"""Peak memory of large jobs, each in a process of its own."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import bootjack as bj

SIZE = 2_000_000


class Case(NamedTuple):
    name: str
    shape: tuple[int, ...]
    work: Callable[[np.ndarray], object]
    target: float  # in megabytes beyond the data


def _peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def _interval(x: np.ndarray, **options: Any) -> None:
    bj.bootstrap((x,), n_resamples=999, rng=1, progress=False, **options)


def _curve_test(x: np.ndarray, **options: Any) -> None:
    bj.functional.anova(x, np.arange(len(x)) % 3, n_resamples=999, progress=False, **options)


def _bands(x: np.ndarray) -> None:
    bj.functional.pointwise(x[::2], x[1::2], n_resamples=999, progress=False)


def cases() -> Iterator[Case]:
    for statistic, joint in (("mean", False), ("median", False), ("mad", False), ("mad", True)):
        name = f"{statistic}{', joint=True' * joint}, n = {SIZE:,}, 999 resamples, BCa"
        yield Case(name, (SIZE,), partial(_interval, statistic=statistic, joint=joint), 300)
    for n, points in ((100, 100_000), (20_000, 50)):
        works = {
            "F-type bootstrap": partial(_curve_test, method="bootstrap"),
            "Fmax permutation": partial(_curve_test, test="Fmax", method="permutation"),
            "pointwise bands": _bands,
        }
        # Three times the data plus 200 MB, with the data themselves counted in.
        target = 2 * 8 * n * points / 1e6 + 200
        for name, work in works.items():
            yield Case(
                f"{name}, {n:,} curves × {points:,} points, 999 resamples",
                (n, points),
                work,
                target,
            )


def _measure(case: Case) -> tuple[float, float]:
    x = np.random.default_rng(0).lognormal(size=case.shape)
    before, started = _peak_megabytes(), time.perf_counter()
    case.work(x)
    return time.perf_counter() - started, _peak_megabytes() - before


def measure(case: Case) -> tuple[float, float]:
    """Its seconds, and its megabytes beyond the data."""
    # A child inherits its parent's peak, so these come from a server that has done nothing.
    with multiprocessing.get_context("forkserver").Pool(1) as pool:
        return pool.apply(_measure, (case,))
