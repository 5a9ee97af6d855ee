"""Peak memory of large jobs, each in a process of its own."""

import multiprocessing
import resource
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import bootjack as bj
from bootjack.cli import main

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
    warnings.simplefilter("ignore", bj.BootjackWarning)
    bj.bootstrap((x,), **{"n_resamples": 999, "rng": 1, "progress": False} | options)


def _of_pairs(x: np.ndarray, statistic: Any) -> None:
    samples = (x[0] > 1 if statistic == "roc_auc" else x[0]), x[0] + x[1]
    assert bj.bootstrap(samples, statistic, paired=True, n_resamples=999, rng=1).compiled


def _of_clusters(x: np.ndarray) -> None:
    _interval(x, statistic="mean", clusters=np.arange(len(x)) % 1000, n_resamples=9999)


def _slope(x: np.ndarray, y: np.ndarray) -> float:
    return ((x - x.mean()) * (y - y.mean())).sum() / ((x - x.mean()) ** 2).sum()


def _command(rows: int, _: np.ndarray) -> None:
    pairs = np.random.default_rng(0).lognormal(size=(10_000, 2))
    block = "".join(f"site {i % 100},{x:.4f},{w:.2f}\n" for i, (x, w) in enumerate(pairs))
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "in.csv").open("w") as file:
            file.writelines(["site,x,w\n", *[block] * (rows // 10_000)])
        flags = ["--weights", "w", "--by", "site", "--output", f"{folder}/out.csv"]
        if main(["weighted-mean", f"{folder}/in.csv", *flags]):
            raise RuntimeError("the command failed")


def _curve_test(x: np.ndarray, **options: Any) -> None:
    bj.functional.anova(x, np.arange(len(x)) % 3, n_resamples=999, progress=False, **options)


def _bands(x: np.ndarray) -> None:
    bj.functional.pointwise(x[::2], x[1::2], n_resamples=999, progress=False)


def cases() -> Iterator[Case]:
    for statistic, joint in (("mean", False), ("median", False), ("mad", False), ("mad", True)):
        name = f"{statistic}{', joint=True' * joint}, n = {SIZE:,}, 999 resamples, BCa"
        yield Case(name, (SIZE,), partial(_interval, statistic=statistic, joint=joint), 300)
    for name, statistic in (("ROC AUC", "roc_auc"), ("a slope, written as a function", _slope)):
        work = partial(_of_pairs, statistic=statistic)
        yield Case(f"{name}, n = 1,000,000, 999 resamples, BCa", (2, 10**6), work, 300)
    yield Case(
        "mean, 1,000,000 rows in 1,000 clusters, 9,999 resamples, BCa", (10**6,), _of_clusters, 100
    )
    many = {"axis": 1, "n_resamples": 1999, "keep_distribution": False}
    for statistic in ("mean", "median"):
        name = f"{statistic}, a million series of 50, 1,999 resamples, BCa"
        yield Case(name, (10**6, 50), partial(_interval, statistic=statistic, **many), 500)
    for rows in (10**6, 10**7):
        yield Case(
            f"`bootjack weighted-mean --by`, {rows:,} rows of CSV",
            (1,),
            partial(_command, rows),
            rows / 5000,
        )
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
