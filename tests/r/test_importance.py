"""Tilting and importance estimates, against enumeration and theory."""

import itertools
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from bootjack import BootjackWarning, r

X = np.array([0.31, 1.7, 2.9, 7.4, 4.13])
# The exact bootstrap distribution of the mean.
MEANS = X[list(itertools.product(range(5), repeat=5))].mean(axis=1)
STRATA = np.array([1, 2, 1, 2, 2])


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize("strata", [None, STRATA])
def test_a_tilt_has_the_mean_asked_for_in_any_unit(unit, strata):
    codes = np.zeros(5, int) if strata is None else strata - 1
    L = (X - (np.bincount(codes, X) / np.bincount(codes))[codes]) * unit
    theta = np.array([-2, 0.5, 3]) * unit
    tilt = r.exp_tilt(L, theta, t0=0.5 * unit, strata=strata)
    assert_allclose(tilt.p @ L + 0.5 * unit, theta, rtol=1e-12)
    assert_allclose([np.bincount(codes, p) for p in tilt.p], 1)
    back = r.exp_tilt(L, t0=0.5 * unit, lambda_=tilt.lambda_, strata=strata)
    assert_allclose(back.theta, theta, rtol=1e-12)


def test_a_tilt_beyond_the_data_names_the_range():
    with pytest.raises(ValueError, match="between 9 and 12"):
        r.exp_tilt([-1, -1, 2], 12, t0=10)


def test_weights_are_likelihood_ratios_even_where_a_probability_is_zero():
    p = np.array([[1, 1, 1, 1, 1], [0, 1, 2, 3, 4]]) / [[5], [10]]
    out = r.boot(X, "mean", [30, 10], weights=p, rng=1)
    likelihoods = np.prod(p ** r.boot_array(out)[:, None], axis=2)
    expected = 0.2**5 / (likelihoods @ [0.75, 0.25])
    assert_allclose(r.imp_weights(out), expected)
    assert_allclose(r.imp_weights(out, def_=False)[30:], 0.2**5 / likelihoods[30:, 1])
    assert_allclose(out.to_frame().bias, np.average(out.t[:, 0], weights=expected) - X.mean())
    with pytest.warns(BootjackWarning, match="never be drawn"):
        r.imp_weights(r.boot(X, "mean", 9, weights=p[1], rng=1))


@pytest.mark.parametrize("options", [{}, {"sim": "balanced"}, {"tilt": False}])
def test_a_tilted_bootstrap_estimates_the_exact_distribution(options):
    out = r.tilt_boot(X, "mean", [4000, 8000, 8000], rng=1, **options)
    assert_allclose(r.boot_array(out) @ X / 5, out.t[:, 0])
    assert out.t.std() > 1.3 * MEANS.std()
    # Each tolerance is about four standard errors.
    assert_allclose(out.to_frame().standard_error, MEANS.std(), rtol=0.02)
    levels = [0.01, 0.05, 0.95, 0.99]
    moments, tails = r.imp_moments(out), r.imp_prob(out, t0=[1, 1.5])
    quantiles = r.imp_quantile(out, levels)
    for name in ("raw", "rat", "reg"):
        assert_allclose(getattr(moments, name), [MEANS.mean(), MEANS.var()], rtol=0.04)
        assert_allclose(getattr(tails, name), [np.mean(t0 >= MEANS) for t0 in (1, 1.5)], rtol=0.1)
        assert_allclose(getattr(quantiles, name), np.quantile(MEANS, levels), atol=0.15)
    assert str(pickle.loads(pickle.dumps(out))) == str(out)


def test_upper_quantiles_mirror_lower_ones_in_any_order():
    t, w = np.random.default_rng(1).lognormal(size=(2, 200))
    upper, lower = r.imp_quantile(None, 0.9, t=t, w=w), r.imp_quantile(None, 0.1, t=-t, w=w)
    assert_array_equal(upper.raw, -lower.raw)


def test_a_raw_probability_is_at_most_one():
    assert_allclose(r.imp_prob(t0=[0, 1, 2], t=[1, 2], w=[1, 3]).raw, [0, 0.5, 1])


def test_equal_weights_give_the_plain_estimates():
    out = r.boot(X, lambda d, i: {"top": d[i].max(), "mean": d[i].mean()}, 99, rng=1)
    t = out.t[:, 1]
    assert_allclose(r.imp_moments(out, "mean").to_frame().T, [[t.mean(), t.var(ddof=1)]] * 3)
    assert_allclose(r.imp_prob(out, "mean").reg, np.mean(t <= out.t0[1]))
    assert_array_equal(r.imp_quantile(out, [0.25, 0.75], "mean").raw, np.sort(t)[[24, 74]])
    with pytest.warns(BootjackWarning, match="beyond the replicates"):
        assert r.imp_quantile(out, 0.001).raw == -np.inf


def test_tilting_without_a_first_stage():
    out = r.tilt_boot(X, "mean", [0, 50], theta=5, rng=1)
    assert_allclose(out.weights @ X, 5)
    assert_allclose(r.imp_weights(out), np.prod((0.2 / out.weights) ** r.boot_array(out), axis=1))
    assert "First 50 replicates tilted to 5," in str(out)


def test_influence_values_that_miss_as_rs_do_are_reported():
    def both(d, i):
        return 2 * d[i].mean(), d[i].mean()

    with pytest.warns(BootjackWarning, match="first value"):
        r.tilt_boot(X, both, [20, 5], theta=4, index=1, rng=1)
    with pytest.warns(BootjackWarning, match="ignore the strata"):
        r.tilt_boot(X, both, [0, 5], theta=7, strata=STRATA, rng=1)
    aimed = r.tilt_boot(X, both, [20, 5], theta=4, index=1, L=X - X.mean(), rng=1)
    assert_allclose(aimed.weights[1] @ X, 4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: r.exp_tilt(X), "`theta` or `lambda_`"),
        (lambda: r.exp_tilt([0, 0], 1), "no tilt reaches"),
        (lambda: r.imp_moments(t=X), "both `t` and `w`"),
        (lambda: r.imp_moments(t=X, w=-X), "negative"),
        (lambda: r.imp_prob(t=X, w=X), "give `t0`"),
        (lambda: r.imp_weights(r.boot(X, "mean", 9), q=X - 1), "positive"),
        (lambda: r.imp_weights(r.tsboot(X, "mean", 9, 2, sim="fixed")), "one by one"),
        (lambda: r.smooth_f(1, r.boot([2, 2], "mean", 9)), "replicates that vary"),
        (lambda: r.tilt_boot(X, "mean", 999), "must have 3 numbers"),
        (lambda: r.tilt_boot(X, "mean", [0, 5, 5]), "`theta` must be given"),
        (lambda: r.c(*[r.tilt_boot(X, "mean", [0, 5], theta=4)] * 2), "cannot be joined"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_small_formulas():
    import pandas as pd
    from scipy import special, stats

    p = pd.Series([0, 1e-200, 0.3, 1, np.nan], list("abcde"), name="p")
    pd.testing.assert_series_equal(r.logit(p), special.logit(p))
    pd.testing.assert_frame_equal(r.inv_logit(r.logit(p.to_frame())), p.to_frame())
    assert (r.inv_logit(-800), r.inv_logit(800)) == (0, 1)
    with pytest.raises(ValueError, match="from 0 to 1"):
        r.logit(1.5)
    assert_allclose(r.cum3(X), stats.kstat(X, 3))
    assert_allclose(r.cum3(X, -X, 2 * X, unbiased=False), -2 * stats.moment(X, 3))
    with pytest.raises(ValueError, match="one length"):
        bj.r.cum3(X, X[1:])
