"""Each compiled statistic against its plain twin: on the data, resample by resample."""

from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as hs
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from bootjack import statistics as st
from bootjack._engine.statistics.catalogue import QUANTILE_METHODS
from bootjack._engine.statistics.resolve import as_compiled
from twins import OF_PAIRS, ONE_SAMPLE, huber, kernel_resamples, lognormal, mad, replicates

SIZES = [2, 3, 4, 15, 16, 17, 64, 101, 1000]


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("name", ONE_SAMPLE)
def test_one_sample_statistic_matches_its_twin_on_every_resample(name, size, tied):
    statistic, twin = ONE_SAMPLE[name]
    x = np.round(lognormal(size), 1 if tied else 15)
    expected = [twin(x[i]) for i in kernel_resamples(size, seed=5, count=20)]
    assert_allclose(statistic(x), twin(x), rtol=1e-10, atol=1e-12)
    found = replicates((x,), statistic, n_resamples=20, joint=True, rng=5)
    assert_allclose(found, expected, rtol=1e-10, atol=1e-12)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("name", OF_PAIRS)
def test_paired_statistic_matches_its_twin_on_every_resample(name, size):
    statistic, twin = OF_PAIRS[name]
    x, y = lognormal(2, size)
    expected = [twin(x[i], y[i]) for i in kernel_resamples(size, seed=5, count=40)]
    assert_allclose(statistic(x, y), twin(x, y), rtol=1e-10)
    found = replicates((x, y), statistic, n_resamples=40, paired=True, rng=5)
    assert_allclose(found, expected, rtol=1e-10, atol=1e-12)


@pytest.mark.parametrize(
    ("contrast", "operation"), [(st.difference, np.subtract), (st.ratio, np.divide)]
)
@pytest.mark.parametrize("name", ONE_SAMPLE)
def test_contrast_resamples_its_two_samples_separately(name, contrast, operation):
    statistic, twin = ONE_SAMPLE[name]
    x, y = lognormal(30), lognormal(77, seed=1)
    of_x = [twin(x[i]) for i in kernel_resamples(30, seed=2, count=10)]
    of_y = [twin(y[i]) for i in kernel_resamples(77, seed=2, count=10, sample=1)]
    found = replicates((x, y), contrast(statistic), n_resamples=10, joint=True, rng=2)
    assert_allclose(found, operation(of_x, of_y), rtol=1e-9)


def test_a_list_of_statistics_shares_each_resample():
    x = lognormal(200)
    found = replicates(
        (x,), ["mean", "mad", st.quantile([0.1, 0.9]), np.std], n_resamples=30, rng=1
    )
    resamples = [x[i] for i in kernel_resamples(200, seed=1, count=30)]
    expected = [[r.mean(), mad(r), *np.quantile(r, [0.1, 0.9]), r.std()] for r in resamples]
    assert_allclose(found.T, expected, rtol=1e-12)


@pytest.mark.parametrize("method", QUANTILE_METHODS)
@pytest.mark.recent_peer
def test_quantiles_have_numpys_bits(method):
    probabilities = np.r_[np.linspace(0, 1, 41), 1 / 3, 0.123]
    for size in range(2, 42):
        x = lognormal(size, seed=size)
        expected = np.quantile(x, probabilities, method=method)
        assert_array_equal(st.quantile(probabilities, method=method)(x), expected)


@given(hs.lists(hs.integers(-6, 6) | hs.floats(-1e6, 1e6), min_size=2, max_size=60))
def test_median_and_mad_have_numpys_bits(values):
    x = np.array(values, float)
    assert st.median()(x) == np.median(x)
    assert st.mad()(x) == mad(x)


@pytest.mark.parametrize("k", [0.8, 1.345, 3.0])
def test_huber_solves_its_equations_on_awkward_samples(k):
    rng = np.random.default_rng(0)
    for size in range(5, 45):
        for x in (rng.standard_cauchy(size), rng.normal(size=size) + 50 * (rng.random(size) < 0.4)):
            assert st.huber(k)(x) == pytest.approx(huber(x, k), rel=1e-8)


@pytest.mark.parametrize(
    "pattern",
    [
        "sorted",
        "reversed",
        "constant-but-one",
        "organ-pipe",
        "two-values",
        "all-exponents",
        "both-signs",
    ],
)
def test_large_samples_in_awkward_orders(pattern):
    rising = np.arange(20_001.0)
    x = {
        "sorted": rising,
        "reversed": rising[::-1],
        "constant-but-one": 1.0 * (rising == 7),
        "organ-pipe": np.minimum(rising, rising[::-1]),
        "two-values": rising % 2,
        "all-exponents": 2.0 ** (rising % 2000 - 1000),
        "both-signs": np.random.default_rng(0).normal(size=rising.size),
    }[pattern]
    probabilities = np.linspace(0, 1, 501)
    assert_array_equal(st.quantile(probabilities)(x), np.quantile(x, probabilities))
    expected = [mad(x[i]) for i in kernel_resamples(x.size, seed=1, count=3)]
    assert_array_equal(replicates((x,), "mad", n_resamples=3, joint=True, rng=1), expected)


@pytest.mark.parametrize(
    "function",
    [
        np.mean,
        np.average,
        np.sum,
        np.median,
        np.std,
        np.var,
        np.min,
        np.max,
        np.nanmean,
        np.nanstd,
        partial(np.std, ddof=1),
        partial(np.quantile, q=[0.2, 0.7], method="hazen"),
        partial(np.percentile, q=90),
        stats.skew,
        stats.kurtosis,
        stats.iqr,
        stats.median_abs_deviation,
        partial(stats.median_abs_deviation, scale="normal"),
        partial(stats.trim_mean, proportiontocut=0.25),
    ],
)
def test_library_functions_are_compiled_and_keep_their_meaning(function):
    x = lognormal(37)
    assert_allclose(as_compiled(function)(x), function(x), rtol=1e-13)


def test_lookalikes_and_other_keywords_stay_callables():
    def mean(x):
        return x[0]

    x = lognormal(20)
    for function in (
        mean,
        partial(np.quantile, q=0.3, method="lower"),
        partial(stats.iqr, rng=(5, 95)),
    ):
        assert as_compiled(function) is None
        assert bj.jackknife((x,), function).estimate == function(x)


@pytest.mark.parametrize("name", ["var", "std", "skewness", "kurtosis", "iqr", "mad"])
def test_a_large_offset_costs_no_accuracy(name):
    statistic, _ = ONE_SAMPLE[name]
    noise = np.round(lognormal(200) * 1024) / 1024  # exact after the shift
    shifted, plain = (bj.bootstrap((x,), statistic, rng=1) for x in (noise + 1e9, noise))
    assert_allclose(shifted.bootstrap_distribution, plain.bootstrap_distribution, rtol=1e-11)
    assert_allclose(shifted.confidence_interval, plain.confidence_interval, rtol=1e-9)


@pytest.mark.parametrize("name", ["mean", "sum", "trimmed_mean", "huber"])
def test_a_large_offset_leaves_the_acceleration_alone(name):
    noise = np.round(lognormal(5000) * 1024) / 1024
    shifted, plain = (bj.jackknife((x,), name) for x in (noise + 1e9, noise))
    assert shifted.standard_error == pytest.approx(plain.standard_error, rel=1e-9)
    shifted, plain = (
        bj.bootstrap((x,), name, n_resamples=199, rng=1) for x in (noise + 1e9, noise)
    )
    assert shifted.acceleration == pytest.approx(plain.acceleration, rel=1e-7)


@pytest.mark.parametrize("factor", [1e-150, 1e150])
@pytest.mark.parametrize("name", [*ONE_SAMPLE, *OF_PAIRS])
def test_extreme_scales_cost_no_accuracy(name, factor):
    statistic, _ = (ONE_SAMPLE | OF_PAIRS)[name]
    data = lognormal(1 + (name in OF_PAIRS), 90)
    is_free = name.startswith(("skew", "kurt", "corr", "ratio", "coef"))
    unit = factor ** (0 if is_free else 2 if name.startswith(("var", "cov")) else 1)
    scaled, plain = (
        bj.bootstrap(d, statistic, paired=True, method="t", rng=1) for d in (data * factor, data)
    )
    assert_allclose(
        np.divide(scaled.confidence_interval, unit), plain.confidence_interval, rtol=1e-9
    )
    assert scaled.acceleration == pytest.approx(plain.acceleration, abs=1e-9)


@pytest.mark.parametrize("name", ["mean", "std", "kurtosis", "trimmed_mean"])
@pytest.mark.parametrize(
    "x",
    [
        [-1e15, 1.1, 2.3, 3.2, 4.7, 5.1],
        [0.1, 0.2, 1e9 + 0.25, 1e9 + 0.5, 1e9 + 1],
        [1e-20, 1, 1],
        [1, 2, 4, 1e120],
    ],
)
def test_resamples_far_from_the_centre_are_accurate(name, x):
    def exact(values):
        values = sorted(map(Fraction, values))
        if name == "trimmed_mean":
            values = values[len(values) // 5 : len(values) - len(values) // 5]
        mean = sum(values) / len(values)
        m2, m4 = (sum((v - mean) ** k for v in values) for k in (2, 4))
        if name == "kurtosis":
            return float(len(values) * m4 / m2**2) if m2 else np.nan
        return float(m2 / (len(values) - 1)) ** 0.5 if name == "std" else float(mean)

    x = np.array(x, float)
    expected = [exact(x[i]) for i in kernel_resamples(len(x), seed=3, count=300)]
    statistic = st.kurtosis(fisher=False) if name == "kurtosis" else ONE_SAMPLE[name][0]
    found = replicates((x,), statistic, n_resamples=300, rng=3)
    assert_allclose(found, expected, rtol=1e-9)


def test_means_of_whole_numbers_tie_exactly():
    x = np.random.default_rng(0).integers(0, 5, 70)
    expected = [x[i].mean() for i in kernel_resamples(70, seed=1, count=500)]
    assert_array_equal(replicates((x,), "mean", n_resamples=500, rng=1), expected)
    assert st.mean()(x) == x.mean()


def test_values_without_weight_do_not_matter():
    assert st.weighted_mean()([1e300, -1e300, 1.0, 4.0], [0, 0, 2, 1]) == 2.0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: st.quantile(50), "probabilities from 0 to 1"),
        (lambda: st.quantile(np.nan), "probabilities from 0 to 1"),
        (lambda: st.quantile(0.5, method="lower"), "must be one of"),
        (lambda: st.trimmed_mean(0.5), "below 0.5"),
        (lambda: st.huber(0), "positive"),
        (lambda: st.std(ddof=-1), "non-negative"),
        (lambda: st.difference("weighted_mean"), "statistic of one sample"),
        (lambda: st.difference(lambda x: x), "only built-in"),
        (lambda: st.mean()([1, 2], [3, 4]), "takes one sample"),
        (lambda: st.weighted_mean()([1, 2], [3, -4]), "negative weight at position 1"),
        (lambda: st.weighted_mean()([1, 2], [0, 0]), "all zero"),
    ],
)
def test_bad_statistics_are_explained(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


@pytest.mark.parametrize("outlier", [1e170, 1e250])
@pytest.mark.parametrize("name", ["std", "skewness", "kurtosis", "huber", "correlation"])
def test_a_huge_outlier_does_not_spoil_the_resamples_that_miss_it(name, outlier):
    def run(first):
        data = [np.r_[first, lognormal(19)], lognormal(20, seed=1)][: 1 + (name == "correlation")]
        return replicates(data, name, paired=True, n_resamples=200, rng=1)

    misses = [0 not in indices for indices in kernel_resamples(20, seed=1, count=200)]
    assert_allclose(run(outlier)[misses], run(1.0)[misses], rtol=1e-9)
