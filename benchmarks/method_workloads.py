"""The published methods on their papers' workloads."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import stats

import bootjack as bj
from engine_workloads import at_each_batch, lognormal
from harness import Workload

LEVELS = (0.1, 0.25, 0.5, 0.75, 0.9)
SITES, IONS, MOST_SAMPLES, RESAMPLES = 222, 9, 147, 200


def percentile_differences(x: np.ndarray, y: np.ndarray, axis: int) -> np.ndarray:
    of = partial(np.quantile, q=LEVELS, axis=axis, method="averaged_inverted_cdf")
    return of(x) - of(y)


def percentiles() -> Iterator[Workload]:
    trees = [bj.datasets.crown_density(state) for state in ("AL", "NC")]
    options = {"n_resamples": 5000, "method": "percentile", "confidence_level": 0.98, "rng": 1}
    yield Workload(
        "compare_percentiles, crown densities, 5,000 resamples",
        partial(bj.compare_percentiles, *trees, confidence_level=0.9, rng=1),
        "SciPy",
        at_each_batch(
            partial(stats.bootstrap, trees, percentile_differences, **options), (25, 100, 400, None)
        ),
        100,
    )
    # Both totals are round, so that each percentile averages two order statistics at either size.
    values, counts = bj.datasets.crown_density_counts("AL")
    of_x, of_y = np.random.default_rng(0).multinomial(1000, counts / counts.sum(), size=2)
    compare = partial(bj.compare_percentiles, values, values, rng=1)
    yield Workload(
        "compare_percentiles, tables of a billion counts",
        partial(compare, counts=(of_x * 10**6, of_y * 10**6)),
        "bootjack",
        {"a thousand counts": partial(compare, counts=(of_x, of_y))},
        0.9,  # as fast, to within the noise of the timing
    )
    rate = partial(bj.bootstrap, ([0, 1],), "mean", rng=1, progress=False)
    trials = np.repeat([0.0, 1.0], [96_900, 3_100])
    yield Workload(
        "a rate from a table of a billion trials, 9,999 resamples, BCa",
        partial(rate, counts=[969_000_000, 31_000_000]),
        "bootjack",
        {
            "100,000 trials, a row each": partial(
                bj.bootstrap, (trials,), "mean", rng=1, progress=False
            )
        },
        10,
    )


def weighted_average(x: np.ndarray, w: np.ndarray, axis: int) -> np.ndarray:
    return (x * w).sum(axis) / w.sum(axis)


def by_index(x: np.ndarray, w: np.ndarray, indices: np.ndarray, axis: int) -> np.ndarray:
    """Gathers the weights once for all ions."""
    weights = w[indices]
    return (x[:, indices] * weights).sum(axis) / weights.sum(axis)


def weighted_means() -> Iterator[Workload]:
    sizes = np.random.default_rng(0).integers(45, MOST_SAMPLES + 1, SITES)
    x, w = lognormal(SITES, IONS, MOST_SAMPLES), lognormal(SITES, 1, MOST_SAMPLES, seed=1)
    w[np.arange(MOST_SAMPLES) >= sizes[:, None, None]] = np.nan
    options = {"n_resamples": RESAMPLES, "method": "percentile", "axis": -1, "rng": 1}

    def site_by_site(as_indices: bool) -> None:
        for site, size in enumerate(sizes):
            pair = x[site, :, :size], w[site, 0, :size]
            if as_indices:
                stats.bootstrap((np.arange(size),), partial(by_index, *pair), **options)
            else:
                stats.bootstrap(pair, weighted_average, paired=True, **options)

    ours = {"method": "bootstrap", "interval": "percentile", "nan_policy": "omit"}
    yield Workload(
        "weighted_mean, 222 sites × 9 ions, 45 to 147 samples, 200 resamples",
        partial(bj.weighted_mean, x, w, **options | ours),
        "SciPy",
        {
            "pairs, by site": partial(site_by_site, False),
            "indices, by site": partial(site_by_site, True),
        },
        15,
    )


def published_methods() -> Iterator[Workload]:
    yield from percentiles()
    yield from weighted_means()
