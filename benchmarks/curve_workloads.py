"""Tests for curves, beside fdANOVA and beside matrix products in NumPy."""

import importlib.util
from collections.abc import Iterator
from functools import partial

import numpy as np

import bootjack as bj
from harness import Workload

SIZES, RESAMPLES = (15, 15, 5), 10_000
LABELS = np.repeat([1, 2, 3], SIZES)
RNG = np.random.Generator(np.random.SFC64(0))
NAMES = {"L2b": "L2", "Fb": "F", "Fmaxb": "Fmax"}


def curves(points: int = 365) -> np.ndarray:
    return np.random.default_rng(0).normal(size=(len(LABELS), points)).cumsum(axis=1)


def ours(x: np.ndarray, test: str, count: int = RESAMPLES, workers: int = 2) -> object:
    return bj.functional.anova(
        x, LABELS, test=test, method="bootstrap", n_resamples=count, rng=1, workers=workers
    )


def in_numpy(x: np.ndarray, test: str, batch: int) -> np.ndarray:
    """Counts times the Gram matrix for L2 and F, and times the residuals for Fmax."""
    n, sizes = len(x), np.array(SIZES)
    residuals = x - np.array([x[group == LABELS].mean(0) for group in (1, 2, 3)])[LABELS - 1]
    gram, found = residuals @ residuals.T, []
    same = np.equal.outer(LABELS, LABELS) / sizes[LABELS - 1]
    for _ in range(RESAMPLES // batch):
        offsets = n * np.arange(batch)[:, None]
        if test == "Fmax":
            cells = RNG.integers(n, size=(batch, n)) + offsets + batch * n * (LABELS - 1)
            counts = np.bincount(cells.ravel(), minlength=3 * batch * n).reshape(3, batch, n) * 1.0
            sums = counts @ residuals
            of_means = np.einsum("g,gbt,gbt->bt", 1 / sizes, sums, sums)
            within = counts.sum(0) @ residuals**2 - of_means
            found.append(((of_means - sums.sum(0) ** 2 / n) / within).max(1))
            continue
        drawn = [
            end - RNG.integers(1, size + 1, (batch, size))
            for size, end in zip(sizes, sizes.cumsum(), strict=True)
        ]
        counts = (
            np.bincount((np.hstack(drawn) + offsets).ravel(), minlength=batch * n).reshape(batch, n)
            * 1.0
        )
        between = np.einsum("bi,bi->b", counts @ (gram * (same - 1 / n)), counts)
        if test == "F":
            between /= counts @ gram.diagonal() - np.einsum(
                "bi,bi->b", counts @ (gram * same), counts
            )
        found.append(between)
    return np.concatenate(found)


def against_numpy() -> Iterator[Workload]:
    x = curves()
    for test in NAMES.values():
        yield Workload(
            f"{test} bootstrap, 35 curves × 365 points, 10,000 resamples",
            partial(ours, x, test),
            "NumPy",
            {f"batch={size}": partial(in_numpy, x, test, size) for size in (50, 500, 2000, 10_000)},
            1,
        )
    yield Workload(
        "F bootstrap, 35 curves × 36,500 points, 5,000,000 resamples",
        partial(ours, curves(36_500), "F", 5_000_000),
        "bootjack",
        {"365 points": partial(ours, x, "F", 5_000_000)},
        0.8,  # as fast, but for one pass over the data and the noise of the timing
    )


def against_fdanova() -> Iterator[Workload]:
    if importlib.util.find_spec("rpy2") is not None:
        from rpy2 import robjects
    if (
        importlib.util.find_spec("rpy2") is None
        or not robjects.r('system.file(package = "fdANOVA")')[0]
    ):
        print("Skipped: this comparison needs R with fdANOVA, and rpy2.")
        return
    x = curves()
    robjects.globalenv["x"] = robjects.r.matrix(robjects.FloatVector(x.ravel()), ncol=len(x))
    robjects.globalenv["g"] = robjects.IntVector(LABELS.tolist())
    robjects.r("suppressMessages(library(fdANOVA))")
    for name, target in (("L2b", 300), ("Fb", 1000), ("Fmaxb", 500)):
        yield Workload(
            f"fanova_tests, {name}, 35 curves × 365 points, 10,000 resamples",
            lambda workers, name=name: bj.r.fanova_tests(
                x.T, LABELS, name, rng=bj.r.RNG(1), workers=workers
            ),
            "fdANOVA",
            {
                cores: partial(robjects.r, f"set.seed(1); fanova.tests(x, g, '{name}'{more}); NULL")
                for cores, more in {"one core": "", "two cores": ", parallel = TRUE"}.items()
            },
            target,
        )
