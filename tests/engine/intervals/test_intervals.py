"""Interval formulas, on the very replicates that SciPy or plain NumPy is given."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as hs
from numpy.testing import assert_allclose
from scipy import stats

import bootjack as bj
from bootjack import statistics as st
from twins import degenerate_is_fine, lognormal, mad

METHODS = ["normal", "t", "basic", "percentile", "BC", "BCa"]


def from_replicates(values, x=(0.0, 1.0, 5.0), **options):
    given = SimpleNamespace(bootstrap_distribution=np.asarray(values, float))
    return bj.bootstrap((x,), "mean", n_resamples=0, bootstrap_result=given, **options)


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize("method", ["percentile", "basic", "BCa"])
@pytest.mark.parametrize(
    ("sizes", "ours", "theirs", "paired"),
    [
        ([41], "mean", np.mean, False),
        ([41], "median", np.median, False),
        ([40], "mad", mad, False),
        ([30, 45], st.difference("var"), lambda x, y: x.var(ddof=1) - y.var(ddof=1), False),
        ([30, 45], st.ratio("mean"), lambda x, y: x.mean() / y.mean(), False),
        ([30, 30], "correlation", lambda x, y: np.corrcoef(x, y)[0, 1], True),
        ([30, 30], "weighted_mean", lambda x, w: np.average(x, weights=w), True),
        ([10, 12, 14], *[lambda x, y, z: x.mean() * y.std() / z.mean()] * 2, False),
    ],
)
def test_scipy_finds_the_same_interval(sizes, ours, theirs, paired, method, alternative):
    data = [lognormal(size, seed=i) for i, size in enumerate(sizes)]
    options = {
        "method": method,
        "alternative": alternative,
        "confidence_level": 0.9,
        "paired": paired,
    }
    found = bj.bootstrap(data, ours, n_resamples=999, rng=1, **options)
    expected = stats.bootstrap(data, theirs, n_resamples=0, bootstrap_result=found, **options)
    assert_allclose(found.confidence_interval, expected.confidence_interval, rtol=1e-10)
    assert_allclose(found.standard_error, expected.standard_error, rtol=1e-12)


def test_the_intervals_that_scipy_lacks_follow_their_formulas():
    x = lognormal(25)
    result = bj.bootstrap((x,), "mean", rng=1)
    values, tails = result.bootstrap_distribution, np.array([0.05, 0.95])
    error, z = values.std(ddof=1), stats.norm.ppf(tails)
    assert_allclose(result.bias, values.mean() - x.mean(), rtol=1e-9)
    assert_allclose(result.interval("normal", 0.9), x.mean() + z * error)
    assert_allclose(result.interval("t", 0.9), x.mean() + stats.t.ppf(tails, 24) * error)
    assert_allclose(
        result.interval("t", alternative="less"), [-np.inf, result.interval("t", 0.9).high]
    )
    levels = stats.norm.cdf(2 * stats.norm.ppf((values < x.mean()).mean()) + z)
    assert_allclose(result.interval("BC", 0.9), np.quantile(values, levels))


@pytest.mark.parametrize("statistic", ["std", lambda x, axis: x.std(axis)])
@pytest.mark.parametrize("method", METHODS)
def test_another_method_needs_no_new_resampling(method, statistic):
    x = lognormal(40)
    earlier = bj.bootstrap((x,), statistic, method="percentile", rng=1)
    direct = bj.bootstrap((x,), statistic, method=method, confidence_level=0.8, rng=1)
    x[:] = 0  # the result must not depend on the caller's array any more
    assert earlier.interval(method, 0.8) == direct.confidence_interval


@degenerate_is_fine
@given(
    hs.lists(hs.integers(0, 3) | hs.floats(-1e9, 1e9), min_size=2, max_size=300),
    hs.floats(0.01, 0.999),
)
def test_percentile_ends_are_numpys_quantiles(values, level):
    found = from_replicates(values, method="percentile", confidence_level=level)
    tail = (1 - level) / 2
    assert_allclose(found.confidence_interval, np.quantile(values, [tail, 1 - tail]), rtol=1e-12)


@pytest.mark.parametrize("order", ["rising", "falling", "organ-pipe", "sawtooth"])
def test_selection_on_ordered_replicates(order):
    rising = np.arange(50_000.0)
    values = {
        "rising": rising,
        "falling": -rising,
        "organ-pipe": abs(rising - 25_000),
        "sawtooth": rising % 10_000,
    }[order]
    found = from_replicates(values, method="percentile").confidence_interval
    assert_allclose(found, np.quantile(values, [0.025, 0.975]))


@pytest.mark.parametrize("statistic", ["mean", "median", "std", lambda x: x.mean()])
@pytest.mark.parametrize("method", METHODS)
def test_constant_data_give_a_point(method, statistic):
    with pytest.warns(bj.BootjackWarning, match="Every resample gave the same value") as caught:
        result = bj.bootstrap(([0.1] * 7,), statistic, method=method, n_resamples=99)
    assert len(caught) == 1
    assert caught[0].filename == __file__
    assert result.confidence_interval == (result.estimate, result.estimate)
    assert (result.standard_error, result.status) == (0, "constant-replicates")


def test_a_flat_jackknife_gives_the_bc_interval():
    with pytest.warns(bj.BootjackWarning, match="whichever value is left out.*BC interval"):
        result = bj.bootstrap(([1, 2, 3, 3, 3, 4, 9],), "median", rng=1)
    assert result.confidence_interval == result.interval("BC")
    assert result.confidence_interval.low < 3 < result.confidence_interval.high


def test_an_undefined_jackknife_gives_the_bc_interval():
    with pytest.warns(bj.BootjackWarning, match="not finite when certain values are left out"):
        result = bj.bootstrap((lognormal(9),), lambda x: x.mean() if len(x) == 9 else np.nan, rng=1)
    assert result.confidence_interval == result.interval("BC")


def test_replicates_all_on_one_side_give_the_percentile_interval():
    with pytest.warns(bj.BootjackWarning, match="one side of the estimate"):
        result = bj.bootstrap((lognormal(50),), lambda x: len(set(x)), n_resamples=199, rng=1)
    assert result.confidence_interval == result.interval("percentile")


def test_too_few_replicates_for_the_level():
    assert from_replicates(range(39), method="percentile").status == "ok"
    with pytest.warns(bj.BootjackWarning, match="too few resamples"):
        from_replicates(range(38), method="percentile")


def test_bca_past_its_pole_stays_ordered():
    x = np.r_[np.zeros(99), 1.0]
    with pytest.warns(bj.BootjackWarning, match="too few resamples"):
        result = bj.bootstrap((x,), "mean", confidence_level=1 - 1e-12, rng=1)
    assert result.confidence_interval == (0, result.bootstrap_distribution.max())


def test_nan_replicates_are_left_out_and_reported():
    with pytest.warns(bj.BootjackWarning, match="NaN on some resamples"):
        result = bj.bootstrap(
            lognormal(2, 4), "correlation", paired=True, method="percentile", rng=1
        )
    values = result.bootstrap_distribution
    assert_allclose(result.confidence_interval, np.nanquantile(values, [0.025, 0.975]))
    assert_allclose(result.standard_error, np.nanstd(values, ddof=1))


def test_infinite_replicates_keep_their_place():
    with pytest.warns(bj.BootjackWarning, match="infinite on some resamples"):
        result = from_replicates(
            [*range(90), *[np.inf] * 11], method="percentile", confidence_level=0.9
        )
    assert result.confidence_interval == (pytest.approx(5), np.inf)
    assert result.standard_error == np.inf


def test_one_bad_series_does_not_stop_the_rest():
    table = lognormal(5, 30)
    table[1], table[2, 4], table[3, 1:] = 2.0, np.nan, np.nan
    with pytest.warns(bj.BootjackWarning, match="In 1 of 5 results") as caught:
        result = bj.bootstrap((table,), "skewness", axis=1, nan_policy="omit", rng=1)
    assert len(caught) == 1
    assert result.status.tolist() == [
        "ok",
        "undefined-estimate",
        "ok",
        "too-few-observations",
        "ok",
    ]
    assert np.isfinite(result.confidence_interval.low).tolist() == [True, False, True, False, True]


@pytest.mark.parametrize("method", METHODS)
def test_coverage_of_a_normal_mean(method):
    rng = np.random.default_rng(0)
    runs = (
        bj.bootstrap(
            (rng.normal(size=200),),
            "mean",
            method=method,
            n_resamples=999,
            confidence_level=0.9,
            rng=rng,
        )
        for _ in range(1000)
    )
    covered = sum(low < 0 < high for low, high in (run.confidence_interval for run in runs))
    assert stats.binomtest(covered, 1000, 0.9).pvalue > 1e-4


def test_one_replicate_has_no_standard_error():
    with pytest.warns(bj.BootjackWarning, match="standard error is NaN"):
        assert from_replicates([1.0], method="normal").status == "single-replicate"
