from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from optional import with_polars
from twins import kernel_resamples, lognormal, replicates

WHOLE = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8]
BOTH_PATHS = pytest.mark.parametrize("mean", ["mean", lambda x, axis: x.mean(axis)])


def read_only(values):
    array = np.array(values, float)
    array.flags.writeable = False
    return array


@BOTH_PATHS
@pytest.mark.parametrize(
    "x",
    [
        WHOLE,
        tuple(WHOLE),
        *(np.array(WHOLE, dtype) for dtype in ("u1", "i8", "f2", "f4", ">f8", "g", "O")),
        np.repeat(np.array(WHOLE, float), 2)[::2],
        np.array(WHOLE[::-1], float)[::-1],
        np.array([(0, value) for value in WHOLE], "u1,f8")["f1"],  # not aligned
        read_only(WHOLE),
        [Decimal(value) for value in WHOLE],
        pd.Series(WHOLE, index=range(50, 38, -1)),
        pd.Series(WHOLE, dtype="Int64"),
        with_polars(lambda pl: pl.Series(WHOLE)),
    ],
)
def test_every_container_gives_the_same_bits(x, mean):
    expected = replicates((np.array(WHOLE, float),), mean, n_resamples=50, rng=1)
    assert_array_equal(replicates((x,), mean, n_resamples=50, rng=1), expected)
    assert list(x) == WHOLE


@BOTH_PATHS
@pytest.mark.parametrize(
    "x",
    [
        [np.nan, *WHOLE],
        [None, *WHOLE],
        [pd.NA, *WHOLE],
        np.ma.masked_equal([-9, *WHOLE], -9),
        np.ma.masked_invalid([np.inf, *WHOLE]),
        pd.Series([None, *WHOLE], dtype="Int64"),
        pd.Series([None, *WHOLE], dtype="Float64"),
        with_polars(lambda pl: pl.Series([None, *WHOLE])),
    ],
)
def test_every_mark_of_a_missing_value(x, mean):
    omitted = bj.bootstrap((x,), mean, nan_policy="omit", rng=1)
    complete = bj.bootstrap((WHOLE,), mean, rng=1)
    assert omitted.confidence_interval == complete.confidence_interval
    assert omitted.interval("t") == complete.interval("t")
    assert (omitted.n_omitted, omitted.notes) == (1, ("Left out 1 missing value.",))
    with pytest.raises(ValueError, match=r"`data\[0\]` has a missing value \(NaN\) at position 0"):
        bj.bootstrap((x,), mean, nan_policy="raise")
    with pytest.warns(bj.BootjackWarning, match="missing values"):
        propagated = bj.bootstrap((x,), mean, n_resamples=99)
    assert np.isnan([*propagated.confidence_interval, propagated.standard_error]).all()


def test_a_statistic_that_knows_nan_receives_it():
    result = bj.bootstrap(([np.nan, *WHOLE],), np.nanmean, rng=1)
    assert result.confidence_interval.low < result.estimate == np.mean(WHOLE)
    assert "were passed to the statistic" in str(result)


@pytest.mark.parametrize("statistic", ["correlation", lambda x, y: np.corrcoef(x, y)[0, 1]])
def test_pairs_are_omitted_together(statistic):
    x, y = lognormal(2, 30)
    options = {"paired": True, "n_resamples": 499, "rng": 1}
    expected = bj.bootstrap((x[2:], y[2:]), statistic, **options)
    x[0] = y[1] = np.nan
    found = bj.bootstrap((x, y), statistic, nan_policy="omit", **options)
    assert (found.confidence_interval, found.n_omitted) == (expected.confidence_interval, 2)


def test_a_callable_sees_each_position_filled_from_its_own_stratum():
    labels = np.array(list("abcabcabaabbz"))
    drawn = replicates((np.arange(13),), lambda i: i, strata=labels, n_resamples=300, rng=1).astype(
        int
    )
    assert (labels[drawn] == labels[:, None]).all()
    assert set(drawn[0]) == set(np.flatnonzero(labels == "a"))


@pytest.mark.parametrize("name", ["mean", "median"])
def test_compiled_statistics_are_stratified(name):
    x, labels = lognormal(170), np.tile([7, 3], 85)
    arranged = np.r_[x[::2], x[1::2]]
    resamples = kernel_resamples(170, seed=1, count=30, bounds=[0, 85, 170])
    expected = [getattr(np, name)(arranged[i]) for i in resamples]
    for spelling in (
        labels,
        labels.astype(str).tolist(),
        pd.Categorical(labels),
        (-labels,),
        [(k, "a") for k in labels],
    ):
        assert_allclose(replicates((x,), name, strata=spelling, n_resamples=30, rng=1), expected)


@BOTH_PATHS
def test_a_stratified_mean_has_the_textbook_error_and_acceleration(mean):
    parts = [lognormal(40), 100 + 3 * lognormal(60, seed=1)]
    labels = np.r_[np.repeat([0, 1], [40, 60]), 0, 2]
    x = np.r_[*parts, np.nan, np.nan]
    result = bj.bootstrap((x,), mean, strata=labels, nan_policy="omit", n_resamples=40_000, rng=1)
    error = np.sqrt(sum(len(part) * part.var() for part in parts)) / 100
    assert result.standard_error == pytest.approx(error, rel=0.02)
    influence = np.concatenate([(p - p.mean()) * (len(p) - 1) / len(p) for p in parts])
    assert result.acceleration == pytest.approx(
        (influence**3).sum() / (influence**2).sum() ** 1.5 / 6
    )
    assert result.df == 98


def test_strata_for_one_of_two_samples():
    x, y = np.repeat([0.0, 10.0], 5), lognormal(12)
    found = replicates((x, y), lambda x, y: x.mean(), strata=[x, None], n_resamples=50)
    assert (found == 5).all()


@pytest.mark.parametrize(
    ("data", "options", "error", "message"),
    [
        ((WHOLE,), {"statistic": bj.statistics.quantile}, TypeError, "call it"),
        (WHOLE, {}, ValueError, r"such as `\(x,\)`"),
        (1, {}, ValueError, "sequence of samples"),
        ((), {}, ValueError, "at least one sample"),
        (pd.DataFrame({"a": WHOLE}), {}, ValueError, "got a DataFrame"),
        (([1],), {}, ValueError, "two or more observations"),
        (([],), {}, ValueError, "two or more observations"),
        (([1, np.nan],), {"nan_policy": "omit"}, ValueError, "not missing; found 1"),
        ((["1", "2"],), {}, TypeError, "not text"),
        ((pd.Series([1, "<0.2"]),), {}, TypeError, "'<0.2' at position 1"),
        (([1j, 2],), {}, TypeError, "complex"),
        (({1, 2},), {}, TypeError, "not set"),
        (([[1, 2], [3]],), {}, ValueError, "different lengths"),
        (([[1, 2], [3, np.inf]],), {}, ValueError, r"infinite value at position \(1, 1\)"),
        ((np.ones((3, 2)), np.ones((3, 4))), {}, ValueError, "do not broadcast"),
        ((WHOLE, WHOLE[1:]), {"paired": True}, ValueError, "same length"),
        ((WHOLE, WHOLE), {}, ValueError, "takes one sample"),
        ((WHOLE, WHOLE), {"statistic": "correlation"}, ValueError, "paired=True"),
        ((WHOLE, WHOLE), {"strata": WHOLE}, ValueError, "list of 2 arrays"),
        ((WHOLE,), {"strata": [1, 2]}, ValueError, "2 labels for 12"),
        ((WHOLE,), {"strata": ["a"] * 11 + [np.nan]}, ValueError, "missing label at position 11"),
        ((WHOLE,), {"statistic": "mode"}, ValueError, "no statistic named 'mode'"),
        ((WHOLE,), {"statistic": 3}, TypeError, "function or a name"),
        ((WHOLE,), {"axis": 1}, ValueError, "out of bounds"),
        ((WHOLE,), {"axis": 0.5}, ValueError, "integer"),
        ((WHOLE,), {"confidence_level": 95}, ValueError, "give 0.95"),
        ((WHOLE,), {"confidence_level": np.nan}, ValueError, "between 0 and 1"),
        ((WHOLE,), {"method": "abc"}, ValueError, "'BCa'"),
        ((WHOLE,), {"alternative": "both"}, ValueError, "'two-sided'"),
        ((WHOLE,), {"nan_policy": "drop"}, ValueError, "'omit'"),
        ((WHOLE,), {"n_resamples": 0}, ValueError, "must be positive"),
        ((WHOLE,), {"n_resamples": 10.5}, ValueError, "integer"),
        ((WHOLE,), {"n_resamples": 10**12}, MemoryError, "lower `n_resamples`"),
        ((WHOLE,), {"n_resamples": 10**12, "statistic": lambda x: x[0]}, ValueError, "GiB"),
        ((WHOLE,), {"batch": 0}, ValueError, "positive"),
        ((WHOLE,), {"workers": 0}, ValueError, "positive"),
        ((WHOLE,), {"paired": "yes"}, ValueError, "True"),
        ((WHOLE,), {"vectorized": "yes"}, ValueError, "True"),
        ((WHOLE,), {"progress": "yes"}, TypeError, "progress"),
        ((WHOLE,), {"rng": -1}, ValueError, "negative"),
        ((WHOLE,), {"rng": "seed"}, TypeError, "generator"),
        ((WHOLE,), {"rng": 1, "random_state": 1}, TypeError, "only one"),
        ((WHOLE,), {"bootstrap_result": 3}, ValueError, "bootstrap_distribution"),
        ((WHOLE,), {"statistic": lambda x: None}, TypeError, "returned None"),
        ((WHOLE,), {"statistic": lambda x: "a"}, TypeError, "not text"),
        ((WHOLE,), {"statistic": lambda x: np.unique(x)}, ValueError, "same shape"),
        ((WHOLE,), {"statistic": lambda x, axis: x.mean()}, ValueError, "remove `axis`"),
    ],
)
def test_bad_input_is_explained(data, options, error, message):
    with pytest.raises(error, match=message):
        bj.bootstrap(data, **{"statistic": "mean"} | options)
