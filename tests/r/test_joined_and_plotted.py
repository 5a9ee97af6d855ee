"""R's `c` and `plot` of results."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from bootjack import r
from twins import lognormal

X = lognormal(20)
OUT = r.boot(X, ["mean", "std"], 499, rng=1)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def rows(d, i):
    return i


@pytest.mark.parametrize(
    "run",
    [
        lambda seed: r.boot(X, rows, 5 + seed, rng=seed, simple=seed == 2),
        lambda seed: r.boot(X, rows, 5, strata=np.arange(20) % 3, sim="balanced", rng=seed),
        lambda seed: r.boot(X, rows, 5, weights=X, rng=seed),
        lambda seed: r.boot(X, rows, [2, 3], weights=[X, X**seed], rng=seed),
        lambda seed: r.boot(pd.DataFrame({"a": pd.array(["u", None])}), rows, 5, rng=seed),
        lambda seed: r.boot(np.array([X.copy(), X[1:]], object), rows, 5, rng=seed),
        lambda seed: r.tsboot(range(20), lambda s: s, 5, 3, sim="geom", rng=seed),
    ],
)
def test_joined_results_know_the_resamples_that_were_drawn(run):
    parts = [run(seed) for seed in (1, 2, 3)]
    joined = r.c(r.c(*parts[:2]), parts[2])
    assert_array_equal(joined.t, np.vstack([part.t for part in parts]))
    assert np.sum(joined.R) == len(joined.t)
    for out in (joined, pickle.loads(pickle.dumps(joined))):
        assert_array_equal(r.boot_array(out, indices=True), joined.t)
    assert len(joined.to_frame()) == joined.t.shape[1]


def test_bca_of_joined_results_has_the_exact_influence_of_a_mean():
    joined = r.c(OUT, r.boot(X, ["mean", "std"], 500, rng=2))
    assert (joined.R, joined.names) == (999, OUT.names)
    exact = r.boot_ci(joined, 0.9, "bca", L=X - X.mean())
    assert_allclose(r.boot_ci(joined, 0.9, "bca").bca, exact.bca)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (r.boot(X[::-1], "mean", 5), "`data`"),
        (r.boot(X, "median", 5), "the estimate"),
        (r.boot(X, ["mean", "std"], 5), "number of the statistic's values"),
        (r.boot(X, "mean", 5, sim="balanced"), "`sim`"),
        (r.boot(X, "mean", 5, strata=X > 1), "`strata`"),
        (r.boot(X, "mean", 5, weights=X), "importance"),
        (r.boot(X, lambda d, i, j: d[i].mean(), 5, m=2), "`m`"),
        (r.tsboot(X, "mean", 5, 2, sim="fixed"), "`sim`"),
        ([OUT], r"c\(\*results\)"),
    ],
)
def test_unlike_results_are_not_joined(other, message):
    with pytest.raises((TypeError, ValueError), match=message):
        r.c(r.boot(X, "mean", 5), other)


def test_joining_runs_from_one_seed_warns():
    with pytest.warns(bj.BootjackWarning, match="repeat each other"):
        r.c(OUT, OUT)


def test_the_two_panels():
    histogram, quantiles = OUT.plot(index=OUT.names[1], nclass=12).figure.axes
    t = OUT.t[:, 1]
    assert histogram.get_xlabel() == quantiles.get_ylabel() == OUT.names[1]
    bars = histogram.patches
    assert len(bars) in (12, 13)
    assert sum(bar.get_height() * bar.get_width() for bar in bars) == pytest.approx(1)
    assert min(abs(bar.get_x() - OUT.t0[1]) for bar in bars) < 1e-12
    points, line = (each.get_xydata().T for each in quantiles.lines)
    assert_allclose(points, [stats.norm.ppf(np.arange(1, 500) / 500), np.sort(t)], atol=1e-12)
    assert_allclose(line[1], t.mean() + t.std(ddof=1) * line[0])


def test_other_replicates_against_chi_squared_with_the_jackknife():
    t = OUT.t[:, 0] ** 2
    histogram, quantiles, third = OUT.plot(
        t=t, qdist="chisq", df=3, jack=True, alpha=0.5
    ).figure.axes
    assert not histogram.lines
    points, line = (each.get_xydata().T for each in quantiles.lines)
    assert_allclose(points[0], stats.chi2.ppf(np.arange(1, 500) / 500, 3))
    assert_array_equal(*line)
    expected = r.jack_after_boot(OUT, t=t, alpha=0.5)
    assert_allclose(third.lines[0].get_xdata(), np.sort(expected.influence))


@pytest.mark.parametrize(
    "t", [[0, 0, 0], [2.5, 2.5], [1], [np.nan], [1, np.inf, 2], [1, 1 + 2e-16]]
)
def test_degenerate_replicates_are_plotted(t):
    assert r.from_replicates(1, t).plot().get_xlabel().startswith("t1*")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"qdist": "chisq"}, "go together"),
        ({"qdist": "t"}, "'norm'"),
        ({"nclass": 0}, "nclass"),
        ({"stinf": False}, "without jack=True"),
        ({"jack": True, "useJ": False}, "`empinf`"),
        ({"jack": True, "ax": plt.Figure().subplots(2)}, "3 axes"),
    ],
)
def test_bad_plot_arguments_are_explained(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        OUT.plot(**options)
