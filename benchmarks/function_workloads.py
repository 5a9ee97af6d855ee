"""Users' own functions, given unchanged to bootjack and to SciPy."""

import importlib.util
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import stats
from sklearn import metrics

import bootjack as bj
from engine_workloads import beside_scipy, lognormal
from harness import Workload


def difference_of_means(a, b, axis):
    return np.mean(a, axis=axis) - np.mean(b, axis=axis)


def difference_of_medians(a, b, axis):
    return np.median(a, axis=axis) - np.median(b, axis=axis)


def rmse(truth, prediction):
    return np.sqrt(np.mean((truth - prediction) ** 2))


def cohens_d(a, b):
    squares = (len(a) - 1) * a.var(ddof=1) + (len(b) - 1) * b.var(ddof=1)
    return (a.mean() - b.mean()) / np.sqrt(squares / (len(a) + len(b) - 2))


def least_squares(y, *predictors):
    design = np.column_stack([np.ones(len(y)), *predictors])
    return np.linalg.lstsq(design, y, rcond=None)[0]


def largest_step(x, axis):
    return np.diff(x, axis=axis).max(axis)


def _unchanged(name, function, data, target, **options) -> Workload:
    options.setdefault("batches", (25, 100, 400))
    return beside_scipy(name, data, function, function, target, **options)


def _beside_rapidstats(workload: Workload, method: str, truth, other) -> Iterator[Workload]:
    yield workload
    if importlib.util.find_spec("rapidstats"):
        import rapidstats

        # Without chunks, version 0.4 crashes on this many resamples.
        resampler = rapidstats.Bootstrap(iterations=9999, method="BCa", seed=1, chunksize=256)
        if method == "f1":  # it has no F1 alone
            call = partial(resampler.confusion_matrix, truth, other)
        else:
            call = partial(resampler.roc_auc, truth, other)
        yield replace(workload, peer="rapidstats", peer_settings={"BCa": call}, target=10)


def compiled_functions() -> Iterator[Workload]:
    """With n = 1,000, 9,999 resamples and BCa."""
    x, y = lognormal(1000), lognormal(1000, seed=1)
    truth = x + y > 2.5
    slow = {"paired": True, "batches": (100,)}
    yield _unchanged("difference of means, with `axis`", difference_of_means, (x, y), 15)
    yield _unchanged("RMSE", rmse, (x, y), 40, paired=True)
    yield _unchanged("Cohen's d", cohens_d, (x, y), 40)
    yield _unchanged("coefficient of variation", lambda a: a.std() / a.mean(), (x,), 40)
    yield _unchanged("difference of medians, with `axis`", difference_of_medians, (x, y), 200)
    yield _unchanged("a lambda around `np.percentile`", lambda a: np.percentile(a, 90), (x,), 200)
    yield _unchanged(
        "the same, with `axis`", lambda a, axis: np.percentile(a, 90, axis=axis), (x,), 200
    )
    yield _unchanged(
        "`spearmanr`", lambda a, b: stats.spearmanr(a, b).statistic, (x, x + y), 150, **slow
    )
    auc = _unchanged("`roc_auc_score`", metrics.roc_auc_score, (truth, x), 1000, **slow)
    yield from _beside_rapidstats(auc, "roc_auc", truth, x)
    f1 = _unchanged("`f1_score`", metrics.f1_score, (truth, x > 1), 1000, **slow)
    yield from _beside_rapidstats(f1, "f1", truth, x > 1)
    yield beside_scipy(
        "`linear_regression`, 5 predictors; the peer calls `lstsq`",
        tuple(lognormal(6, 1000)),
        bj.statistics.linear_regression(),
        least_squares,
        50,
        **slow,
    )
    yield _unchanged("a function without a compiled form, with `axis`", largest_step, (x,), 1)
    for name, function, data in (
        ("the same", largest_step, (x,)),
        ("difference of means, with `axis`, n = 20", difference_of_means, (x[:20], y[:20])),
    ):
        run = partial(bj.bootstrap, data, function, method="BCa", rng=1, progress=False)
        # Looking for a compiled form must cost no more than the noise.
        yield Workload(name, run, "bootjack", {"compile=False": partial(run, compile=False)}, 0.9)
