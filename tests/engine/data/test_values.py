"""A Python statistic takes the values that SciPy passes on."""

import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bootjack as bj
from bootjack._engine.data.inputs import prepare

X = np.random.default_rng(0).normal(size=24)
TEXT = np.where(X > 0.2, "yes", "no")
SPANS = (X * 1000).astype("m8[s]")
DATES = np.datetime64("2020-01-01") + SPANS
COMPLEX = X + 1j * X[::-1]
INFINITE = np.r_[X[:-1], np.inf]
OPTIONS = {"n_resamples": 299, "rng": 1, "confidence_level": 0.8}


def share(v):
    return np.mean([label in ("yes", b"yes") for label in v])


def seconds(v):
    return (v - np.zeros((), v.dtype)).mean() / np.timedelta64(1, "s")


def boxed(items):
    return np.fromiter(items, object)


KINDS = {
    "str": (TEXT, share),
    "list": (TEXT.tolist(), share),
    "bytes": (TEXT.astype("S"), share),
    "pandas str": (pd.Series(TEXT), share),
    "nullable": (pd.Series(TEXT, dtype="string"), share),
    "category": (pd.Series(TEXT, dtype="category"), share),
    "durations": (SPANS, seconds),
    "dates": (pd.Series(DATES), seconds),
    "zoned": (pd.Series(DATES).dt.tz_localize("UTC"), lambda v: np.mean([t.second for t in v])),
    "arrays": (boxed(X[: i + 1] for i in range(24)), lambda v: np.concatenate(v).mean()),
    "records": (np.rec.fromarrays([X, TEXT], names="x,label"), lambda v: v["x"].mean()),
    "complex": (COMPLEX, np.var),
    "infinite": (INFINITE, np.median),
}
if hasattr(np.dtypes, "StringDType"):
    KINDS["StringDType"] = (TEXT.astype("T"), share)


@pytest.mark.recent_peer
@pytest.mark.parametrize("kind", KINDS)
def test_the_interval_is_scipys(kind):
    sample, function = KINDS[kind]
    ours = bj.bootstrap((sample,), function, **OPTIONS)
    theirs = stats.bootstrap(
        (sample,), function, n_resamples=0, bootstrap_result=ours, confidence_level=0.8
    )
    np.testing.assert_allclose(ours.confidence_interval, theirs.confidence_interval)
    left_out = [function(np.delete(np.asarray(sample), i)) for i in range(24)]
    np.testing.assert_allclose(bj.jackknife((sample,), function).values, left_out)


@pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")
@pytest.mark.parametrize("kind", ["category", "dates", "complex", "infinite"])
@pytest.mark.parametrize("method", ["auto", "studentized", "percentile"])
def test_the_rest_of_a_result_works(kind, method):
    sample, function = KINDS[kind]
    options = {"strata": np.arange(24) % 2, "n_inner": 3, "n_resamples": 30, "rng": 1}
    result = bj.bootstrap((sample,), function, method=method, **options)
    assert "few-values" in result.cautions
    assert str(pickle.loads(pickle.dumps(result))) == str(result)
    assert np.isfinite(result.interval("BCa")).all()


def test_infinite_replicates_are_reported_and_plotted():
    figure = pytest.importorskip("matplotlib.figure")
    with pytest.warns(bj.BootjackWarning):
        result = bj.bootstrap((INFINITE,), lambda v: np.sort(v)[-2], method="percentile", **OPTIONS)
    assert "infinite-replicates" in result.status
    assert "inf" in str(result)
    result.plot(figure.Figure().subplots())
    with pytest.warns(bj.BootjackWarning):
        assert "undefined-estimate" in bj.bootstrap((INFINITE,), np.mean, **OPTIONS).status


def with_gap(values, mark):
    return np.concatenate([values[:3], np.array([mark], values.dtype), values[3:]])


GAPS = {
    "None": (with_gap(TEXT.astype(object), None), "str"),
    "NA": (pd.Series(with_gap(TEXT.astype(object), pd.NA), dtype="string"), "str"),
    "category": (pd.Series(with_gap(TEXT.astype(object), None), dtype="category"), "str"),
    "NaN in a list": ([*TEXT[:3].tolist(), np.nan, *TEXT[3:].tolist()], "str"),
    "masked text": (np.ma.masked_equal(with_gap(TEXT, "?"), "?"), "str"),
    "NaT": (with_gap(SPANS, "NaT"), "durations"),
    "masked dates": (np.ma.array(with_gap(DATES, DATES[0]), mask=np.arange(25) == 3), "dates"),
    "pandas NaT": (pd.Series(with_gap(DATES, "NaT")).dt.tz_localize("UTC"), "zoned"),
    "complex": (with_gap(COMPLEX, complex(1, np.nan)), "complex"),
    "beside infinity": (with_gap(INFINITE, np.nan), "infinite"),
}
if hasattr(np.dtypes, "StringDType"):
    GAPS["StringDType"] = (
        with_gap(TEXT.astype(np.dtypes.StringDType(na_object=None)), None),
        "str",
    )


@pytest.mark.parametrize("kind", GAPS)
def test_nan_policy(kind):
    sample, (whole, function) = GAPS[kind][0], KINDS[GAPS[kind][1]]
    omitted = bj.jackknife((sample,), function, nan_policy="omit")
    assert omitted.standard_error == bj.jackknife((whole,), function).standard_error
    assert omitted.n_omitted == 1
    with pytest.raises(ValueError, match=r"missing value .* at position 3"):
        bj.bootstrap((sample,), function, nan_policy="raise")
    passed = bj.bootstrap(
        (sample,), lambda v: pd.isna(v.astype(object)).sum(), method="normal", **OPTIONS
    )
    assert passed.estimate == 1
    assert "passed to the statistic" in str(passed)


def test_polars():
    pl = pytest.importorskip("polars")
    expected = bj.jackknife((TEXT,), share).standard_error
    for dtype in (pl.String, pl.Categorical, pl.Enum(["no", "yes"])):
        labels = pl.Series([*TEXT.tolist(), None], dtype=dtype)
        assert bj.jackknife((labels,), share, nan_policy="omit").standard_error == expected
    spans = pl.Series(with_gap(SPANS, "NaT").astype("m8[ms]"))
    assert bj.jackknife((spans,), seconds, nan_policy="omit").n_omitted == 1


@pytest.mark.parametrize(
    ("sample", "error", "words"),
    [
        (TEXT, TypeError, "not text"),
        (SPANS, TypeError, "not durations"),
        (INFINITE, ValueError, "infinite value at position 23"),
    ],
)
def test_compiled_statistics_say_why_not(sample, error, words):
    data = prepare({"x": sample}, axis=0, paired=False, nan_policy="raise", any_kind=True)
    assert words in data.unfit.reason
    for statistic in ("median", bj.statistics.median, [np.mean, np.median]):
        with pytest.raises(error, match=words):
            bj.bootstrap((sample,), statistic)


@pytest.mark.parametrize(
    ("sample", "function", "remedy"),
    [
        (COMPLEX, np.mean, "z.real"),
        (SPANS, np.mean, "divide it"),
        (DATES, np.max, "subtract"),
        (SPANS, lambda v: pd.Series(v).mean(), "divide it"),
    ],
)
def test_a_statistic_must_be_real_as_in_scipy(sample, function, remedy):
    with pytest.raises(TypeError, match=f"value of `statistic`.*{remedy}"):
        bj.bootstrap((sample,), function)


def test_objects_that_are_numbers_still_arrive_as_floats():
    seen = set()
    sample = [Fraction(1, 2), 3, None, 7]
    bj.jackknife((sample,), lambda v: seen.add(v.dtype) or np.nansum(v), nan_policy="propagate")
    assert seen == {np.dtype(float)}


@pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")
@pytest.mark.parametrize("kind", ["category", "dates", "complex", "infinite"])
def test_groups_get_what_they_would_alone(kind):
    sample, function = KINDS[kind]
    frame = pd.DataFrame({"g": np.arange(24) // 12, "v": sample})
    frame.loc[2, "v"] = None
    options = {"statistic": function, "nan_policy": "omit", **OPTIONS}
    table = bj.grouped(frame, "g", bj.bootstrap, x="v", **options)
    alone = [bj.bootstrap((part.v,), **options).standard_error for _, part in frame.groupby("g")]
    assert table.standard_error.tolist() == alone
    dd = pytest.importorskip("dask.dataframe")
    lazy = bj.grouped(dd.from_pandas(frame, 2), "g", bj.bootstrap, x="v", **options)
    assert lazy.compute(scheduler="sync").sort_values("g").standard_error.tolist() == alone


@pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")
@pytest.mark.parametrize("kind", ["str", "category", "dates", "complex", "infinite"])
def test_dask(kind):
    da = pytest.importorskip("dask.array")
    sample, function = np.asarray(KINDS[kind][0]).reshape(2, 12), KINDS[kind][1]
    options = {"axis": 1, "joint": True, **OPTIONS}
    lazy = bj.bootstrap((da.from_array(sample, chunks=(1, 6)),), function, **options)
    expected = bj.bootstrap((sample,), function, **options).confidence_interval
    np.testing.assert_allclose(lazy.compute(scheduler="sync").confidence_interval, expected)


def test_r_boot_takes_masked_text():
    result = bj.r.boot(GAPS["masked text"][0], lambda d, i: pd.isna(d[i]).sum(), 5, rng=1)
    assert result.t0.tolist() == [1]
