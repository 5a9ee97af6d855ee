"""`bootstrap` and `two_sample` beside `scipy.stats.bootstrap`, on lognormal data."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import bootjack as bj
from harness import Call, Workload
from peers import other_peers


def lognormal(*shape: int, seed: int = 0) -> np.ndarray:
    return np.random.default_rng(seed).lognormal(size=shape)


def at_each_batch(call: Callable[..., object], batches: Sequence[int | None]) -> dict[str, Call]:
    return {f"batch={batch}": partial(call, batch=batch) for batch in batches}


def beside_scipy(
    name: str,
    data: tuple[np.ndarray, ...],
    ours: Any,
    theirs: Callable[..., Any],
    target: float | None = None,
    batches: Sequence[int | None] = (25, 100, 400, 1600, None),
    **options: Any,
) -> Workload:
    return Workload(
        name,
        partial(bj.bootstrap, data, ours, rng=1, progress=False, **options),
        "SciPy",
        at_each_batch(partial(stats.bootstrap, data, theirs, rng=1, **options), batches),
        target,
    )


def four_measures(x: np.ndarray, y: np.ndarray, axis: int) -> np.ndarray:
    """SciPy's best case: one resampling for all measures, and one median for two of them."""

    def measures(sample: np.ndarray) -> np.ndarray:
        median = np.median(sample, axis=axis, keepdims=True)
        mad = 1.4826 * np.median(np.abs(sample - median), axis=axis)
        return np.stack([sample.mean(axis), median.squeeze(axis), sample.std(axis, ddof=1), mad])

    return measures(x) - measures(y)


def huber(x: np.ndarray, axis: int, k: float = 1.5) -> np.ndarray:
    """Proposal 2 by the usual iteration, to a looser tolerance than bootjack's."""
    location = np.median(x, axis, keepdims=True)
    scale = 1.4826 * np.median(np.abs(x - location), axis, keepdims=True)
    while True:
        clipped = np.clip(x - location, -k * scale, k * scale)
        step = clipped.mean(axis, keepdims=True)
        location = location + step
        scale = np.sqrt((clipped**2).sum(axis, keepdims=True) / (x.shape[axis] - 1) / 0.7785)
        if (np.abs(step) < 1e-6 * scale).all():
            return location.squeeze(axis)


def headline() -> Iterator[Workload]:
    x, y = lognormal(1000), lognormal(1000, seed=1)
    for name, target in (("mean", 15), ("median", 150)):
        function, work = getattr(np, name), f"{name}, n = 1,000, 9,999 resamples, BCa"
        workload = beside_scipy(work, (x,), function, function, target)
        yield replace(workload, aim=2 * target, others=other_peers(x, name, 9999))
    for name in ("mean", "median"):
        function, work = getattr(np, name), f"{name}, n = 20, 999 resamples, BCa"
        workload = beside_scipy(work, (x[:20],), function, function, 5, (None,), n_resamples=999)
        yield replace(workload, others=other_peers(x[:20], name, 999))
    yield beside_scipy(
        "median, n = 100,000, 999 resamples, percentile",
        (lognormal(100_000),),
        np.median,
        np.median,
        500,
        batches=(1, 4, 16, 64),
        n_resamples=999,
        method="percentile",
    )
    yield Workload(
        "two_sample, four measures, 1,000 a sample, 1,999 resamples, BCa",
        partial(bj.two_sample, x, y, rng=1, progress=False),
        "SciPy",
        at_each_batch(
            partial(stats.bootstrap, (x, y), four_measures, n_resamples=1999, rng=1),
            (25, 100, 400, None),
        ),
        60,
        120,
    )


def each_statistic() -> Iterator[Workload]:
    x, y = lognormal(1000), lognormal(1000, seed=1)
    one_sample = {
        "sum": np.sum,
        "var": partial(np.var, ddof=1),
        "huber": huber,
        "quantile": partial(np.quantile, q=0.9),
        "std": partial(np.std, ddof=1),
        "iqr": stats.iqr,
        "mad": stats.median_abs_deviation,
        "trimmed_mean": partial(stats.trim_mean, proportiontocut=0.1),
        "skewness": stats.skew,
        "kurtosis": stats.kurtosis,
    }
    of_pairs = {
        "weighted_mean": lambda x, w, axis: (x * w).sum(axis) / w.sum(axis),
        "ratio_of_means": lambda x, y, axis: x.mean(axis) / y.mean(axis),
        "correlation": lambda x, y, axis: stats.pearsonr(x, y, axis=axis).statistic,
    }
    for name, theirs in (one_sample | of_pairs).items():
        yield beside_scipy(
            f"{name}, n = 1,000, 1,999 resamples, BCa",
            (x, y) if name in of_pairs else (x,),
            bj.statistics.quantile(0.9) if name == "quantile" else name,
            theirs,
            10,
            batches=(25, 100, 400),
            n_resamples=1999,
            paired=name in of_pairs,
        )
