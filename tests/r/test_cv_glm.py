"""`cv_glm`, against the hat matrix and against refitting by hand."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from bootjack import BootjackWarning, r

sm = pytest.importorskip("statsmodels.api")

source = np.random.default_rng(1)
D = pd.DataFrame({"x": source.uniform(0, 3, 20), "w": source.integers(1, 5, 20)})
D["y"], D["k"] = np.sin(D.x) + source.normal(0, 0.2, 20), source.poisson(D.w * (1 + D.x))
X = sm.add_constant(D.x.to_numpy())


@pytest.mark.parametrize("unit", [1, 1e6])
def test_leaving_one_out_of_a_linear_model_follows_from_the_hat_matrix(unit):
    fit = sm.OLS(D.y, np.vander(D.x, 4)).fit()
    expected = np.mean((fit.resid / (1 - fit.get_influence().hat_matrix_diag)) ** 2)
    assert_allclose(r.cv_glm(D, sm.OLS(D.y, np.vander(D.x * unit, 4))).delta[0], expected)


def by_hand(y, predict):
    folds = r.RNG(1).sample(20) % 4
    errors = [(y - predict(folds != k)) ** 2 for k in range(4)]
    raw = np.mean([error[folds == k].mean() for k, error in enumerate(errors)])
    return raw, raw + np.mean((y - predict(folds >= 0)) ** 2) - np.mean(errors)


def test_the_exposure_follows_its_rows():
    def fitted(d):
        return sm.Poisson.from_formula("k ~ x", d, exposure=d.w).fit(disp=0)

    expected = by_hand(D.k, lambda rows: fitted(D[rows]).predict(D, exposure=D.w))
    assert_allclose(r.cv_glm(D, fitted(D), K=4, rng=1).delta, expected, rtol=1e-6)


def test_a_spline_learns_its_knots_from_each_training_set():
    def fitted(d):
        return sm.OLS.from_formula("y ~ cr(x, df=4) - 1", d).fit()

    expected = by_hand(D.y, lambda rows: fitted(D[rows]).predict(D))
    assert_allclose(r.cv_glm(None, fitted(D), K=4, rng=1).delta, expected)


def test_an_uneven_number_of_folds_is_moved():
    with pytest.warns(BootjackWarning, match="set to 10"):
        assert r.cv_glm(D, sm.OLS(D.y, X), K=9).K == 10


def test_separation_is_reported_once():
    with pytest.warns(BootjackWarning, match="separated") as caught:
        r.cv_glm(D, sm.Logit(1 * (D.x > 1.5), X), K=2, rng=1)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: r.cv_glm(D[1:], sm.OLS(D.y, X)), "19 rows"),
        (lambda: r.cv_glm(D, sm.OLS(D.y, X), K=1), "from 2"),
        (lambda: r.cv_glm(D, sm.OLS(D.y, X), lambda y, m: y - m), "length 1"),
        (lambda: r.cv_glm(D, sm.OLS(D.y, np.c_[X, D.index == 7])), "without row 7"),
        (lambda: r.cv_glm(D, sm.OLS(D.y, X).fit_regularized(alpha=1)), "penalized"),
        (lambda: r.cv_glm(D, sm.RLM(D.y, X)), "got RLM"),
        (lambda: r.cv_glm(D, sm.OLS.from_formula("y ~ bs(x, df=4)", D)), "lower_bound"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
