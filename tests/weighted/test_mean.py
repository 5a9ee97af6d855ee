import pickle
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from twins import lognormal

X, W = lognormal(2, 40)
FORMULAS = ["cochran", "miller", "galloway"]
METHODS = [*FORMULAS, "bootstrap"]


def exact_error(method, x, w):
    """The published formulas, in rational arithmetic."""
    x, w = (np.array([*map(Fraction, values)]) for values in (x, w))
    n, total = len(x), w.sum()
    mean = (w * x).sum() / total
    squares = {
        "miller": (w * (x - mean) ** 2).sum() / (n * total),
        "galloway": (n * (w**2 * x**2).sum() - (w * x).sum() ** 2) / ((n - 1) * total**2),
        "cochran": n * (w**2 * (x - mean) ** 2).sum() / ((n - 1) * total**2),
    }
    return float(squares[method]) ** 0.5


@pytest.mark.parametrize(
    ("x", "w"),
    [(X, W), (X + 1e9, W), (X * 1e150, W * 1e150), (X * 1e-150, W * 1e-150), (X, W * (X < 2))],
)
@pytest.mark.parametrize("method", FORMULAS)
def test_formulas(method, x, w):
    result = bj.weighted_mean(x, w, method=method, confidence_level=0.9)
    assert_allclose(result.estimate, np.average(x, weights=w / w.max()), rtol=1e-14)
    assert_allclose(result.standard_error, exact_error(method, x, w), rtol=1e-12)
    assert_allclose(
        result.confidence_interval, stats.norm.interval(0.9, result.estimate, result.standard_error)
    )
    assert_allclose(result.effective_sample_size, 1 / ((w / w.sum()) ** 2).sum())
    assert result.n == 40


def test_equal_weights_give_students_interval():
    result = bj.weighted_mean(X, np.full(40, 3), interval="t", alternative="less")
    assert_allclose(
        result.confidence_interval,
        stats.ttest_1samp(X, 0, alternative="less").confidence_interval(),
    )


@pytest.mark.recent_peer
def test_the_bootstrap_resamples_pairs():
    result = bj.weighted_mean(X, W, method="bootstrap", rng=1)
    statistic = lambda x, w, axis: np.average(x, weights=w, axis=axis)  # noqa: E731
    theirs = stats.bootstrap((X, W), statistic, paired=True, rng=1)
    assert result.standard_error == pytest.approx(theirs.standard_error, rel=0.04)
    same = stats.bootstrap(
        (X, W), statistic, paired=True, n_resamples=0, bootstrap_result=result.bootstrap
    )
    assert_allclose(result.confidence_interval, same.confidence_interval)


@pytest.mark.parametrize("method", METHODS)
def test_each_series_drops_its_own_pairs(method):
    table, weights = lognormal(40, 3, 2), W.copy()
    table[3, 1, 0] = weights[7] = np.nan
    options = {"method": method, "n_resamples": 999, "nan_policy": "omit", "rng": 1}
    batch = bj.weighted_mean(table, weights, **options)
    assert_array_equal(batch.n, [[39, 39], [38, 39], [39, 39]])
    alone = bj.weighted_mean(
        np.delete(table[:, 1, 0], [3, 7]), np.delete(weights, [3, 7]), **options
    )
    assert batch.confidence_interval.low[1, 0] == alone.confidence_interval.low
    moved = bj.weighted_mean(table.T, weights, axis=-1, **options)
    assert_array_equal(moved.standard_error.T, batch.standard_error)
    assert batch.to_frame().loc[("weighted mean", 1, 0), "estimate"] == alone.estimate
    assert "n = 38 to 39" in str(pickle.loads(pickle.dumps(batch)))
    assert len(batch.plot(Figure().add_subplot()).get_yticks()) == 6


def test_one_bad_series_does_not_stop_the_rest():
    weights = np.column_stack([W, 0 * W, np.arange(40) == 3, np.r_[1, [np.nan] * 39]])
    with pytest.warns(bj.BootjackWarning, match="weights are all zero") as caught:
        result = bj.weighted_mean(X[:, None], weights, nan_policy="omit")
    assert len(caught) == 1
    assert result.status.tolist() == [
        "ok",
        "undefined-estimate",
        "no-variation",
        "too-few-observations",
    ]


@pytest.mark.parametrize(
    ("weights", "options", "message"),
    [
        (-W, {}, "`weights` has a negative weight at position 0"),
        (0 * W, {}, "all zero"),
        (W[1:], {}, "same length"),
        (W * np.nan, {}, "`weights` has a missing value"),
        (W, {"interval": "BCa"}, "'normal', 't'"),
        (W, {"method": "kish"}, "'cochran'"),
    ],
)
def test_bad_input_is_explained(weights, options, message):
    with pytest.raises(ValueError, match=message):
        bj.weighted_mean(X, weights, **options)
