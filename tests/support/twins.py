"""Plain versions of the compiled statistics, and tools to compare distributions."""

import itertools
import math
import sys
import warnings
from functools import partial

import numpy as np
import pytest
from scipy import optimize, stats

import bootjack as bj
from bootjack import _core
from bootjack import statistics as st

# Seeds are fixed, so a test either always passes or never does. A correct sampler fails at this
# level for about one seed in 100,000.
SIGNIFICANCE = 1e-5

degenerate_is_fine = pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")


def lognormal(*shape, seed=0):
    return np.random.default_rng(seed).lognormal(size=shape)


def mad(x, axis=-1):
    return 1.4826 * np.median(np.abs(x - np.median(x, axis=axis, keepdims=True)), axis=axis)


def huber(x, k=1.5):
    """Proposal 2 by two nested bracketing searches."""
    if mad(x) == 0:
        return np.median(x)
    outside = 2 * stats.norm.sf(k)
    target = (len(x) - 1) * (1 - outside + k * k * outside - 2 * k * stats.norm.pdf(k))

    def location(scale):
        balance = lambda m: np.clip((x - m) / scale, -k, k).sum()  # noqa: E731
        return optimize.brentq(balance, x.min(), x.max(), xtol=1e-14)

    def excess(scale):
        return (np.clip((x - location(scale)) / scale, -k, k) ** 2).sum() - target

    return location(optimize.brentq(excess, 1e-3 * mad(x), 1e3 * np.ptp(x), xtol=1e-14))


def _undefined_if_constant(function):
    return lambda *columns: np.nan if min(map(np.ptp, columns)) == 0 else function(*columns)


ONE_SAMPLE = {
    "mean": (st.mean(), np.mean),
    "sum": (st.sum(), np.sum),
    "var": (st.var(), partial(np.var, ddof=1)),
    "var0": (st.var(ddof=0), np.var),
    "std": (st.std(), partial(np.std, ddof=1)),
    "skewness": (st.skewness(), _undefined_if_constant(stats.skew)),
    "skewness-unbiased": (
        st.skewness(bias=False),
        _undefined_if_constant(partial(stats.skew, bias=False)),
    ),
    "kurtosis": (st.kurtosis(), _undefined_if_constant(stats.kurtosis)),
    "kurtosis-pearson-unbiased": (
        st.kurtosis(fisher=False, bias=False),
        _undefined_if_constant(partial(stats.kurtosis, fisher=False, bias=False)),
    ),
    "coefficient_of_variation": (st.coefficient_of_variation(), partial(stats.variation, ddof=1)),
    "geometric_mean": (st.geometric_mean(), stats.gmean),
    "median": (st.median(), np.median),
    "quantile": (st.quantile(0.9), partial(np.quantile, q=0.9)),
    "iqr": (st.iqr(), lambda x: np.subtract(*np.quantile(x, [0.75, 0.25]))),
    "mad": (st.mad(), mad),
    "trimmed_mean": (st.trimmed_mean(0.2), partial(stats.trim_mean, proportiontocut=0.2)),
    "huber": (st.huber(), huber),
}
OF_PAIRS = {
    "weighted_mean": (st.weighted_mean(), lambda x, w: np.average(x, weights=w)),
    "ratio_of_means": (st.ratio_of_means(), lambda x, y: x.mean() / y.mean()),
    "correlation": (st.correlation(), _undefined_if_constant(lambda x, y: np.corrcoef(x, y)[0, 1])),
    "covariance": (st.covariance(), lambda x, y: np.cov(x, y)[0, 1]),
    "difference_of_mads": (st.difference("mad"), lambda x, y: mad(x) - mad(y)),
}


def _shaped_like(bounds, sample):
    return _core.Batch([((), bounds)] * (sample + 1), _core.Independent())


def draw_counts(bounds, *, sample, **options):
    return _core.testing.draw_counts(_shaped_like(bounds, sample), sample=sample, **options)


def draw_indices(bounds, *, sample, **options):
    return _core.draw_rows(_shaped_like(bounds, sample), **options)[sample]


def kernel_resamples(size, *, seed, count, sample=0, bounds=None):
    """The indices of the resamples that compiled statistics see with joint=True."""
    counts = draw_counts(bounds or [0, size], seed=seed, sample=sample, count=count)
    return [np.repeat(np.arange(size), row) for row in counts]


def replicates(data, statistic, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bj.BootjackWarning)
        return bj.bootstrap(data, statistic, method="percentile", **options).bootstrap_distribution


def enumerate_resamples(size):
    """Every distinct resample, with its probability."""
    for indices in itertools.combinations_with_replacement(range(size), size):
        repeats = math.prod(map(math.factorial, np.bincount(indices)))
        yield list(indices), math.factorial(size) / repeats / size**size


def fit_pvalue(observed, probabilities):
    """Pearson's test, with the cells that expect few pooled."""
    observed = np.asarray(observed, float)
    expected = np.asarray(probabilities) * observed.sum()
    rare = expected < 10
    if rare.any():
        observed = np.append(observed[~rare], observed[rare].sum())
        expected = np.append(expected[~rare], max(expected[rare].sum(), 1e-9))
    chi2 = ((observed - expected) ** 2 / expected).sum()
    return stats.chi2.sf(chi2, len(observed) - 1) if len(observed) > 1 else 1.0


def python_calls(work):
    """How many functions, of Python or C, are called from Python once the caches are warm."""
    events, earlier = [], sys.getprofile()
    work()
    sys.setprofile(lambda frame, event, argument: events.append(event))
    try:
        work()
    finally:
        sys.setprofile(earlier)
    return events.count("call") + events.count("c_call")
