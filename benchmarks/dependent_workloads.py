"""Blocks beside the arch package, and clusters beside a NumPy twin that aggregates first."""

import importlib.util
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import signal, stats

import bootjack as bj
from harness import Workload

N_RESAMPLES = 9999


def with_arch(x: np.ndarray, statistic: Any) -> np.ndarray:
    from arch.bootstrap import StationaryBootstrap, optimal_block_length

    length = optimal_block_length(x)["stationary"].iloc[0]
    return StationaryBootstrap(length, x, seed=1).conf_int(statistic, N_RESAMPLES, "percentile")


def aggregated(x: np.ndarray, labels: np.ndarray, batch: int) -> np.ndarray:
    """The BCa interval of a mean, for labels that already count from 0."""
    sums, sizes, rng = np.bincount(labels, x), np.bincount(labels), np.random.default_rng(1)
    estimate, parts = sums.sum() / len(x), []
    for done in range(0, N_RESAMPLES, batch):
        drawn = rng.integers(len(sums), size=(min(batch, N_RESAMPLES - done), len(sums)))
        parts.append(sums[drawn].sum(axis=1) / sizes[drawn].sum(axis=1))
    replicates, left_out = np.concatenate(parts), (sums.sum() - sums) / (len(x) - sizes)
    acceleration = -stats.skew(left_out) / 6 / np.sqrt(len(sums))
    bias = stats.norm.ppf(np.mean(replicates < estimate))
    z = bias + stats.norm.ppf([0.025, 0.975])
    return np.quantile(replicates, stats.norm.cdf(bias + z / (1 - acceleration * z)))


def workloads() -> Iterator[Workload]:
    rng, ours = np.random.default_rng(0), partial(bj.bootstrap, rng=1, progress=False)
    x = signal.lfilter([1], [1, -0.5], rng.normal(size=1000))
    for statistic, target in ((np.mean, 50), (np.median, 100)):
        if importlib.util.find_spec("arch"):
            yield Workload(
                f"Stationary blocks, {statistic.__name__} of AR(1), n = 1,000, percentile",
                partial(ours, (x,), statistic, blocks="stationary", method="percentile"),
                "arch",
                {"": partial(with_arch, x, statistic)},
                target,
            )
    labels = rng.integers(1000, size=10**6)
    x = rng.lognormal(size=10**6) + rng.normal(size=1000)[labels]
    yield Workload(
        "Mean of 1,000,000 rows in 1,000 clusters, BCa",
        partial(ours, (x,), "mean", clusters=labels),
        "NumPy",
        {f"batch={batch}": partial(aggregated, x, labels, batch) for batch in (30, 300, 3000)},
        5,
        others={
            "NumPy, coding any labels": lambda: aggregated(
                x, np.unique(labels, return_inverse=True)[1], 300
            )
        },
    )
