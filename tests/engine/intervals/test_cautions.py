import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import bootjack as bj
from bootjack.statistics import difference, quantile
from twins import degenerate_is_fine, lognormal

G = np.random.default_rng(0)
NORMAL, OTHER = G.normal(size=(2, 400))
CROWNS = [G.choice(bj.datasets.crown_density(state), 50) for state in ("AL", "NC")]
ZEROS = np.r_[np.zeros(22), np.arange(1, 20) / 2]


def correlation(x, y):
    return np.corrcoef(x, y)[0, 1]


@degenerate_is_fine
@pytest.mark.parametrize(
    ("samples", "statistic", "options", "expected"),
    [
        ([NORMAL], "mean", {}, ""),
        ([NORMAL], ["median", "std", "mad", quantile(0.9)], {}, ""),
        ([NORMAL[:10]], "mean", {}, "few-values"),
        ([NORMAL[:10]], "mean", {"method": "auto"}, ""),
        ([NORMAL[:13]], "median", {}, "few-values"),
        ([lognormal(100)], quantile(0.99), {}, "thin-tail"),
        ([lognormal(100)], quantile(0.99), {"method": "auto"}, ""),
        ([ZEROS], "median", {}, "heavy-ties"),
        (CROWNS, difference("median"), {}, "heavy-ties"),
        ([G.poisson(1.7, 15)], "median", {"method": "studentized"}, "heavy-ties"),
        ([NORMAL[:100]], "mean", {"strata": np.arange(100) // 2}, "small-strata"),
        ([NORMAL], "mean", {"strata": np.arange(400) // 100}, ""),
        ([np.exp(1.5 * NORMAL)], "mean", {}, "strong-skew"),
        (
            [np.exp(NORMAL)],
            "std",
            {"method": "percentile", "keep_distribution": False},
            "strong-skew",
        ),
        ([np.exp(2 * NORMAL)], lambda x: x.mean(), {"method": "percentile"}, "strong-skew"),
        ([np.arange(50) < 1], "mean", {}, "strong-skew"),
        ([NORMAL + 0.05], "coefficient_of_variation", {}, "unsure-denominator"),
        ([NORMAL, 9 + OTHER], difference("coefficient_of_variation"), {}, "unsure-denominator"),
        ([np.linspace(-1, 9, 400)], "coefficient_of_variation", {}, ""),
        ([np.zeros(50)], "mean", {}, "no-variation"),
        ([NORMAL], np.max, {}, "extreme"),
        ([NORMAL], np.min, {"method": "percentile"}, "extreme"),
        ([NORMAL], lambda x: x.max(), {}, "extreme"),
        ([NORMAL], lambda x: np.ptp(x), {}, "extreme"),
        ([NORMAL], "median", {"method": "basic"}, "unsuited-method"),
        ([NORMAL, NORMAL + OTHER], correlation, {"method": "percentile"}, "far-from-estimate"),
        ([NORMAL, NORMAL + OTHER], correlation, {"paired": True}, ""),
        ([NORMAL, np.exp(3 * OTHER)], "weighted_mean", {"paired": True}, "dominant-weight"),
    ],
)
def test_the_reason_is_named_and_printed_once(samples, statistic, options, expected):
    result = bj.bootstrap(samples, statistic, n_resamples=999, rng=1, **options)
    names = {name for cautions in np.ravel(result.cautions) for name in cautions.split(", ")}
    assert expected in names if expected else names == {""}
    assert str(result).count(f"Caution ({expected}") == bool(expected)
    assert "too few resamples" not in str(result) or expected != "extreme"


def test_a_caution_is_no_warning_and_no_status():
    result = bj.bootstrap((NORMAL[:8],), "mean", rng=1)
    assert (result.status, result.notes, result.cautions) == ("ok", (), "few-values")
    assert 'Use method="auto"' in result.advice[0]


@pytest.mark.parametrize("method", ["BCa", "BC"])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("statistic", ["median", lambda x: np.median(x)])
def test_an_estimate_at_the_edge_gets_the_percentile_interval(statistic, sign, method):
    with pytest.warns(bj.BootjackWarning, match="percentile interval is given"):
        result = bj.bootstrap((sign * ZEROS,), statistic, method=method, rng=1)
    assert sorted(result.confidence_interval, key=abs) == [0, sign * 2.5]
    assert result.status == "one-sided-replicates"


@pytest.mark.parametrize("count", [5000, np.inf])
def test_so_does_a_difference_of_percentiles(count):
    options = {"probabilities": 0.5, "n_resamples": count, "rng": 1}
    with pytest.warns(bj.BootjackWarning, match="percentile interval is given"):
        result = bj.compare_percentiles(ZEROS, np.zeros(41), method="BC", **options)
    assert_array_equal(result.confidence_interval, [[0], [2.5]])
    assert result.cautions.tolist() == ["heavy-ties"]


def test_a_statistic_of_pairs_fails_with_the_hint():
    class OwnError(ValueError):
        pass

    def strict(x, y):
        if len(x) != len(y):
            raise OwnError
        return np.mean(x * y)

    for statistic, kind in ((correlation, ValueError), (strict, OwnError)):
        with pytest.raises(kind, match="pass `paired=True`"):
            bj.bootstrap((NORMAL, OTHER), statistic, n_resamples=99)


def test_weights():
    result = bj.weighted_mean([3.1, 2.2, 5.0, 4.4], [0.2, 0.2, 70, 0.2])
    assert (result.status, "dominant-weight" in result.cautions) == ("ok", True)
    assert 'Use interval="auto"' in " ".join(str(result).split())
    even = np.linspace(1, 2, 400)
    assert bj.weighted_mean(NORMAL, even).cautions == ""
    assert bj.weighted_mean(NORMAL, even, method="miller").cautions == "unsuited-method"
    assert bj.weighted_mean(np.exp(2 * NORMAL), even).cautions == "strong-skew"


def test_rows_that_look_paired_in_each_series():
    x, y = (
        np.stack([NORMAL, NORMAL, np.sort(NORMAL)]),
        np.stack([OTHER, NORMAL + OTHER, np.sort(OTHER)]),
    )
    x[1, 5] = np.nan
    result = bj.two_sample(x * 1e200, y * 1e200, axis=1, measures="mean", nan_policy="omit", rng=1)
    assert result.cautions.tolist() == ["", "looks-paired", ""]
    assert "in 1 of 3 results" in result.advice[0]


def test_the_score_of_rows_is_fishers():
    samples = [([values[None]], [0, 400]) for values in (NORMAL, NORMAL + OTHER)]
    expected = np.arctanh(stats.pearsonr(NORMAL, NORMAL + OTHER)[0]) * np.sqrt(397)
    assert bj._core.row_correlation_scores(
        bj._core.Batch(samples, bj._core.Independent())
    ) == pytest.approx(expected)


@degenerate_is_fine
def test_a_column_in_grouped_tables():
    frame = pd.DataFrame({"cautions": [0] * 390 + [1] * 9 + [2], "x": NORMAL, "y": OTHER})
    table = bj.grouped(frame, "cautions", bj.bootstrap, x="x", statistic="median", rng=1)
    assert table.cautions.tolist() == [0, 1, 2]
    assert table.cautions_.tolist() == ["", "few-values", ""]
    frame = frame.rename(columns={"cautions": "g"})
    table = bj.grouped(frame, "g", bj.kolmogorov_smirnov, x="x", y="y")
    assert table.cautions.tolist() == ["", "few-values", ""]


def test_an_infinite_standard_error_prints_few_digits():
    with pytest.warns(bj.BootjackWarning, match="infinite"), np.errstate(divide="ignore"):
        result = bj.bootstrap(([0, 0, 1, 3, 7],), lambda x: 1 / x.mean(), rng=1)
    assert " 0.454545 " in str(result)


def test_a_result_of_release_0_1_does_not_claim_to_be_sound():
    with (Path(__file__).parents[2] / "released" / "results-0.1.pickle").open("rb") as file:
        kinds = (bj.BootstrapResult, bj.TwoSampleResult, bj.WeightedMeanResult)
        results = [result for result, _ in pickle.load(file) if isinstance(result, kinds)]
    assert len(results) >= 3
    for result in results:
        assert set(np.ravel(result.cautions)) == {"not-assessed"}


def test_small_strata_count_by_their_share_of_the_variance():
    labels, loud = np.minimum(np.arange(400) // 2, 2), np.where(np.arange(400) < 4, 60, 1)
    x = np.array([NORMAL, NORMAL * loud])
    found = bj.bootstrap((x,), "mean", axis=1, strata=labels, rng=1).cautions
    assert ["small-strata" in names for names in found] == [False, True]


@pytest.mark.parametrize("method", ["BCa", "auto"])
@pytest.mark.parametrize("paired", [False, True])
def test_a_denominator_that_may_be_zero(method, paired):
    y = np.array([OTHER - OTHER.mean() + shift for shift in (0.05, 0.5, -0.05, 9)])
    options = {"axis": 1, "paired": paired, "method": method, "rng": 1}
    found = bj.bootstrap((NORMAL[None] + 1, y), "ratio_of_means", **options).cautions
    assert ["unsure-denominator" in names for names in found] == [True, False, True, False]


def test_distinct_values_in_a_thin_tail_are_not_called_ties():
    result = bj.bootstrap((np.arange(100.0),), bj.statistics.quantile(0.99), rng=1)
    assert result.cautions == "thin-tail"


def test_auto_does_not_ask_a_tiny_sample_for_more_resamples():
    result = bj.bootstrap(([1, 2, 4, 9],), "std", method="auto", rng=1)
    assert (result.status, "few-values" in result.cautions) == ("ok", True)


def test_a_report_cannot_borrow_the_cautions_of_another_method():
    with pytest.raises(ValueError, match="t and BCa"):
        bj.two_sample(NORMAL, OTHER, method="auto", rng=1).report()


@degenerate_is_fine
def test_no_method_is_named_for_a_series_without_an_interval():
    x = np.array([[1, np.nan, np.nan], [1, 2, 4]])
    result = bj.weighted_mean(x, [1, 2, 3], axis=1, nan_policy="omit", interval="auto")
    assert result.chosen_method.tolist() == ["", "leverage-adjusted t"]


@degenerate_is_fine
def test_a_shape_whose_sample_lacks_the_long_tail_seldom_misses_in_silence():
    x = np.random.default_rng(0).exponential(size=(500, 400))
    result = bj.bootstrap((x,), ["skewness", "kurtosis"], axis=1, n_resamples=499, rng=1)
    (low, high), truth = result.confidence_interval, np.array([[2], [6]])
    assert np.mean(((low > truth) | (high < truth)) & (result.cautions == ""), axis=1).max() < 0.075
    even = np.linspace(0, 1, 400)
    assert bj.bootstrap((even,), ["skewness", "kurtosis"], rng=1).cautions.tolist() == ["", ""]
