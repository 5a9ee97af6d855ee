"""Least squares on awkward designs."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from bootjack import statistics as st
from model_twins import least_squares
from twins import kernel_resamples, replicates

NOISE, U, V = np.random.default_rng(0).normal(size=(3, 40))


def run(data, statistic="linear_regression", **options):
    return bj.bootstrap(data, statistic, paired=True, n_resamples=999, rng=1, **options)


def exactly(y, *predictors):
    """The normal equations, in rational numbers."""
    table = np.vectorize(Fraction)(np.column_stack([np.ones(len(y)), *predictors, y]))
    rows = (table.T @ table)[:-1]
    for j in range(len(rows)):
        pivot = rows[j] / rows[j, j]
        rows = rows - np.outer(rows[:, j], pivot)
        rows[j] = pivot
    return rows[:, -1].astype(float)


@pytest.mark.parametrize(
    ("columns", "tolerance"),
    [
        ((1e9 + U + V + NOISE, 1e9 + U, V - 1e12), 1e-12),
        ((U + V + NOISE, 1e-140 * U, 1e140 * V), 1e-12),
        ((U + NOISE, U, U + 1e-8 * V), 1e-6),
        ((NOISE, *(np.arange(1981.0, 2021) ** k for k in (1, 2, 3))), 1e-8),
    ],
    ids=["offsets", "units", "nearly collinear", "a cubic in years"],
)
def test_accuracy(columns, tolerance):
    columns = np.array(columns)
    expected = [exactly(*columns[:, rows]) for rows in kernel_resamples(40, seed=1, count=4)]
    found = replicates(columns, "linear_regression", paired=True, n_resamples=4, rng=1)
    assert_allclose(found.T, expected, rtol=tolerance)


def test_a_design_whose_terms_are_too_many_to_keep():
    columns = np.random.default_rng(0).normal(size=(46, 2100))
    rows = kernel_resamples(2100, seed=1, count=1)[0]
    found = replicates(columns, "linear_regression", paired=True, n_resamples=1, rng=1)
    assert_allclose(found[:, 0], least_squares(*columns[:, rows]), atol=1e-13)


def test_singular_resamples_are_left_out_and_reported():
    rare = np.arange(40) < 2
    with pytest.warns(bj.BootjackWarning, match="collinear"):
        result = run((NOISE, U, rare))
    assert all("singular-design" in status for status in result.status)
    lacks = [not rare[rows].any() for rows in kernel_resamples(40, seed=1, count=999)]
    assert_array_equal(np.isnan(result.bootstrap_distribution), [lacks] * 3)
    assert set(run((NOISE, U, rare), strata=rare, method="percentile").status) == {"ok"}


@pytest.mark.parametrize("last", [np.full(40, 0.1), 0.1 * U + 3, 0.1 * U + 1e9, U - V])
def test_collinear_data_have_no_estimate(last):
    with pytest.warns(bj.BootjackWarning, match="drop a redundant"):
        assert np.isnan(run((NOISE, U, V, last)).estimate).all()


def test_an_exact_fit_has_no_width():
    x = np.arange(40.0)
    with pytest.warns(bj.BootjackWarning, match="no width"):
        assert_allclose(run((3 + 2 * x, x)).estimate, [3, 2])


def test_few_cases_for_each_predictor_are_a_caution():
    columns = np.random.default_rng(0).normal(size=(9, 100))
    assert "many-predictors" in run(columns).cautions[1]
    assert "many-predictors" not in run(columns[:4]).cautions[1]


def test_labels():
    assert "x2" in str(run((NOISE, U, V), st.linear_regression))
    statistic = st.linear_regression(names=["age", "dose"])
    assert statistic.fitted(3).labels == ("intercept", "age", "dose")
    assert st.linear_regression(intercept=False).fitted(2).labels == ("x1",)
    with pytest.raises(ValueError, match="2 `names` for 1 predictors"):
        run((NOISE, U), statistic)
    with pytest.raises(ValueError, match="then each predictor"):
        run((NOISE,))
    with pytest.raises(ValueError, match="unpack it"):
        run((NOISE, np.c_[U, V]))
    with pytest.raises(ValueError, match="list of statistics"):
        run((NOISE, U), ["linear_regression"])


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_predictors_are_called_as_their_columns(library):
    columns = np.random.default_rng(0).normal(size=(3, 40))
    frame = pytest.importorskip(library).DataFrame(dict(zip("yab", columns, strict=True)))
    y, a, b = (frame[name] for name in "yab")
    options = {"paired": True, "n_resamples": 999, "rng": 1}

    def labels(*data, statistic="linear_regression"):
        return bj.bootstrap(data, statistic, **options).to_frame().index.tolist()[1:]

    assert labels(y, a, b) == ["a", "b"]
    assert labels(y, a, columns[2]) == ["a", "x2"]
    assert labels(y, a, b.rename("a")) == ["x1", "x2"]
    assert labels(y, a, statistic=st.linear_regression(names=["dose"])) == ["dose"]
    table = bj.grouped(
        frame, None, bj.bootstrap, data=list("yab"), statistic="linear_regression", **options
    )
    assert list(table["quantity"]) == ["intercept", "a", "b"]


def test_a_matrix_of_predictors_is_named_as_the_fault():
    with pytest.raises(ValueError, match=r"^`data\[1\]` is a matrix .* `\(y, \*X.T\)`"):
        bj.bootstrap((np.arange(20), np.ones((20, 3))), "linear_regression", paired=True)
