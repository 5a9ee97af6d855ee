import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from bootjack import statistics as st
from twins import OF_PAIRS, ONE_SAMPLE, degenerate_is_fine, lognormal


def brute_force(twin, *columns):
    return [twin(*(np.delete(c, i) for c in columns)) for i in range(len(columns[0]))]


@degenerate_is_fine
@pytest.mark.parametrize("decimals", [1, 15])
@pytest.mark.parametrize("size", [5, 6, 7, 8, 40, 41])
@pytest.mark.parametrize("name", [*ONE_SAMPLE, *OF_PAIRS])
def test_closed_forms_match_brute_force(name, size, decimals):
    statistic, twin = (ONE_SAMPLE | OF_PAIRS)[name]
    data = np.round(lognormal(1 + (name in OF_PAIRS), size), decimals) + 1
    result = bj.jackknife(data, statistic, paired=True)
    values = np.array(brute_force(twin, *data))
    assert_allclose(result.values, values, rtol=1e-9, atol=1e-12)
    assert_allclose(result.bias, (size - 1) * (values.mean() - twin(*data)), atol=1e-9)
    assert_allclose(result.standard_error, np.sqrt((size - 1) * values.var()), atol=1e-9)


def test_textbook_identities():
    x = lognormal(30)
    assert bj.jackknife((x,), "mean").standard_error == pytest.approx(x.std(ddof=1) / 30**0.5)
    result = bj.jackknife((x,), np.var)
    assert result.estimate - result.bias == pytest.approx(x.var(ddof=1))


@pytest.mark.parametrize("name", ["mean", "std", "kurtosis", "trimmed_mean"])
def test_leaving_out_a_huge_outlier(name):
    statistic, twin = ONE_SAMPLE[name]
    x = np.r_[-1e15, lognormal(10)]
    assert_allclose(bj.jackknife((x,), statistic).values, brute_force(twin, x), rtol=1e-10)


@pytest.mark.parametrize(
    ("compiled", "function"),
    [
        (st.difference("mean"), lambda x, y: x.mean() - y.mean()),
        (st.ratio("median"), lambda x, y, axis: np.median(x, axis) / np.median(y, axis)),
    ],
)
def test_two_samples_with_gaps_agree_with_a_callable(compiled, function):
    x, y = lognormal(9, 3), lognormal(14, 3, seed=1)
    x[2, 0] = y[5, 1] = np.nan
    found, expected = (bj.jackknife((x, y), s, nan_policy="omit") for s in (compiled, function))
    assert np.argwhere(np.isnan(found.values)).tolist() == [[0, 2], [1, 9 + 5]]
    for field in ("estimate", "values", "bias", "standard_error", "n_omitted"):
        assert_allclose(getattr(found, field), getattr(expected, field), atol=1e-12)


def test_variances_of_independent_samples_add():
    x, y = lognormal(9), lognormal(14, seed=1)
    welch = np.sqrt(x.var(ddof=1) / 9 + y.var(ddof=1) / 14)
    assert bj.jackknife((x, y), st.difference("mean")).standard_error == pytest.approx(welch)


def test_degenerate_cases_are_reported():
    with pytest.raises(ValueError, match="missing value"):
        bj.jackknife(([1, 2, np.nan],), "mean")
    with pytest.warns(bj.BootjackWarning, match="missing values"):
        assert bj.jackknife(([1, 2, np.nan],), "mean", nan_policy="propagate").status == "missing"
    with pytest.warns(bj.BootjackWarning, match="values are equal"):
        assert bj.jackknife(([1, 3, 3, 3, 9],), "median").standard_error == 0
    with pytest.warns(bj.BootjackWarning, match="some leave-one-out samples"):
        assert np.isnan(bj.jackknife(([1, 1, 1, 9],), "skewness").standard_error)


def test_the_result_prints_pickles_and_plots():
    result = pickle.loads(pickle.dumps(bj.jackknife(([1.0, 2.0, 6.0],), "mean")))
    assert str(result).splitlines()[-1].split() == ["mean", "3.00", "0.00", "1.53"]
    assert result.to_frame().loc["mean", "estimate"] == 3
    assert_array_equal(result.plot(Figure().add_subplot()).lines[0].get_ydata(), [4, 3.5, 1.5])
