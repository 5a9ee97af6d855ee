"""The shortcuts have the bootstrap's distribution: by enumeration, brute force and theory."""

from collections import Counter

import numpy as np
import pytest
from scipy import stats

from bootjack import statistics as st
from bootjack._engine.statistics.catalogue import QUANTILE_METHODS
from twins import (
    ONE_SAMPLE,
    SIGNIFICANCE,
    draw_counts,
    enumerate_resamples,
    fit_pvalue,
    lognormal,
    mad,
    replicates,
)


def assert_has_enumerated_distribution(x, statistic, twin, **options):
    def key(value):
        return tuple(np.round(np.atleast_1d(value), 8).tolist())

    exact = Counter()
    for indices, probability in enumerate_resamples(len(x)):
        exact[key(twin(x[indices]))] += probability
    values = np.atleast_2d(replicates((x,), statistic, n_resamples=60_000, rng=1, **options))
    distinct, counts = np.unique(values.round(8), axis=1, return_counts=True)
    found = dict(zip(map(key, distinct.T), counts, strict=True))
    assert set(found) <= set(exact)
    assert fit_pvalue([found.get(k, 0) for k in exact], list(exact.values())) > SIGNIFICANCE


@pytest.mark.parametrize("joint", [False, True])
@pytest.mark.parametrize(
    "x", [lognormal(2), lognormal(5), lognormal(6), np.array([1.0, 1, 2, 5, 5, 9])]
)
@pytest.mark.parametrize(
    "name", ["mean", "std", "median", "quantile", "iqr", "mad", "trimmed_mean"]
)
def test_full_enumeration(name, x, joint):
    assert_has_enumerated_distribution(x, *ONE_SAMPLE[name], joint=joint)


@pytest.mark.parametrize("method", QUANTILE_METHODS)
@pytest.mark.recent_peer
def test_several_quantiles_have_their_joint_distribution(method):
    q = [0.8, 0.2, 0.5]
    twin = lambda x: np.quantile(x, q, method=method)  # noqa: E731
    assert_has_enumerated_distribution(lognormal(5), st.quantile(q, method=method), twin)


def test_median_and_mad_have_their_joint_distribution():
    twin = lambda x: [np.median(x), mad(x)]  # noqa: E731
    assert_has_enumerated_distribution(lognormal(6), ["median", "mad"], twin)


@pytest.mark.parametrize("size", [63, 64, 500])
@pytest.mark.parametrize("name", ["mean", "std", "median", "iqr", "mad"])
def test_against_brute_force(name, size):
    x = lognormal(size)
    resamples = x[np.random.default_rng(2).integers(size, size=(10_000, size))]
    twin = {"iqr": stats.iqr}.get(name, ONE_SAMPLE[name][1])
    found = replicates((x,), name, n_resamples=100_000, rng=1)
    assert stats.ks_2samp(found.round(9), twin(resamples, axis=-1).round(9)).pvalue > SIGNIFICANCE


@pytest.mark.parametrize("decimals", [1, 9])
@pytest.mark.parametrize("size", [4001, 4002])
def test_the_shortcut_for_the_mad_of_large_samples(size, decimals):
    x = lognormal(size).round(decimals)
    short, counted = (
        replicates((x,), ["median", "mad"], n_resamples=50_000, joint=joint, rng=1)
        for joint in (False, True)
    )
    assert not np.array_equal(short, counted)
    for weights in ([0, 1], [1, 1], [1, -1]):
        assert stats.ks_2samp(weights @ short, weights @ counted).pvalue > SIGNIFICANCE


@pytest.mark.parametrize(("size", "rank"), [(101, 50), (100_001, 50_000), (100_001, 3)])
def test_an_order_statistic_has_its_binomial_distribution(size, rank):
    statistic = st.quantile((rank + 0.5) / size, method="inverted_cdf")
    found = replicates((np.arange(size),), statistic, n_resamples=200_000, rng=1).astype(int)
    at_most = stats.binom.sf(rank, size, np.arange(size + 1) / size)
    assert fit_pvalue(np.bincount(found, minlength=size), np.diff(at_most)) > SIGNIFICANCE


@pytest.mark.parametrize("bounds", [[0, 5], [0, 64], [0, 1001], [0, 70_000], [0, 1, 71, 74, 300]])
def test_counts_are_multinomial_in_each_stratum(bounds):
    counts = draw_counts(bounds, seed=1, sample=0, count=min(200_000, 2 * 10**7 // bounds[-1]))
    for part in np.split(counts, bounds[1:-1], axis=1):
        size = part.shape[1]
        assert (part.sum(axis=1) == size).all()
        assert fit_pvalue(part.sum(axis=0), np.full(size, 1 / size)) > SIGNIFICANCE
        expected = stats.binom.pmf(np.arange(256), size, 1 / size)
        assert fit_pvalue(np.bincount(part.ravel(), minlength=256), expected) > SIGNIFICANCE
        half = size // 2
        expected = stats.binom.pmf(np.arange(size + 1), size, half / size)
        in_half = part[:, :half].sum(axis=1, dtype=np.int64)
        assert fit_pvalue(np.bincount(in_half, minlength=size + 1), expected) > SIGNIFICANCE


def test_replicates_that_share_a_block_are_independent():
    values = replicates((lognormal(200),), "mean", n_resamples=16 * 20_000, rng=1).reshape(-1, 16)
    for series in (values, (values - values.mean()) ** 2):
        correlations = np.corrcoef(series.T)[np.triu_indices(16, 1)]
        assert 2 * 120 * stats.norm.sf(np.abs(correlations).max() * 20_000**0.5) > SIGNIFICANCE
