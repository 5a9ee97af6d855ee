import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import bootjack as bj
from bootjack.statistics import difference, quantile, ratio
from twins import degenerate_is_fine, lognormal

pytestmark = degenerate_is_fine
auto = partial(bj.bootstrap, method="auto", n_resamples=199, rng=1)
X, Y = lognormal(23), lognormal(31, seed=1)
EVERY_KIND = ["mean", "sum", "median", quantile(0.8), "std", "var", "mad", "trimmed_mean"]


def coverage(result, truth):
    low, high = result.confidence_interval
    return np.mean((low <= truth) & (truth <= high))


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize(("n", "p"), [(12, 0.5), (41, 0.5), (60, 0.25), (300, 0.95), (5000, 0.1)])
@pytest.mark.recent_peer
def test_tied_quantiles_get_scipys_exact_interval(n, p, alternative):
    x = np.repeat(lognormal(n), 2)[:n]
    expected = stats.quantile_test(x, p=p, alternative=alternative).confidence_interval(0.9)
    result = auto((x,), quantile(p), confidence_level=0.9, alternative=alternative)
    assert result.confidence_interval == tuple(expected)
    assert (result.method, result.monte_carlo_error) == ("order-statistic", (0, 0))


def test_a_median_among_zeros():
    x = np.r_[np.zeros(22), np.arange(1, 20) / 2]
    assert auto((x,), "median").confidence_interval == (0, 3)


@pytest.mark.parametrize(("n", "p"), [(7, 0.5), (13, 0.5), (23, 0.5), (30, 0.9), (50, 0.25)])
def test_interpolated_quantiles_have_nearly_the_exact_level(n, p):
    x = np.random.default_rng(0).exponential(size=(20_000, n))
    found = auto((x,), quantile(p), axis=1, n_resamples=2)
    assert coverage(found, stats.expon.ppf(p)) == pytest.approx(0.95, abs=0.008)


def test_an_end_is_infinite_only_where_the_data_cannot_bound_it():
    result = auto((lognormal(100),), quantile(0.99))
    assert np.isfinite(result.confidence_interval.low)
    assert result.confidence_interval.high == np.inf
    assert "An end is infinite" in str(result)
    # 0.9 ** 29 is under 0.05, and 0.9 ** 26 well over it.
    assert auto((lognormal(29),), quantile(0.9)).confidence_interval.high == lognormal(29).max()
    assert auto((lognormal(26),), quantile(0.9)).confidence_interval.high == np.inf
    assert auto((X,), np.max).confidence_interval == (X.max(), np.inf)
    five = auto((X[:5],), "median")
    assert (*five.confidence_interval, five.cautions) == (X[:5].min(), X[:5].max(), "few-values")


def test_a_difference_from_a_constant_is_the_one_sample_interval():
    alone = auto((X,), "median").confidence_interval
    assert_allclose(
        auto((X, np.full(40, 2)), difference("median")).interval(), np.subtract(alone, 2)
    )
    assert_allclose(auto((X, np.full(40, 2)), ratio("median")).interval(), np.divide(alone, 2))
    alone = auto((X,), "mean").confidence_interval
    assert_allclose(
        auto((np.full(9, 2), X), difference("mean")).interval(), np.subtract(2, alone)[::-1]
    )
    assert_allclose(auto((np.full(9, 2), X), ratio("mean")).interval(), np.divide(2, alone)[::-1])


@pytest.mark.parametrize("ones", [0, 1, 17, 50])
def test_proportions_get_scipys_exact_interval(ones):
    x = np.arange(50) < ones
    expected = stats.binomtest(ones, 50).proportion_ci()
    assert_allclose(auto((x,), np.mean).confidence_interval, expected, atol=1e-10)
    assert_allclose(auto((x,), np.sum).confidence_interval, np.multiply(expected, 50), atol=1e-9)
    weighted = bj.weighted_mean(x, np.full(50, 3), interval="auto")
    assert_allclose(weighted.confidence_interval, expected, atol=1e-10)


def test_paired_proportions_can_differ_either_way():
    same = np.arange(30) < 9
    result = bj.two_sample(same, same, paired=True, method="auto", rng=1)["mean"]
    margin = stats.norm.ppf(0.975) * np.sqrt(2) / 32
    assert_allclose(result.confidence_interval, (-margin, margin))
    assert auto((same, same), difference("mean"), paired=True).interval() == result.interval()


def test_a_symmetric_mean_gets_students_interval():
    x = np.r_[X, -X] + 5
    assert_allclose(auto((x,), "mean").interval(), stats.ttest_1samp(x, 0).confidence_interval())


def test_the_far_end_of_a_skewed_mean_solves_halls_cubic():
    x, n = np.random.default_rng(0).gamma(3, size=40), 40
    a, t = stats.skew(x) / np.sqrt(n) / 3 * n / (n - 3), stats.t.ppf(0.975, n - 1)
    root = optimize.brentq(lambda s: s + a * s**2 + a**2 * s**3 / 3 + a / 2 + t, -20, 0)
    assert_allclose(auto((x,), "mean").interval(), x.mean() - stats.sem(x) * np.array([t, root]))


def test_strata_of_two_get_the_paired_error():
    x = np.random.default_rng(0).normal(size=(4000, 100)) + np.arange(100) // 2
    found = auto((x,), "mean", strata=np.arange(100) // 2, axis=1)
    assert 0.94 < coverage(found, 24.5) < 0.965
    assert set(found.cautions) == {""}
    assert "small-strata" in auto((X,), "mean", strata=[0] * 22 + [1]).cautions


def test_bonetts_interval_on_his_own_formula():
    x, n, z = X[:12], 12, stats.norm.ppf(0.975)
    centre = stats.trim_mean(x, 1 / (2 * np.sqrt(n - 4)))
    kurtosis = n * np.sum((x - centre) ** 4) / np.sum((x - x.mean()) ** 2) ** 2
    c = n / (n - z)
    margin = z * c * np.sqrt((kurtosis - (n - 3) / n) / (n - 1))
    expected = np.exp(np.log(c * x.var(ddof=1)) + np.array([-margin, margin]))
    assert_allclose(auto((x,), "var").confidence_interval, expected)
    assert_allclose(auto((x,), "std").confidence_interval, np.sqrt(expected))


def test_a_weighted_mean_gets_the_jackknifes_error_on_kishs_size():
    x, w = np.r_[X, -X], np.r_[Y[:23], Y[:23]]
    margin = bj.jackknife((x, w), "weighted_mean", paired=True).standard_error
    margin *= stats.t.ppf(0.975, w.sum() ** 2 / (w**2).sum() - 1)
    for method in ("cochran", "bootstrap"):
        result = bj.weighted_mean(x, w, method=method, interval="auto", rng=1)
        assert_allclose(result.confidence_interval, (-margin, margin))
        assert "leverage-adjusted t interval" in str(result)
    assert bj.weighted_mean([3, 4, 5], [0, 1, 0], interval="auto").confidence_interval == (
        -np.inf,
        np.inf,
    )


def test_skew_in_the_weights_carries_no_end_beyond_the_values():
    x, w = [2.9, 0.8, 1.4, 0.5, 3.6, 1.1, 0.7, 1.9], [3.1, 42, 18.5, 61.2, 1.8, 25.4, 37.7, 9.9]
    result = bj.weighted_mean(x, w, interval="auto")
    left_out = bj.jackknife((x, w), "weighted_mean", paired=True).values
    error = np.sqrt(7 * np.mean((left_out - result.estimate) ** 2))
    margin = error * stats.t.ppf(0.975, result.effective_sample_size - 1)
    assert_allclose(result.confidence_interval, result.estimate + np.array([-margin, margin]))


def test_any_other_statistic_gets_the_outer_ends_at_students_reach():
    result = auto((X,), lambda x: np.log(x.mean()), n_resamples=4999)
    level = 1 - 2 * stats.norm.cdf(np.sqrt(23 / 22) * stats.t.ppf(0.025, 22))
    ends = np.array([result.interval(method, level) for method in ("percentile", "BCa")])
    assert_allclose(result.confidence_interval, (ends[:, 0].min(), ends[:, 1].max()))
    assert result.method == "expanded BCa"


@pytest.mark.parametrize("strata", [None, np.arange(30) % 3])
@pytest.mark.parametrize("statistic", [EVERY_KIND, lambda x: np.log(x.mean() + 1)])
@pytest.mark.parametrize("keep", [True, False])
def test_a_series_gets_in_a_batch_what_it_gets_alone(statistic, strata, keep):
    x = lognormal(6, 30)
    x[1], x[2] = x[1] > 1, x[2].round()
    x[3, :4] = x[4, 7:11] = x[5, 1:] = np.nan
    options = {"nan_policy": "omit", "strata": strata, "keep_distribution": keep}
    batch = auto((x,), statistic, axis=1, **options)
    for i in range(5):
        alone = auto((x[i],), statistic, **options)
        assert_array_equal(np.array(batch.confidence_interval)[..., i], alone.confidence_interval)
        assert_array_equal(batch.chosen_method[..., i], alone.chosen_method)
        assert_array_equal(batch.cautions[..., i], alone.cautions)
    assert np.isnan(batch.confidence_interval.low[..., 5]).all()


def test_groups_get_what_they_get_alone():
    sizes = [5, 30, 30, 8, 1]
    frame = pd.DataFrame(
        {"method": np.repeat(range(5), sizes), "x": lognormal(74), "y": lognormal(74, seed=1)}
    )
    frame.loc[[7, 40, 41], "x"] = np.nan
    options = {"method": "auto", "nan_policy": "omit", "rng": 1}
    table = bj.grouped(frame, "method", bj.two_sample, x="x", y="y", **options)
    for key in range(4):
        rows = frame[frame["method"] == key]
        alone = bj.two_sample(rows.x, rows.y, **options).to_frame()
        names = ["low", "high", "cautions", "chosen_method"]
        assert (
            table[table["method"] == key][names].to_numpy().tolist()
            == alone[names].to_numpy().tolist()
        )


@pytest.mark.parametrize("unit", [1e-150, 3, 1e150])
def test_units_change_nothing(unit):
    for samples, statistic in [((X,), EVERY_KIND[:5]), ((X, Y), difference(EVERY_KIND[:5]))]:
        scaled = auto([unit * sample for sample in samples], statistic)
        assert_allclose(
            np.divide(scaled.interval(), unit), auto(samples, statistic).interval(), 1e-9
        )


def test_another_level_needs_the_data():
    result = auto((X,), EVERY_KIND)
    assert result.method == "auto"
    assert_array_equal(result.interval(), result.confidence_interval)
    assert_array_equal(
        result.interval(confidence_level=0.8),
        auto((X,), EVERY_KIND, confidence_level=0.8).confidence_interval,
    )
    stored = pickle.loads(pickle.dumps(result))
    assert str(stored) == str(result)
    assert_array_equal(stored.interval(), result.confidence_interval)
    with pytest.raises(ValueError, match="needs the data"):
        stored.interval(confidence_level=0.8)
    with pytest.raises(ValueError, match="needs the data"):
        bj.bootstrap((X,), "mean").interval("auto")


def test_rs_stream_and_earlier_replicates():
    expected = auto((X,), ["mean", "mad"], n_resamples=400).confidence_interval
    half = auto((X,), ["mean", "mad"], n_resamples=200)
    more = auto((X,), ["mean", "mad"], n_resamples=200, bootstrap_result=half)
    assert_array_equal(more.confidence_interval, expected)
    assert_allclose(auto((X,), "mean", rng=bj.r.RNG(1)).interval(), np.array(expected)[:, 0])
