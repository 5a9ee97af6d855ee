"""Permutation tests of statistics that are written as functions."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import stats

import bootjack as bj
from engine_workloads import at_each_batch, lognormal
from harness import Workload


def means(x: np.ndarray, y: np.ndarray, axis: int) -> np.ndarray:
    return np.mean(x, axis=axis) - np.mean(y, axis=axis)


def medians(x: np.ndarray, y: np.ndarray, axis: int) -> np.ndarray:
    return np.median(x, axis=axis) - np.median(y, axis=axis)


def correlation(x: np.ndarray, y: np.ndarray, axis: int) -> np.ndarray:
    return stats.pearsonr(x, y, axis=axis).statistic


def permutations() -> Iterator[Workload]:
    data = lognormal(1000), lognormal(1000, seed=1)
    for name, statistic, kind, target in (
        ("a difference of means", means, "independent", 30),
        ("a difference of medians", medians, "independent", 100),
        ("a difference of means, within pairs", means, "samples", None),
        ("a correlation", correlation, "pairings", None),
    ):
        options = {"permutation_type": kind, "rng": 1}
        peer = partial(stats.permutation_test, data, statistic, **options)
        yield Workload(
            f"Permutation test of {name}, 1,000 + 1,000 values",
            partial(bj.permutation_test, data, statistic, **options),
            "SciPy",
            at_each_batch(peer, (25, 100, 400, None)),
            target,
        )
