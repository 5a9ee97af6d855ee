"""What R cannot check: deliberate differences, Python's containers and bad input."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from bootjack import r
from r_cases import GROUP, PAIRS, X, Y, m, ratio
from twins import degenerate_is_fine, lognormal

SMOOTH = lognormal(30)


@pytest.mark.parametrize(
    ("library", "options"), [("pandas", {"index": range(12, 0, -1)}), ("polars", {})]
)
def test_data_frames(library, options):
    frame = pytest.importorskip(library).DataFrame({"x": X, "y": Y}, **options)
    expected = r.boot(PAIRS, "ratio_of_means", 20, rng=1).t
    assert_array_equal(r.boot(frame, "ratio_of_means", 20, rng=1).t, expected)
    by_name = lambda d, w: (d["x"].to_numpy() @ w) / (d["y"].to_numpy() @ w)  # noqa: E731
    assert_allclose(r.boot(frame, by_name, 20, stype="f", rng=1).t, expected)
    assert_array_equal(r.boot(frame["x"], m, 20, rng=1).t, r.boot(X, m, 20, rng=1).t)
    blocks = r.tsboot(frame, lambda d: d["y"][0], 9, 3, sim="fixed", rng=1)
    assert_array_equal(blocks.t[:, 0], Y[r.boot_array(blocks)[:, 0]])


def test_functions_may_assign_into_their_arguments_as_in_r():
    def overwriting(d, i):
        d[:] = d[i]
        return m(d, np.arange(12))

    data = X.copy()
    assert_array_equal(r.boot(data, overwriting, 20, rng=1).t, r.boot(X, m, 20, rng=1).t)
    assert_array_equal(data, X)


def test_threads_do_not_change_the_replicates():
    runs = [
        r.boot(lognormal(500), ["mean", "mad", "skewness"], 999, rng=1, workers=w).t for w in (1, 3)
    ]
    assert_array_equal(*runs)


def test_the_recorded_seed_repeats_an_unseeded_run():
    out = r.boot(X, m, 9)
    assert_array_equal(r.boot(X, m, 9, rng=r.RNG.from_random_seed(out.seed)).t, out.t)


def test_the_regression_recovers_a_linear_statistic_exactly():
    assert_allclose(r.empinf(r.boot(SMOOTH, "mean", 30, rng=1)), SMOOTH - SMOOTH.mean(), atol=1e-10)


def test_too_few_replicates_for_the_regression():
    x = lognormal(300)
    out = r.boot(x, "mean", 299, rng=1)
    found = r.boot_ci(out, 0.8, "bca").bca
    assert_allclose(found, r.boot_ci(out, 0.8, "bca", L=x - x.mean()).bca)
    with pytest.raises(ValueError, match="at least as many"):
        r.empinf(out, type="reg")


def test_the_indices_of_a_simple_bootstrap_are_those_that_were_used():
    out = r.boot(X, lambda d, i: i, 7, simple=True, strata=GROUP, rng=1)
    assert_array_equal(r.boot_array(out, indices=True), out.t)


def test_antithetic_resamples_mirror_each_other_within_strata():
    out = r.boot(Y, lambda d, i: i, 40, sim="antithetic", strata=GROUP, L=Y, rng=1)
    indices = out.t.astype(int)
    assert (GROUP[indices] == GROUP).all()
    for label in (1, 2):
        ordered = np.sort(Y[label == GROUP])
        ranks = np.searchsorted(ordered, Y[indices[:, label == GROUP]])
        assert (ranks[:20] + ranks[20:] == len(ordered) - 1).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: r.boot(PAIRS, ratio, 9, stype="w", strata=GROUP), "reproduce that error"),
        (lambda: r.boot(X, m, 9, sim="permutation", weights=Y), "`weights` does not apply"),
        (lambda: r.boot(PAIRS, ratio, 9, stype="f", simple=True), "`simple` does not apply"),
        (lambda: r.boot_ci(r.boot(SMOOTH, m, 19, rng=1), type="perc"), "Extreme order statistics"),
        (lambda: r.boot_ci(r.boot(X, "mean", 999, rng=1), type=["stud", "perc"]), "no studentized"),
        (lambda: r.boot_ci(r.boot(X, "mean", 999, weights=Y, rng=1), type="perc"), "importance"),
        (lambda: r.boot_ci(r.boot(X, lambda d, i: sum(d[i]), 999, rng=1)), "only by rounding"),
        (lambda: r.boot_ci(r.boot(X, np.min, 999, rng=1)), "no BCa interval: every replicate"),
        (lambda: r.boot_ci(r.from_replicates(1.5, SMOOTH), 0.5), "need the data"),
        (lambda: r.boot_ci(r.from_replicates(1.5, [np.nan, *SMOOTH]), 0.5, "perc"), "left out"),
        (
            lambda: r.boot_ci(r.from_replicates(1, SMOOTH - 0.5), 0.5, "perc", h=np.log),
            "`h` is not",
        ),
        (lambda: r.envelope(mat=lognormal(39, 50)), "miss the overall level"),
    ],
)
def test_warnings(call, message):
    with pytest.warns(bj.BootjackWarning, match=message) as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]


def test_constant_replicates_give_points():
    with pytest.warns(bj.BootjackWarning, match="no width"):
        intervals = r.boot_ci(r.boot([2.5] * 9, "mean", 99, rng=1))
    assert (intervals.to_frame() == 2.5).all(axis=None)


def test_imported_replicates_without_a_seed_use_the_jackknife():
    out = r.boot(SMOOTH, "std", 999, rng=1)
    with pytest.warns(bj.BootjackWarning, match="jackknife was used"):
        found = r.boot_ci(r.from_replicates(out.t0, out.t, SMOOTH, "std"), 0.8, "bca").bca
    assert_allclose(found, r.boot_ci(out, 0.8, "bca", L=r.empinf(out, type="jack")).bca)


def test_the_abc_interval_for_a_mean_has_its_closed_form():
    deviations = SMOOTH - SMOOTH.mean()
    a = (deviations**3).sum() / (deviations**2).sum() ** 1.5 / 6
    z = a + np.array([-1, 1]) * 1.6448536269514722
    expected = SMOOTH.mean() + SMOOTH.std() / 30**0.5 * z / (1 - a * z) ** 2
    assert_allclose(r.abc_ci(SMOOTH, lambda d, w: d @ w, conf=0.9), [0.9, *expected], rtol=1e-6)


def test_corr_keeps_its_accuracy_far_from_zero():
    assert r.corr(np.round(PAIRS * 10) + 1e9) == pytest.approx(np.corrcoef(X, Y)[0, 1], rel=1e-12)


@degenerate_is_fine
@pytest.mark.parametrize("statistic", ["mean", m, lambda d, i: d[i].mean()])
def test_results_pickle_print_and_plot(statistic):
    out = r.boot(SMOOTH, statistic, 499, rng=1)
    curves = r.boot(SMOOTH, lambda d, i: np.sort(d[i]), 499, rng=1)
    for result in (out, r.boot_ci(out), r.jack_after_boot(out), r.envelope(curves)):
        stored = pickle.dumps(result)
        assert b"bootjack._" not in stored
        assert b"bootjack.r._" not in stored
        loaded = pickle.loads(stored)
        assert str(loaded) == str(result)
        assert loaded.to_frame().equals(result.to_frame())
        assert loaded.plot(Figure().add_subplot()).get_xlabel()
    assert_array_equal(r.boot_ci(pickle.loads(pickle.dumps(out))).bca, r.boot_ci(out).bca)


OUT = r.boot(SMOOTH, "mean", 99, rng=1)
SERIES = r.tsboot(SMOOTH, "mean", 99, 3, sim="fixed", rng=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: r.boot([], m, 9), "at least one row"),
        (lambda: r.boot({"x": X}, m, 9), "not a mapping"),
        (lambda: r.boot(X, m, 0), "positive"),
        (lambda: r.boot(X, m, 10**12), "GiB"),
        (lambda: r.boot(X, m, [4, 5]), "one for each row"),
        (lambda: r.boot(X, m, 9, sim="wild"), "'balanced'"),
        (lambda: r.boot(X, m, 9, sim="parametric"), "needs `ran_gen"),
        (lambda: r.boot(X, m, 9, strata=[1, 2]), "2 labels for 12"),
        (lambda: r.boot(X, m, 9, weights=-Y), "negative"),
        (lambda: r.boot(X, m, 9, weights=Y[1:]), "length 12"),
        (lambda: r.boot(X, m, 9, m=[1, 2]), "one for each of 1 strata"),
        (lambda: r.boot(X, m, 9, m=1, weights=Y), "cannot be combined"),
        (lambda: r.boot(X, "mean", 9, stype="w"), 'stype="i"'),
        (lambda: r.boot(X, "mean", 9, trim=0.1), "unexpected argument `trim`"),
        (lambda: r.boot(PAIRS, "mean", 9), "takes one sample"),
        (lambda: r.boot([1, np.nan], "mean", 9), "missing values"),
        (lambda: r.boot(["a", "b"], "mean", 9), "not text"),
        (lambda: r.boot(X, lambda d, i: np.unique(i), 9), "as many values"),
        (lambda: r.boot(X, lambda d, i: None, 9), "returned None"),
        (lambda: r.boot_ci(X), "result of `boot`"),
        (lambda: r.boot_ci(OUT, 95), "give 0.95"),
        (lambda: r.boot_ci(OUT, type="abc"), "'bca'"),
        (lambda: r.boot_ci(OUT, index=1), "indices start at 0"),
        (lambda: r.boot_ci(OUT, t0=1), "together"),
        (lambda: r.boot_ci(OUT, t0=1, t=X), "length 99"),
        (lambda: r.boot_ci(OUT, L=X), "length 30"),
        (lambda: r.boot_ci(OUT, type="stud"), "var_t"),
        (lambda: r.boot_ci(OUT, levels=0.9), "`levels`"),
        (lambda: r.boot_ci(OUT, type="perc", levels=0.9), "`levels`"),
        (lambda: r.boot_ci(SERIES, type="bca"), "time series"),
        (lambda: r.boot_ci(r.from_replicates(np.nan, X)), "no interval"),
        (lambda: r.empinf(OUT, type="inf"), 'stype="w"'),
        (lambda: r.empinf(OUT, tpye="jack"), "`tpye`"),
        (lambda: r.linear_approx(OUT, SMOOTH, tpye="jack"), "`tpye`"),
        (lambda: r.empinf(data=X), "both `data` and `statistic`"),
        (lambda: r.norm_ci(t0=1), "variance is not known"),
        (lambda: r.freq_array([[1, 2, 3]]), "from 0 to 2"),
        (lambda: r.from_replicates([1, 2], X), "a column for each"),
        (lambda: r.boot_array(r.from_replicates(1, X, X)), "seed"),
        (lambda: r.envelope(OUT), "two or more points"),
        (lambda: r.envelope(mat=PAIRS), "too few"),
        (lambda: r.jack_after_boot(r.boot(X, m, 9, sim="permutation")), "in every resample"),
        (lambda: r.tsboot(X, "mean", 9, sim="fixed"), "block length"),
        (lambda: r.tsboot(X, "mean", 9, 13, sim="geom"), "from 1 to"),
        (lambda: r.tsboot(X, "mean", 9, 3), "needs `ran_gen`"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_rounding_is_noticed_when_the_estimate_is_near_zero():
    centred = np.array([-0.3, -0.2, -0.1, -0.1, 0, 0.1, 0.1, 0.2, 0.3, 0])
    with pytest.warns(bj.BootjackWarning, match="only by rounding"):
        r.boot_ci(r.boot(centred, lambda d, i: d[i].mean(), 999, rng=1), type="bca")


@degenerate_is_fine
@pytest.mark.parametrize("options", [{"weights": Y}, {"strata": [(g, "a") for g in GROUP]}])
def test_imported_replicates_are_checked_against_their_seed(options):
    out = r.boot(X, "mean", 999, rng=1, **options)
    fields = (out.t0, out.t, X, "mean")
    imported = r.from_replicates(*fields, seed=out.seed, weights=out.weights, strata=out.strata)
    assert_array_equal(r.boot_ci(imported).bca, r.boot_ci(out).bca)
    with pytest.raises(ValueError, match="do not give the replicates"):
        r.from_replicates(*fields, seed=out.seed)


def test_rows_are_positions_whatever_the_numeric_index():
    frame = pd.DataFrame({"x": X}, index=np.arange(12.0)[::-1])
    out = r.boot(frame, lambda d, i: r.mean(d.x[i]), 9, rng=1)
    assert_array_equal(out.t, r.boot(X, "mean", 9, rng=1).t)
    assert copy.deepcopy(out).statistic is out.statistic
    assert r.sd(out.t) == pytest.approx(out.t.std(ddof=1))


@pytest.mark.parametrize("sim", ["ordinary", "balanced"])
@pytest.mark.parametrize("strata", [None, np.arange(60) % 7])
@pytest.mark.parametrize("statistic", ["mean", "sum"])
def test_a_linear_statistic_has_the_influence_that_regression_finds(statistic, strata, sim):
    x = np.random.default_rng(0).lognormal(size=60)
    out = bj.r.boot(x, statistic, 200, sim=sim, strata=strata, rng=bj.r.RNG(1))
    regressed = bj.r.empinf(out, t=out.t[:, 0])
    np.testing.assert_allclose(bj.r.empinf(out), regressed, atol=1e-10 * np.abs(regressed).max())
    out.t[:] = np.log(out.t)
    np.testing.assert_array_equal(bj.r.empinf(out), bj.r.empinf(out, t=out.t[:, 0]))
