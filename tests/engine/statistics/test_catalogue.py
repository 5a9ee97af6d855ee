"""Descriptions, and the edges of the statistics that no twin test reaches."""

import hashlib

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal, assert_array_max_ulp

import bootjack as bj
from bootjack import _core
from bootjack import statistics as st
from bootjack._engine.statistics.resolve import as_compiled
from model_twins import OF_COLUMNS
from twins import OF_PAIRS, ONE_SAMPLE, kernel_resamples, replicates


def test_every_entry_has_a_twin_and_a_function():
    cases = (ONE_SAMPLE | OF_PAIRS | OF_COLUMNS).values()
    tested = {m.kernel for statistic, *_ in cases for m in statistic.measures}
    assert tested == set(_core.DESCRIPTIONS) <= {*st.__all__, "coefficient"}


@pytest.mark.parametrize("name", sorted(set(_core.DESCRIPTIONS) - {"quantile", "coefficient"}))
def test_a_name_means_the_function_with_its_defaults(name):
    assert as_compiled(name) == getattr(st, name)()


def test_a_misspelt_pivot_scale_is_an_error():
    with pytest.raises(ValueError, match="pivot_scale"):
        st.Measure("SD", "std", (1,), pivot_scale="postive")


def test_a_geometric_mean_with_zeros_and_a_huge_range():
    x = np.array([0, 1e-300, 2e-300, 3e-300, 1e300, 2e300])
    with np.errstate(divide="ignore"):
        expected = [np.exp(np.log(x[i]).mean()) for i in kernel_resamples(6, seed=1, count=500)]
    assert_allclose(replicates((x,), "geometric_mean", n_resamples=500, rng=1), expected, 1e-12)
    with pytest.raises(ValueError, match=r"`data\[1\]` has a negative value"):
        bj.bootstrap((x, x - 1), st.ratio("geometric_mean"))


def test_the_portable_functions_are_accurate_and_the_same_everywhere():
    uniform = np.random.default_rng(0).random(20_000)
    x = np.ldexp(uniform + 0.5, np.arange(20_000) % 2090 - 1070)
    cases = {"exp": 1450 * uniform - 744, "log": np.r_[x, uniform + 0.5], "log1p": x[x < 9] / -10}
    digest = hashlib.sha256()
    for name, values in cases.items():
        found = getattr(_core.testing, name)(values)
        assert_array_max_ulp(found, getattr(np, name)(values), 2)
        digest.update(found.tobytes())
    assert digest.hexdigest()[:12] == "17bfd41e0d62"
    assert_array_equal(_core.testing.exp([-np.inf, np.nan, 710]), [0, np.nan, np.inf])
    assert_array_equal(_core.testing.log([-1, 0, np.inf]), [np.nan, -np.inf, np.inf])


def test_a_geometric_mean_joins_a_list():
    x = np.array([1.0, 2, 4, 8, 16])
    assert_allclose(bj.jackknife((x,), ["mean", "geometric_mean", "std"]).estimate[:2], [6.2, 4])
    with pytest.raises(ValueError, match="negative value"):
        bj.jackknife((x - 2,), ["mean", "geometric_mean"])


@pytest.mark.parametrize("method", ["BCa", "auto", "studentized"])
def test_a_negative_value_spoils_only_its_own_geometric_mean(method):
    x = np.random.default_rng(0).lognormal(size=(4, 30))
    x[1:3, 0], x[2:, 1] = -1, 0
    options = {"statistic": "geometric_mean", "n_resamples": 999, "rng": 1, "method": method}
    with pytest.warns(bj.BootjackWarning, match="A negative value"):
        found = bj.bootstrap((x,), axis=-1, **options)
    alone = bj.bootstrap((x[0],), **options)
    assert_allclose(found.estimate, [alone.estimate, np.nan, np.nan, 0])
    assert_allclose(
        found.confidence_interval.low[:3], [alone.confidence_interval.low, *[np.nan] * 2]
    )
    assert ["undefined-estimate" in s for s in found.status] == [False, True, True, False]
    frame = pd.DataFrame({"g": np.repeat(range(4), 30), "x": x.ravel()})
    with pytest.warns(bj.BootjackWarning, match="A negative value"):
        assert_allclose(
            bj.grouped(frame, "g", bj.bootstrap, x="x", **options).estimate, found.estimate
        )
    with pytest.warns(bj.BootjackWarning):
        both = bj.jackknife((x,), ["mean", "geometric_mean"], axis=-1)
    assert_allclose(both.estimate, [x.mean(axis=-1), found.estimate])
