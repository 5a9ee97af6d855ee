import pickle
import warnings
from functools import partial

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from shared_data import read_shared
from twins import degenerate_is_fine, kernel_resamples, lognormal, mad

MEASURES = {"mean": np.mean, "median": np.median, "std": partial(np.std, ddof=1), "mad": mad}
X, Y = lognormal(60), lognormal(75, seed=1)


def difference_of(key):
    return lambda x, y, axis: MEASURES[key](x, axis=axis) - MEASURES[key](y, axis=axis)


def test_all_measures_come_from_the_same_resamples():
    result = bj.two_sample(X, Y, rng=1)
    of_x = X[kernel_resamples(60, seed=1, count=1999)]
    of_y = Y[kernel_resamples(75, seed=1, count=1999, sample=1)]
    assert list(result) == list(MEASURES)
    for key, measure in result.items():
        assert_allclose(
            measure.bootstrap_distribution, difference_of(key)(of_x, of_y, 1), atol=1e-12
        )
        expected = stats.bootstrap(
            (X, Y), difference_of(key), n_resamples=0, bootstrap_result=measure
        )
        assert_allclose(measure.estimate, difference_of(key)(X, Y, 0))
        assert_allclose(measure.confidence_interval, expected.confidence_interval, rtol=1e-9)


def test_paired_measures_are_those_of_the_differences():
    result, differences = bj.two_sample(X, Y[:60], paired=True, rng=1), X - Y[:60]
    assert list(result) == ["mean", "median"]
    for key, measure in result.items():
        expected = bj.bootstrap((differences,), key, n_resamples=1999, joint=True, rng=1)
        assert measure.estimate == pytest.approx(MEASURES[key](differences))
        assert measure.confidence_interval == expected.confidence_interval


def test_unsigned_pairs_do_not_wrap_around():
    x, y = np.arange(12, dtype=np.uint8), np.arange(0, 24, 2, dtype=np.uint8)
    assert bj.two_sample(x, y, paired=True, rng=1)["mean"].estimate == -5.5


@pytest.mark.parametrize(
    ("paired", "df"),
    [(False, {"mean": 10, "median": 10, "std": 8, "mad": 8}), (True, {"mean": 5, "median": 5})],
)
def test_t_intervals_have_the_papers_degrees_of_freedom(paired, df):
    for key, measure in bj.two_sample(X[:6], Y[:6], paired=paired, method="t", rng=1).items():
        expected = stats.t.interval(0.95, df[key], measure.estimate, measure.standard_error)
        assert_allclose(measure.confidence_interval, expected)


def test_no_degrees_of_freedom_is_reported():
    with pytest.warns(bj.BootjackWarning, match="SDs, difference of MADs: There are too few"):
        result = bj.two_sample([1, 2], [3, 5], method="t", rng=1)
    assert np.isnan(result["std"].confidence_interval).all()


@pytest.mark.parametrize("key", MEASURES)
def test_nested_acceleration_is_the_papers_double_sum(key):
    of_x, of_y = ([MEASURES[key](np.delete(s, i)) for i in range(len(s))] for s in (X, Y))
    values = np.subtract.outer(of_x, of_y)
    deviations = values.mean() - values
    expected = (deviations**3).sum() / (6 * (deviations**2).sum() ** 1.5)
    found = bj.two_sample(X, Y, acceleration="nested", rng=1)[key].acceleration
    assert found == pytest.approx(expected, abs=1e-12)


@degenerate_is_fine
@pytest.mark.parametrize(
    ("size", "options", "expected"),
    [
        (19, {}, {"mean", "median", "std", "mad"}),
        (20, {"measures": ["median", "mad"]}, {"mad"}),
        (50, {"measures": ["mean", "median", "mad"]}, set()),
        (19, {"method": "studentized", "n_inner": 20}, {"median", "std"}),
        (19, {"method": "auto"}, {"std"}),
        (9, {"paired": True}, {"mean", "median"}),
        (10, {"paired": True, "measures": "median"}, set()),
    ],
)
def test_cautions_on_sample_size(size, options, expected):
    result = bj.two_sample(X[:size], Y[:size] if options.get("paired") else Y, rng=1, **options)
    assert {key for key in result if "few-values" in result[key].cautions} == expected
    assert (
        str(result).count("Caution (few-values)")
        == ("few-values" in result.cautions)
        == bool(expected)
    )


@pytest.mark.parametrize("paired", [False, True])
def test_the_report(paired):
    x, y = np.r_[X, np.nan], Y[:61]
    result = bj.two_sample(x, y, paired=paired, nan_policy="omit", rng=1)
    report = pickle.loads(pickle.dumps(result.report(["new", "old"])))
    table = report.to_frame()
    assert_array_equal(table[["t_low", "t_high"]], list(result.interval("t").values()))
    assert_array_equal(table[["bca_low", "bca_high"]], list(result.interval().values()))
    samples = [X, y[:60], X - y[:60]] if paired else [X, y]
    expected = [(len(s), stats.skew(s), stats.kurtosis(s)) for s in samples]
    assert_allclose(report.samples[["n", "skewness", "kurtosis"]], expected)
    assert report._repr_html_().count("<table>") == 2


def test_advice_on_pairs_treated_as_independent():
    def advice(x, y):
        return bj.two_sample(x, y, measures="mad", rng=1).advice

    assert "correlated row by row" in advice(X, X + Y[:60] / 10)[0]
    assert not advice(X, Y[:60])
    assert not advice(np.sort(X), np.sort(Y[:60]))


def test_missing_values():
    x = np.r_[np.nan, X]
    with pytest.raises(ValueError, match="`x` has a missing value"):
        bj.two_sample(x, Y)
    result = bj.two_sample(x, Y, nan_policy="omit", rng=1)
    assert result.interval() == bj.two_sample(X, Y, rng=1).interval()
    assert "n = 60 and 75" in str(result)
    result = bj.two_sample(x, Y[:61], paired=True, nan_policy="omit", rng=1)
    assert result.notes == ("Left out 1 incomplete pair.",)


def test_series_along_an_axis():
    table = lognormal(60, 3)
    batch = bj.two_sample(table, Y[:, None], rng=1)
    for key, alone in bj.two_sample(table[:, 2], Y, rng=1).items():
        assert batch[key].confidence_interval.high[2] == alone.confidence_interval.high
        assert batch.to_frame().loc[(key, 2), "high"] == alone.confidence_interval.high


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"paired": True}, "`x` has 60 and `y` has 75"),
        ({"measures": ["iqr"]}, "'mad'"),
        ({"measures": []}, "at least one"),
        ({"acceleration": "fast"}, "'nested'"),
        ({"n_resamples": 0}, "positive"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        bj.two_sample(X, Y, **options)


def test_the_result_pickles_and_plots():
    result = bj.two_sample(X, Y, rng=1)
    loaded = pickle.loads(pickle.dumps(result))
    assert str(loaded) == str(result)
    assert loaded.interval("t", 0.9) == result.interval("t", 0.9)
    segments = result.plot(Figure().add_subplot()).collections[0].get_segments()
    assert_array_equal([s[:, 0] for s in segments], list(result.interval().values()))


def assert_agrees_with_scipy(x, y, keys):
    """Each of our ends must sit at the same level of SciPy's distribution as SciPy's own."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bj.BootjackWarning)
        ours = bj.two_sample(x, y, n_resamples=50_000, rng=1)
    for key, method in keys.items():
        theirs = stats.bootstrap(
            (x, y), difference_of(key), method=method, n_resamples=5000, batch=250, rng=1
        )
        assert ours[key].estimate == pytest.approx(difference_of(key)(x, y, 0))
        assert ours[key].standard_error == pytest.approx(theirs.standard_error, rel=0.05)
        for found, expected in zip(
            ours[key].interval(method), theirs.confidence_interval, strict=True
        ):
            low, high = sorted([found, expected])
            values = theirs.bootstrap_distribution
            assert ((values > low + 1e-9) & (values < high - 1e-9)).mean() < 0.015


@pytest.mark.recent_peer
def test_crown_densities():
    alabama, carolina = map(bj.datasets.crown_density, ("AL", "NC"))
    assert (len(alabama), len(carolina), len(bj.datasets.crown_density("SC"))) == (1117, 689, 762)
    with pytest.warns(bj.BootjackWarning, match="medians: No resample fell on one side") as caught:
        median = bj.two_sample(alabama, carolina, rng=1)["median"]
    assert len(caught) == 1
    assert median.confidence_interval.low < median.confidence_interval.high
    # SciPy's BCa is NaN for these medians.
    assert_agrees_with_scipy(
        alabama, carolina, {"mean": "BCa", "median": "percentile", "std": "BCa"}
    )


@pytest.mark.recent_peer
def test_nickel_in_casco_bay():
    metals = read_shared("sediment_metals.csv").dropna(subset="nickel")
    early, late = metals.nickel[metals.year == 1991], metals.nickel[metals.year >= 2010]
    assert_agrees_with_scipy(early, late, dict.fromkeys(MEASURES, "BCa"))


@degenerate_is_fine
@pytest.mark.parametrize("paired", [False, True])
def test_intervals_on_tied_data_do_not_depend_on_the_unit(paired):
    for seed in range(60):
        x, y = np.random.default_rng(seed).normal(50, 6, size=(2, 15 + seed)).round()
        whole, tenths = (bj.two_sample(x / k, y / k, paired=paired, rng=1) for k in (1, 10))
        for key in whole:
            assert tenths[key].status == whole[key].status
            assert_allclose(
                np.multiply(tenths[key].confidence_interval, 10),
                whole[key].confidence_interval,
                atol=1e-6,
            )
