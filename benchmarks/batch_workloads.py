"""Many series, ragged groups, users' compiled statistics, and the second level."""

import importlib.util
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import bootjack as bj
import numpy_twins
from engine_workloads import at_each_batch, beside_scipy, lognormal
from harness import Call, Workload
from peers import other_peers

OPTIONS = {"n_resamples": 1999, "rng": 1}


def of_rows(x: np.ndarray, statistic: str) -> Call:
    return partial(
        bj.bootstrap, (x,), statistic, axis=1, keep_distribution=False, progress=False, **OPTIONS
    )


def ragged_frame(groups: int) -> pd.DataFrame:
    source = np.random.default_rng(0)
    labels = source.permutation(np.repeat(np.arange(groups), source.integers(10, 201, groups)))
    return pd.DataFrame({"group": labels, "value": lognormal(len(labels))})


def of_groups(frame: pd.DataFrame) -> Call:
    return partial(
        bj.grouped,
        frame,
        "group",
        bj.bootstrap,
        x="value",
        statistic="median",
        progress=False,
        **OPTIONS,
    )


def scipy_by_blocks(x: np.ndarray, statistic: object, rows: int) -> None:
    for first in range(0, len(x), rows):
        stats.bootstrap((x[first : first + rows],), statistic, axis=1, batch=200, **OPTIONS)


def scipy_by_group(frame: pd.DataFrame) -> pd.Series:
    return frame.groupby("group").value.apply(
        lambda part: stats.bootstrap((part.to_numpy(),), np.median, **OPTIONS).confidence_interval
    )


def quartile_skew(x: np.ndarray, axis: int) -> np.ndarray:
    low, middle, high = np.quantile(x, [0.25, 0.5, 0.75], axis=axis)
    return (high + low - 2 * middle) / (high - low)


def _on_at_most(threads: int, call: Callable[..., object], workers: int) -> object:
    return call(workers=min(threads, workers))


def batches() -> Iterator[Workload]:
    x = lognormal(2000, 100)
    for name, target in (("mean", 40), ("median", 300)):
        function, ours = getattr(np, name), of_rows(x, name)
        settings = at_each_batch(
            partial(stats.bootstrap, (x,), function, axis=1, **OPTIONS), (5, 50)
        )
        settings["50 series a call"] = partial(scipy_by_blocks, x, function, 50)
        work = f"{name}, 2,000 series × 100 points, 1,999 resamples, BCa"
        others = other_peers(x, name, 1999, of_one_series=False)
        yield Workload(work, ours, "SciPy", settings, target, others=others)
        twin = numpy_twins.means if name == "mean" else numpy_twins.medians
        for threads in (1, 2):
            yield Workload(
                f"the same, on {threads} {'threads' if threads > 1 else 'thread'} each",
                partial(_on_at_most, threads, ours),
                "NumPy",
                {
                    f"{rows} series a block": partial(twin, x, 1999, rows, threads)
                    for rows in (16, 32, 64, 128, 250, 1000)
                },
                2 if name == "mean" else None,
            )
    frame = ragged_frame(10_000)
    yield Workload(
        "median, 10,000 groups of 10 to 200 points, the same",
        of_groups(frame),
        "SciPy",
        {"pandas groupby": partial(scipy_by_group, frame)},
        150,
    )
    one_thread = {"one thread": partial(of_groups(frame), workers=1)}
    yield Workload("the same", of_groups(frame), "bootjack", one_thread, 1.8)
    yield from _percentiles_of_series()
    yield from _groups_with_a_design()
    yield from _cython_statistic()
    compare = partial(bj.two_sample, lognormal(50), lognormal(50, seed=1), rng=1, progress=False)
    yield Workload(
        "two_sample, calibrated, 50 a sample, 1,999 × 250 resamples",
        partial(compare, method="calibrated"),
        "bootjack",
        {"250 plain calls": lambda: [compare() for _ in range(250)]},
        1,
    )


def _series_by_series(compare: Call, x: np.ndarray, y: np.ndarray) -> None:
    for pair in zip(x, y, strict=True):
        compare(*pair)


def _percentiles_of_series() -> Iterator[Workload]:
    x, y = lognormal(2, 500, 100)
    counts = np.random.default_rng(0).integers(1, 1000, 100)
    common = {"axis": -1, "keep_distribution": False, "progress": False, **OPTIONS}
    for kind, samples, options, target in (
        ("paired", (x, y), {"paired": True}, 2),
        ("counted", (x, y), {"counts": (counts, counts)}, 2),
        ("exact", (x, y), {"n_resamples": np.inf}, 2),
        ("exact, with ties", (x.round(), y.round()), {"n_resamples": np.inf}, 10),
    ):
        compare = partial(bj.compare_percentiles, **common | options)
        yield Workload(
            f"compare_percentiles, {kind}, 500 series × 100 points",
            partial(compare, *samples),
            "bootjack",
            {"a call for each series": partial(_series_by_series, compare, *samples)},
            target,
        )


def _group_by_group(frame: pd.DataFrame, keyword: str) -> None:
    for _, part in frame.groupby("group"):
        design = {keyword: part[keyword].to_numpy()}
        bj.bootstrap((part.value.to_numpy(),), "mean", **design, **OPTIONS)


def _groups_with_a_design() -> Iterator[Workload]:
    frame, source = ragged_frame(1000), np.random.default_rng(1)
    for keyword, most in (("strata", 3), ("clusters", 20), ("counts", 5)):
        frame = frame.assign(**{keyword: source.integers(1, most + 1, len(frame))})
        yield Workload(
            f"mean, 1,000 groups with {keyword}, 1,999 resamples, BCa",
            partial(of_groups(frame), statistic="mean", **{keyword: keyword}),
            "bootjack",
            {"pandas groupby": partial(_group_by_group, frame, keyword)},
            3,
        )


def _cython_statistic() -> Iterator[Workload]:
    if importlib.util.find_spec("Cython") is None:
        print("Skipped: the manual's example needs Cython.")
        return
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(Path(__file__).parents[1] / "docs" / "examples", folder, dirs_exist_ok=True)
        command = [sys.executable, "setup.py", "build_ext", "--inplace"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        sys.path.append(folder)
        ours = bj.statistics.compiled("quartile_skew:quartile_skew")
    work = "the manual's Cython statistic, n = 1,000, 1,999 resamples, BCa"
    yield beside_scipy(
        work, (lognormal(1000),), ours, quartile_skew, 5, (25, 100, 400), n_resamples=1999
    )


def tenfold() -> Iterator[tuple[str, Call, Call]]:
    for name in ("mean", "median"):
        calls = (of_rows(lognormal(rows, 100), name) for rows in (2000, 20_000))
        yield f"{name}, 2,000 and 20,000 series", *calls
    yield "median, 10,000 and 100,000 groups", *(of_groups(ragged_frame(n)) for n in (10**4, 10**5))
