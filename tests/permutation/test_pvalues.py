"""P-values and null distributions, against SciPy and exact arithmetic."""

import ctypes
import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import LowLevelCallable, stats

import bootjack as bj
from bootjack.statistics import difference, ratio

X, Y, Z = np.random.default_rng(1).lognormal(size=(3, 300))
ALTERNATIVES = ("less", "greater", "two-sided")


def means(x, y, axis=-1):
    return np.mean(x, axis=axis) - np.mean(y, axis=axis)


def medians(x, y, axis=-1):
    return np.median(x, axis=axis) - np.median(y, axis=axis)


def welch(x, y, axis=-1):
    error = (
        np.var(x, axis=axis, ddof=1) / x.shape[axis] + np.var(y, axis=axis, ddof=1) / y.shape[axis]
    )
    return means(x, y, axis) / np.sqrt(error)


def trend(x, y, z, axis=-1):
    return np.mean(x, axis=axis) + 3 * np.median(y, axis=axis) - np.std(z, axis=axis)


def of_differences(x, y, axis=-1):
    return np.median(x - y, axis=axis)


def pearson(x, y, axis=-1):
    return stats.pearsonr(x, y, axis=axis).statistic


def spearman(x, y, axis=-1):
    return pearson(stats.rankdata(x, axis=axis), stats.rankdata(y, axis=axis), axis)


def covariance(x, y, axis=-1):
    centred = (x - x.mean(axis, keepdims=True)) * (y - y.mean(axis, keepdims=True))
    return centred.sum(axis) / (x.shape[axis] - 1)


def superiority(x, y, axis=-1):
    return (np.sign(x[..., None] - y[..., None, :]).mean((-1, -2)) + 1) / 2


def cohens_d(x, y, axis=-1):
    m, n = x.shape[-1], y.shape[-1]
    return means(x, y) / np.sqrt((m * x.var(-1) + n * y.var(-1)) / (m + n - 2))


def mads(x, y, axis=-1):
    of = stats.median_abs_deviation
    return of(x, axis, scale="normal") - of(y, axis, scale="normal")


# The type, sizes for an exact test, a statistic that is compiled, and its twin if it needs one.
CASES = [
    ("independent", (4, 6), means, None),
    ("independent", (6, 3), medians, None),
    ("independent", (5, 4), welch, None),
    ("independent", (3, 2, 3), trend, None),
    ("independent", (4, 6), difference("median"), medians),
    ("independent", (4, 5), difference(bj.statistics.mad(scale=1 / stats.norm.ppf(0.75))), mads),
    ("independent", (4, 6), ratio("mean"), lambda x, y, axis: x.mean(axis) / y.mean(axis)),
    ("independent", (4, 6), "cohens_d", cohens_d),
    ("independent", (4, 6), "probability_of_superiority", superiority),
    ("samples", (7,), np.mean, None),
    ("samples", (7,), "median", np.median),
    ("samples", (7, 7), of_differences, None),
    ("samples", (7, 7), difference("mean"), means),
    ("samples", (3, 3, 3), trend, None),
    ("pairings", (4, 4), pearson, None),
    ("pairings", (4, 4), "correlation", pearson),
    ("pairings", (4, 4), "spearman", spearman),
    ("pairings", (4, 4), "covariance", covariance),
    (
        "pairings",
        (4, 4),
        lambda x, y: abs(np.corrcoef(y, x)[0, 1]),
        lambda x, y, axis: abs(pearson(x, y)),
    ),
    ("pairings", (4, 4), "mae", lambda x, y, axis: abs(x - y).mean(axis)),
]


@pytest.mark.recent_peer
@pytest.mark.parametrize(("kind", "sizes", "statistic", "twin"), CASES)
def test_exact_tests_are_scipys(kind, sizes, statistic, twin):
    data = [sample[:size] for sample, size in zip((X, Y, Z), sizes, strict=False)]
    for alternative in ALTERNATIVES:
        options = {"permutation_type": kind, "alternative": alternative, "n_resamples": np.inf}
        expected = stats.permutation_test(data, twin or statistic, axis=-1, **options)
        compiled = bj.permutation_test(data, statistic, **options)
        called = bj.permutation_test(data, twin or statistic, compile=False, **options)
        assert (compiled.why_not_compiled, called.compiled) == ("", False)
        for result in compiled, called:
            assert result.exact
            assert result.monte_carlo_error == 0
            assert_allclose(result.statistic, expected.statistic, rtol=1e-12)
            assert result.pvalue == expected.pvalue
            null = np.sort(result.null_distribution)
            assert_allclose(null, np.sort(expected.null_distribution), atol=1e-12)


@pytest.mark.recent_peer
@pytest.mark.parametrize(("kind", "sizes", "statistic", "twin"), CASES)
def test_kernels_and_python_see_the_same_permutations(kind, sizes, statistic, twin):
    data = [sample[: 9 * size] for sample, size in zip((X, Y, Z), sizes, strict=False)]
    labels = [np.arange(len(sample)) % 5 % 3 for sample in data]
    for strata in {"independent": [None, labels], "pairings": [None, labels[0]]}.get(kind, [None]):
        options = {"permutation_type": kind, "n_resamples": 70, "rng": 2, "strata": strata}
        compiled = bj.permutation_test(data, statistic, **options)
        called = bj.permutation_test(data, twin or statistic, compile=False, batch=9, **options)
        assert_allclose(compiled.null_distribution, called.null_distribution, atol=1e-12)
        assert_allclose(compiled.statistic, called.statistic, atol=1e-12)
        assert compiled.pvalue == called.pvalue


def test_five_matched_samples():
    def weighted(*samples, axis):
        return sum(
            weight * sample[..., 0] - sample[..., 1] * weight**2
            for weight, sample in enumerate(samples)
        )

    data = list(X[:10].reshape(5, 2))
    result = bj.permutation_test(data, weighted, permutation_type="samples", n_resamples=np.inf)
    orders = np.array(list(itertools.permutations(range(5))))
    first, second = X[0:10:2][orders] @ np.arange(5), X[1:10:2][orders] @ np.arange(5) ** 2
    expected = np.subtract.outer(first, second).ravel()
    assert_allclose(np.sort(result.null_distribution), np.sort(expected), atol=1e-12)


@pytest.mark.parametrize("compile", [True, False])
@pytest.mark.parametrize("statistic", [means, medians])
@pytest.mark.parametrize(
    ("offset", "unit"), [(0, 0.1), (1e9, 0.1), (1e9, 1), (0, 1e-200), (-7, 1e-3)]
)
@pytest.mark.parametrize("x", [[1, 2, 3, 6, 8], [1, 7, 3, 9, 8]])  # the first gives 0
def test_ties_are_those_of_exact_arithmetic(x, offset, unit, statistic, compile):
    y = [7, 1, 2, 3, 4, 3, 8]
    pooled = 70 * np.array(x + y)  # so that every mean and median is whole
    null = np.array(
        [
            statistic(pooled[c], np.delete(pooled, c))
            for c in map(list, itertools.combinations(range(12), 5))
        ]
    )
    data = [offset + unit * np.array(sample) for sample in (x, y)]
    for alternative, holds in ("less", null <= null[0]), ("greater", null >= null[0]):
        result = bj.permutation_test(data, statistic, alternative=alternative, compile=compile)
        assert result.pvalue == holds.mean()


@pytest.mark.parametrize("compile", [True, False])
@pytest.mark.parametrize(("outlier", "dtype"), [(9999, float), (1e9, float), (900, np.float32)])
@pytest.mark.parametrize("measure", [np.var, np.mean])
def test_the_large_values_of_a_ratio_make_no_ties_of_its_small_ones(
    measure, outlier, dtype, compile
):
    x = np.array([1.1, 2.3, 1.7, 2.9, 1.4, 2.0], dtype)
    y = np.array([3.1, 4.5, 2.6, 3.8, 5.2, outlier], dtype)

    def statistic(a, b, axis):
        return measure(a, axis=axis) / measure(b, axis=axis)

    pooled, splits = np.r_[x, y].astype(float), map(list, itertools.combinations(range(12), 6))
    null = np.array([statistic(pooled[c], np.delete(pooled, c), 0) for c in splits])
    found = bj.permutation_test((x, y), statistic, alternative="less", compile=compile)
    assert found.pvalue == np.mean(null <= null[0])


def test_single_precision_keeps_its_ties():
    whole = np.array([1, 2, 3, 6, 8]), np.array([7, 1, 2, 3, 4, 3, 9])
    tenths = [(sample / 10).astype(np.float32) for sample in whole]
    for alternative in ALTERNATIVES:
        expected = bj.permutation_test(whole, means, alternative=alternative).pvalue
        assert bj.permutation_test(tenths, means, alternative=alternative).pvalue == expected


@pytest.mark.parametrize("kind", ["independent", "samples", "pairings"])
def test_a_statistic_that_the_user_compiled(kind):
    doubles, size = ctypes.POINTER(ctypes.c_double), ctypes.c_ssize_t
    arguments = ctypes.POINTER(doubles), ctypes.POINTER(size), size, doubles, ctypes.c_void_p

    @ctypes.CFUNCTYPE(ctypes.c_int, *arguments)
    def foreign(columns, sizes, count, out, _):
        out[0] = columns[0][0] - 2 * columns[1][sizes[1] - 1]
        return 0

    options = {"permutation_type": kind, "n_resamples": 50, "rng": 1}
    found = bj.permutation_test((X[:9], Y[:9]), LowLevelCallable(foreign), **options)
    expected = bj.permutation_test((X[:9], Y[:9]), lambda x, y: x[0] - 2 * y[-1], **options)
    assert_array_equal(found.null_distribution, expected.null_distribution)


def test_an_offset_does_not_make_ties_of_distinct_values():
    plain = bj.permutation_test((X, Y), means, rng=1)
    assert abs(bj.permutation_test((X + 1e9, Y + 1e9), means, rng=1).pvalue - plain.pvalue) < 1e-3


def test_a_random_pvalue_counts_the_data_and_knows_its_error():
    assert (
        bj.permutation_test((X + 9, Y), means, n_resamples=99, alternative="greater").pvalue == 0.01
    )
    data = X[:9] + 0.7, Y[:9]
    exact = bj.permutation_test(data, means, n_resamples=np.inf).pvalue
    runs = [
        bj.permutation_test(data, difference("mean"), n_resamples=2000, rng=i) for i in range(100)
    ]
    found, error = np.array([(run.pvalue, run.monte_carlo_error) for run in runs]).T
    assert abs(found.mean() - exact) < 4 * error.mean() / 10 + 2 / 2000
    assert abs(found.std() / error.mean() - 1) < 4 / 200**0.5


@pytest.mark.parametrize("alternative", ALTERNATIVES)
def test_max_statistic_against_brute_force(alternative):
    x, y = X[:20].reshape(4, 5) + np.arange(5), Y[:25].reshape(5, 5)
    pooled = np.vstack([x, y])
    splits = map(list, itertools.combinations(range(9), 4))
    null = np.array([welch(pooled[c], np.delete(pooled, c, 0), 0) for c in splits])
    less = (null.min(1)[:, None] <= null[0]).mean(0)
    greater = (null.max(1)[:, None] >= null[0]).mean(0)
    both = np.minimum(2 * np.minimum(less, greater), 1)
    result = bj.permutation_test((x, y), welch, alternative=alternative, adjustment="max-statistic")
    assert_array_equal(
        result.adjusted_pvalue, {"less": less, "greater": greater}.get(alternative, both)
    )
    assert result.null_distribution.shape == (126, 5)
