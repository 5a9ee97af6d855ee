"""What `split=True` takes, refuses and reports."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from twins import degenerate_is_fine

dask = pytest.importorskip("dask")
da = pytest.importorskip("dask.array")
dd = pytest.importorskip("dask.dataframe")
pytestmark = degenerate_is_fine

RANDOM = np.random.default_rng(0)
X, Z = RANDOM.lognormal(size=600), RANDOM.normal(size=600)
Y = X + RANDOM.normal(size=600)
GAPPED = np.where((np.arange(600) < 200) | (Z > 1), np.nan, X)
OPTIONS = {"n_resamples": 199, "rng": 1}


def lazily(data, statistic="mean", **options):
    arrays = [da.from_array(v, 200) if isinstance(v, np.ndarray) else v for v in data]
    return bj.bootstrap(arrays, statistic, split=True, **OPTIONS | options)


def split(data, statistic="mean", **options):
    return lazily(data, statistic, **options).compute(scheduler="sync")


def assert_as_in_memory(found, data, statistic="mean", **options):
    expected = bj.bootstrap(data, statistic, **OPTIONS | options)
    assert_allclose(found.estimate, expected.estimate, rtol=1e-12)
    assert_allclose(found.acceleration, expected.acceleration, rtol=1e-8)
    assert (found.sizes, found.n_omitted) == (expected.sizes, expected.n_omitted)
    assert_array_equal(found.cautions, expected.cautions)
    return expected


def test_the_seed_and_the_chunks_fix_the_result():
    lazy = lazily([da.from_array(X, 7)], "var", rng=None)
    first, second = (lazy.compute(scheduler=kind) for kind in ("sync", "threads"))
    assert_array_equal(first.bootstrap_distribution, second.bootstrap_distribution)
    longer = split([da.from_array(X, 7)], "var", rng=lazy.seed, n_resamples=300)
    assert_array_equal(longer.bootstrap_distribution[:199], first.bootstrap_distribution)
    assert split([X], rng=2).standard_error != split([X]).standard_error


def test_nothing_is_computed_until_asked_and_then_each_chunk_three_times():
    calls = []

    def note(block):
        calls.append(len(block))
        return block

    lazy = lazily([da.from_array(X, 200).map_blocks(note, meta=X[:0])])
    assert calls == []
    low = lazy.confidence_interval.low.compute(scheduler="sync")
    assert calls == [200] * 9
    assert low == split([X]).confidence_interval.low


@pytest.mark.parametrize("method", ["BC", "percentile", "basic", "normal", "t"])
def test_each_interval_is_that_of_its_replicates(method):
    found = split([X], method=method, confidence_level=0.9, alternative="less")
    for kind in (method, "BCa"):
        again = bj.bootstrap([X], "mean", n_resamples=0, bootstrap_result=found, method=kind)
        expected = again.interval(kind, 0.9, alternative="less")
        ends = found.confidence_interval if kind == method else found.interval(kind)
        assert_allclose(ends, expected, rtol=1e-10)


def test_a_result_pickles_and_may_drop_its_replicates():
    found = pickle.loads(pickle.dumps(split([X], keep_distribution=False)))
    assert found.bootstrap_distribution is None
    assert found.confidence_interval == split([X]).confidence_interval


@pytest.mark.parametrize("statistic", ["correlation", lambda a, b: np.mean(a * b)])
def test_missing_values_follow_the_policy(statistic):
    data, options = [GAPPED, Y], {"paired": True, "nan_policy": "omit"}
    found = split(data, statistic, **options)
    assert_as_in_memory(found, data, statistic, **options)
    assert f"Left out {np.isnan(GAPPED).sum()} incomplete pairs." in found.notes
    with pytest.warns(bj.BootjackWarning, match="missing values"):
        found = split(data, statistic, paired=True)
    assert found.status == "missing"
    assert np.isnan(found.confidence_interval).all()
    with pytest.raises(ValueError, match=r"in chunk \d, `data\[0\]` has a missing value"):
        split(data, statistic, paired=True, nan_policy="raise")


def test_a_function_may_pass_over_missing_values_that_only_some_chunks_have():
    x = np.r_[GAPPED[:400], X[400:]]
    assert_as_in_memory(split([x], np.nanmean), [x], np.nanmean)


def test_a_mask_marks_missing_values():
    masked = np.ma.masked_greater(X, 3)
    assert_as_in_memory(split([masked], nan_policy="omit"), [masked], nan_policy="omit")


def test_pairs_line_up_however_they_are_chunked():
    lazy = da.from_array(np.r_[X, -1], 250)
    for data in (
        [da.from_array(Y, 170), da.from_array(X, 250)],
        [da.from_array(Y, 170), lazy[lazy > 0]],
        [pd.Series(Y), lazy[lazy > 0]],
    ):
        found = split(data, "correlation", paired=True)
        assert_as_in_memory(found, [Y, X], "correlation", paired=True)


def test_columns_of_a_filtered_frame():
    count = pd.array(np.where(Z > 2, None, X.round()), "Int64")
    table = pd.DataFrame({"y": Y, "dose": X, "count": count, "row": range(600)})
    frame = dd.from_pandas(table, npartitions=4)
    frame, table = frame[frame.row > 200], table[table.row > 200]
    options = {"statistic": "linear_regression", "paired": True, "nan_policy": "omit"}
    found = split([frame.y, frame.dose, frame["count"]], **options)
    assert_as_in_memory(found, [table.y, table.dose, table["count"]], **options)
    assert list(found.to_frame().index) == ["intercept", "dose", "count"]


def test_data_arrays_line_up_by_their_coordinates():
    xr = pytest.importorskip("xarray")
    x, y = (
        xr.DataArray(v, {"time": range(600)}, name=n).chunk(250) for v, n in ((X, "x"), (Y, "y"))
    )
    lazy = lazily([y[::-1], x], "linear_regression", paired=True, axis="time")
    found = lazy.compute(scheduler="sync")
    assert_as_in_memory(found, [Y, X], "linear_regression", paired=True)
    assert list(found.to_frame().index) == ["intercept", "x"]
    assert_array_equal(
        lazy.to_xarray().low.compute(scheduler="sync"), found.confidence_interval.low
    )
    both = bj.two_sample(x, y, split=True, axis="time", **OPTIONS).compute(scheduler="sync")
    assert both["mean"].estimate == pytest.approx(X.mean() - Y.mean())
    with pytest.raises(ValueError, match="must be one series"):
        lazily([x.expand_dims(site=2)], axis="time")
    with pytest.raises(ValueError, match="cannot be lined up"):
        lazily([x, dd.from_pandas(pd.Series(Y), npartitions=2)], "correlation", paired=True)


def test_text_labels_mean_the_same_in_chunks_that_lack_a_class():
    truth = np.where(np.arange(600) > 590, "spam", "ham")
    guess = np.where(np.arange(600) > 585, "spam", "ham")
    frame = dd.from_pandas(pd.DataFrame({"truth": truth, "guess": guess}), npartitions=3)
    f1 = bj.statistics.f1(positive="spam")
    found = split([frame.truth, frame.guess], f1, paired=True)
    assert "rare-class" in assert_as_in_memory(found, [truth, guess], f1, paired=True).cautions
    other = np.where(np.arange(600) < 200, "eggs", truth)
    with pytest.raises(ValueError, match=r"two classes.*'eggs' and 'ham'"):
        split([other, other], f1, paired=True)


def test_scikit_learns_metrics_do_not_depend_on_the_classes_of_a_chunk():
    metrics = pytest.importorskip("sklearn.metrics")
    data = [(np.arange(600) > 450) * 1, (np.arange(600) + 50 * Z > 450) * 1]
    found = split(data, metrics.f1_score, paired=True)
    assert found.estimate == pytest.approx(metrics.f1_score(*data))
    with pytest.raises(ValueError, match="the classes that it finds"):
        lazily(data, metrics.balanced_accuracy_score, paired=True)


@pytest.mark.parametrize(
    ("data", "statistic", "caution"),
    [
        ([X[:20]], "mean", "few-values"),
        ([X**4], "mean", "strong-skew"),
        ([np.convolve(Z, np.ones(9), "same")], "mean", "looks-serial"),
        ([X, Z - Z.mean() + 0.05], "ratio_of_means", "unsure-denominator"),
        ([Z - Z.mean() + 0.05], "coefficient_of_variation", "unsure-denominator"),
        ([Z, np.r_[np.zeros(200), X[200:] ** 4]], "weighted_mean", "dominant-weight"),
    ],
)
def test_cautions_are_those_of_memory(data, statistic, caution):
    found = split(data, statistic, paired=True)
    assert_as_in_memory(found, data, statistic, paired=True)
    assert caution in found.cautions


@pytest.mark.parametrize("paired", [False, True])
def test_two_sample(paired):
    options = OPTIONS | {"paired": paired, "acceleration": "nested"}
    x, y = da.from_array(X, 200), da.from_array(Z, 250)
    assert (
        list(bj.two_sample(x, y, split=True, **options).compute()) == ["mean", "std"][: 2 - paired]
    )
    options["measures"] = ["hedges_g", "mean"]
    found, expected = (
        bj.two_sample(x, y, split=True, **options).compute(),
        bj.two_sample(X, Z, **options),
    )
    assert list(found) == list(expected)
    for key, result in found.items():
        assert result.statistic == expected[key].statistic
        assert result.estimate == pytest.approx(expected[key].estimate, rel=1e-12)
        assert result.acceleration == pytest.approx(expected[key].acceleration, rel=1e-8)
        assert result.standard_error == pytest.approx(expected[key].standard_error, rel=0.25)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"statistic": ["mean", "median"]}, "statistics of sums.*the median is not one"),
        ({"statistic": lambda x: x.mean() / np.median(x)}, "uses a quantile"),
        ({"statistic": lambda x: sorted(x)[0]}, "compiles to sums.*because"),
        ({"method": "studentized"}, 'method="studentized"'),
        ({"method": "auto"}, 'method="auto"'),
        ({"clusters": np.arange(600)}, "`clusters` cannot go"),
        ({"strata": np.arange(600) % 2}, "`strata` cannot go"),
        ({"blocks": "moving"}, "`blocks` cannot go"),
        ({"compile": False}, "`compile` cannot go"),
        ({"rng": bj.r.RNG(1)}, "R's stream"),
        ({"axis": 1}, "axis 1"),
        ({"n_resamples": 0}, "`n_resamples`"),
        ({"data": [list(X)]}, "needs a Dask array"),
        ({"data": [X.reshape(2, -1)]}, "must be one series"),
        ({"data": [X, Y], "statistic": "correlation"}, "paired=True"),
        ({"data": [X, Y[1:]], "statistic": "correlation", "paired": True}, "same length"),
    ],
)
def test_what_cannot_be_split_is_refused_before_any_work(options, message):
    with pytest.raises(ValueError, match=message):
        lazily(**{"data": [X]} | options)


def test_what_only_the_chunks_show_is_an_error():
    x, z = da.from_array(X, 200), da.from_array(Z, 200)
    unseeded = x.map_blocks(lambda block: block + RANDOM.random(), meta=X[:0])
    for data, statistic, message in [
        ([x[x < 0]], "mean", "two or more observations; found 0"),
        ([np.r_[X, np.inf]], "mean", "in chunk 3, .* infinite value"),
        ([Z], lambda v: np.log(v).mean(), "NaN or infinite"),
        ([X, Z], "weighted_mean", "negative weight"),
        ([x[x > 1], z[z > 1]], "correlation", "must have the same rows"),
        ([unseeded], "mean", "other values when it was computed again"),
        ([X, X + 1e-9 * Z], lambda a, b: np.mean((a - a.mean() - b + b.mean()) ** 2), "cancel"),
    ]:
        with pytest.raises(ValueError, match=message):
            split(data, statistic, paired=True)
