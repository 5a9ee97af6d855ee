"""Batches, gaps, threads, processes, groups and Dask change no result."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from bootjack._permutation import run
from bootjack.statistics import difference

X, Y = np.random.default_rng(2).normal(size=(2, 40, 6))
CASES = [
    ("independent", difference(["mean", "median"])),
    ("samples", lambda x, y: np.mean(x - y) / np.std(x - y)),
    ("pairings", "correlation"),
    ("pairings", lambda x, y: float(sorted(x * y)[1])),
]


def means(x, y, axis):
    return x.mean(axis) - y.mean(axis)


@pytest.mark.parametrize(("kind", "statistic"), CASES)
@pytest.mark.parametrize("has_gaps", [False, True])
def test_a_series_is_the_same_alone(kind, statistic, has_gaps):
    x = X.copy()
    if has_gaps:
        x[3, [1, 4]], x[3:, 2] = np.nan, np.nan
    options = {"permutation_type": kind, "n_resamples": 99, "rng": 4}
    batch = bj.permutation_test((x, Y), statistic, nan_policy="omit", **options)
    assert_array_equal(batch.n_omitted, np.isnan(x).sum(0))
    for i in range(6):
        kept = ~np.isnan(x[:, i])
        y = Y[:, i] if kind == "independent" else Y[kept, i]
        alone = bj.permutation_test((x[kept, i], y), statistic, **options)
        assert_array_equal(batch.pvalue[..., i], alone.pvalue)
        assert_array_equal(batch.exact[..., i], alone.exact)
        count = len(alone.null_distribution)
        assert_array_equal(batch.null_distribution[:count, ..., i], alone.null_distribution)
        assert np.isnan(batch.null_distribution[count:, ..., i]).all()


@pytest.mark.parametrize(("kind", "statistic"), CASES[:3])
def test_threads_change_no_bit(kind, statistic):
    data = np.random.default_rng(0).normal(size=(2, 700))
    one, three = (
        bj.permutation_test(data, statistic, permutation_type=kind, rng=1, workers=workers)
        for workers in (1, 3)
    )
    assert_array_equal(one.null_distribution, three.null_distribution)


def test_processes_change_no_bit():
    options = {"n_resamples": 99, "rng": 1, "compile": False, "batch": 7}
    with ThreadPoolExecutor(2) as pool:
        spread = bj.permutation_test((X, Y), means, processes=pool, **options)
    here = bj.permutation_test((X, Y), means, **options)
    assert_array_equal(spread.null_distribution, here.null_distribution)


@pytest.mark.parametrize("compile", [True, False])
def test_discarding_the_replicates_changes_nothing(monkeypatch, compile):
    monkeypatch.setattr(run, "_MOST_HELD", 6 * 70)
    options = {"n_resamples": 299, "rng": 1, "adjustment": "max-statistic", "compile": compile}
    kept = bj.permutation_test((X, Y), means, **options)
    streamed = bj.permutation_test((X, Y), means, keep_distribution=False, **options)
    assert streamed.null_distribution is None
    pd.testing.assert_frame_equal(streamed.to_frame(), kept.to_frame())


@pytest.mark.parametrize("statistic", [means, difference("mean")])
@pytest.mark.parametrize(
    ("policy", "status"), [("propagate", "missing"), ("omit", "too-few-observations")]
)
def test_one_bad_series_does_not_stop_the_rest(statistic, policy, status):
    x = X.copy()
    x[1:, 0] = np.nan
    options = {"n_resamples": 99, "rng": 1}
    with pytest.warns(bj.BootjackWarning, match="1 of 6"):
        result = bj.permutation_test((x, Y), statistic, nan_policy=policy, **options)
    assert result.status.tolist() == [status] + ["ok"] * 5
    assert np.isnan(result.pvalue[0])
    assert_array_equal(result.pvalue[1:], bj.permutation_test((X, Y), means, **options).pvalue[1:])


def test_a_function_may_combine_series_or_hold_one_for_each():
    def combined(x, y, axis):
        return (means(x, y, axis) ** 2).sum(-1)

    options = {"n_resamples": 50, "rng": 1}
    each = bj.permutation_test((X, Y), means, **options).null_distribution
    found = bj.permutation_test((X, Y), combined, **options).null_distribution
    assert_allclose(found, (each**2).sum(-1))
    against = bj.permutation_test(
        (X,), lambda x, axis: (x * Y.T).sum(axis), permutation_type="pairings", **options
    )
    assert against.null_distribution.shape == (50, 6)


@pytest.mark.parametrize("strata", [None, "block"])
def test_grouped(strata):
    frame = pd.DataFrame(
        {
            "x": X[:, 0],
            "site": np.arange(40) // 26,
            "arm": list("ab") * 20,
            "block": list("uuvv") * 10,
        }
    )
    options = {"statistic": means, "rng": 1, "n_resamples": 199}
    keywords = {"x": "x", "compare": ("arm", "a", "b"), "strata": strata} | options
    table = bj.grouped(frame, "site", bj.permutation_test, **keywords)
    for (_, rows), pvalue in zip(frame.groupby("site"), table.pvalue, strict=True):
        arms = [rows[rows.arm == arm] for arm in "ab"]
        labels = strata and [arm.block for arm in arms]
        assert pvalue == bj.permutation_test([a.x for a in arms], strata=labels, **options).pvalue
    assert table.n.tolist() == [26, 14]
    with pytest.raises(ValueError, match="groups do not"):
        bj.grouped(frame, "site", bj.permutation_test, adjustment="max-statistic", **keywords)


@pytest.mark.parametrize(("size", "count"), [(40, 99), (4, np.inf)])
def test_dask(size, count):
    da = pytest.importorskip("dask.array")
    data, options = (X[:size], Y[:size]), {"n_resamples": count, "rng": 1}
    expected = bj.permutation_test(data, means, adjustment="max-statistic", **options)
    blocks = [da.from_array(sample, chunks=(-1, 4)) for sample in data]
    lazy = bj.permutation_test(blocks, means, **options)
    assert_array_equal(lazy.pvalue.compute(), expected.pvalue)
    assert_array_equal(lazy.statistic.compute(), expected.statistic)
    assert_array_equal(lazy.compute().null_distribution, expected.null_distribution)
    huge = [da.ones((size, 10**8), chunks=(-1, 10**7))] * 2
    with pytest.raises(ValueError, match="one block"):
        bj.permutation_test(huge, means, adjustment="max-statistic", **options)
    adjusted = bj.permutation_test(blocks, means, adjustment="max-statistic", **options).compute()
    assert_array_equal(adjusted.adjusted_pvalue, expected.adjusted_pvalue)
