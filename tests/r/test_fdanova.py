import pickle

import numpy as np
import pytest
from scipy.interpolate import make_smoothing_spline

import bootjack as bj
from fdanova_cases import FURTHER_CALLS, comparisons, inputs, recorded, run_ours, tolerance

CASES = recorded("fdanova.json") + recorded("further.json")
DATA = inputs("unsorted")
X, G = DATA["x"], DATA["g"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['input'][:12]}-{case['call']}")
def test_recorded_results(case):
    rng = bj.r.RNG(case["seed"])
    result = run_ours(case["call"], inputs(case["input"]), rng)
    compared = list(comparisons(result, case["result"]))
    assert compared
    for name, ours, theirs in compared:
        assert (np.abs(ours - theirs) <= tolerance(name, theirs, result)).all(), (
            name,
            ours,
            theirs,
        )
    if "next_uniform" in case:
        assert rng.runif(1) == pytest.approx(case["next_uniform"], 1e-12)


def test_only_an_r_stream_skips_the_last_curve():
    # If a group's last curve is never drawn, resamples of two curves a group are all alike.
    x, g = X[:, :4], [1, 1, 2, 2]
    faulty = bj.r.fanova_tests(x, g, "L2b", rng=bj.r.RNG(1))
    assert faulty["L2b"]["pvalueL2b"] in (0, 1)
    assert "last curve" in repr(faulty)
    right = bj.r.fanova_tests(X, G, "L2b", rng=1)
    expected = bj.functional.anova(X.T, G, test="L2", method="bootstrap", quadrature="sum", rng=1)
    assert right["L2b"]["pvalueL2b"] == pytest.approx(expected.pvalue, abs=0.02)
    assert not right.notes


@pytest.mark.parametrize(("shift", "unit"), [(2.0**20, 1), (0, 1e120), (0, 1e-120)])
def test_pvalues_do_not_depend_on_the_unit(shift, unit):
    params = {"paramTRP": {"k": 2, "B.TRP": 100}}
    plain, moved = (bj.r.fanova_tests(x, G, params=params, rng=1) for x in (X, shift + unit * X))
    np.testing.assert_allclose(moved.to_frame().pvalue, plain.to_frame().pvalue, 1e-6)


def test_the_result_prints_plots_pickles_and_repeats():
    result = bj.r.fanova_tests(X, G, ["Fmaxb", "FP"])
    assert list(result)[:2] == ["Fmaxb", "FP"]
    assert result.FP.B_FP == result["FP"]["B.FP"] == 1000
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == repr(bj.r.fanova_tests(X, G, ["Fmaxb", "FP"], rng=result.seed))
    assert result.plot().lines[0].get_xdata().tolist() == result.to_frame().pvalue.tolist()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("fanova.tests(x.T, g)", "a column for each of the 19 labels"),
        ("fanova.tests(NULL, g)", "is needed"),
        ("fanova.tests(x, c(0, *g[1:]))", "position 0 is alone"),
        ("fanova.tests(x, [1] * 19)", "two groups"),
        ("fanova.tests(x * float('nan'), g)", "missing or infinite"),
        ("fanova.tests(x * 0, g)", "do not vary"),
        ("fanova.tests(x, g, 'l2b')", "must be 'ALL' or from"),
        ("fanova.tests(x, g, 'L2b', list(paramL2B = 5))", "no entry 'paramL2B'"),
        ("fanova.tests(x, g, 'FP', list(paramFP = list(maxK = 6)))", "must be odd"),
        ("fanova.tests(x[:3], g, 'FP')", "at least 3 functions"),
        ("fmanova.trp(x, g)", "a matrix for each variable"),
        ("fmanova.trp(list(x, x[1:]), g)", "same number of points"),
        ("fmanova.ptbfr(list(x, 2 * x), g)", "combination of the others"),
        ("fmanova.ptbfr(NULL, g, basis = 'own', own.basis = list(x))", "24 × 24"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        run_ours(call.replace("x.T", "x_T"), DATA | {"x_T": X.T}, 1)


def test_summary():
    params = {"paramFP": {"basis": "b-spline", "criterion": "NO", "maxK": 7, "B.FP": 20}}
    result = bj.r.fanova_tests(X, G, ["FP", "FN"], params, rng=1)
    summary = pickle.loads(pickle.dumps(result.summary()))
    assert list(summary.group_sizes.items()) == [(30, 5), (2, 9), (11, 5)]
    assert (summary.n_curves, summary.n_points, summary.basis, summary.K) == (19, 24, "b-spline", 7)
    assert "3 groups: 30 (5), 2 (9), 11 (5)" in repr(summary)
    assert "B-spline basis of order 4 on [0, 24], with K = 7" in repr(summary)
    assert f"d1 = {result.FN.d1FN:.7g}" in repr(summary)


@pytest.mark.parametrize("call", FURTHER_CALLS[2::2])
def test_every_kind_of_result_has_a_summary(call):
    result = run_ours(call, DATA, 1)
    summary = result.summary()
    assert summary.n_variables == (1 if "fanova" in call else 2 if "ptbfr" in call else 3)
    assert ("basis" in summary) == ("trp" not in call.lower())
    assert repr(result).partition("\n\n")[2] in repr(summary)


def test_curves_are_drawn_by_group():
    ax = bj.r.plotFANOVA(X, G, int=[0, 2])
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["30", "2", "11"]
    colours = {line.get_ydata()[0]: line.get_color() for line in ax.lines}
    assert len({(label, colours[first]) for label, first in zip(G, X[0], strict=True)}) == 3
    np.testing.assert_allclose(ax.lines[0].get_xdata(), np.linspace(0, 2, 24))
    for panel in bj.r.plotFANOVA(X, G, separately=True, means=True):
        (line,) = panel.lines
        members = np.equal(G, int(panel.get_title()))
        np.testing.assert_allclose(line.get_ydata(), X[:, members].mean(axis=1))


def test_smoothing_minimizes_the_generalized_cross_validation_of_scipys_spline():
    t = np.arange(30.0)
    y = np.sin(t / 4) + 0.3 * np.random.default_rng(0).normal(size=30)
    x = np.column_stack([y, 1e9 + 1e3 * y, 2 * t, np.ones(30)])
    ours, moved, *straight = (line.get_ydata() for line in bj.r.plotFANOVA(x, smooth=True).lines)
    # The hat matrix is (I + lam K)^-1, and one spline for each unit vector gives K.
    hat = np.array([make_smoothing_spline(t, unit, lam=1)(t) for unit in np.eye(30)])
    penalty = np.linalg.inv(hat) - np.eye(30)
    hats = [np.linalg.inv(np.eye(30) + lam * penalty) for lam in np.geomspace(0.1, 1000, 400)]
    best = min(hats, key=lambda hat: np.square(y - hat @ y).sum() / (30 - hat.trace()) ** 2)
    np.testing.assert_allclose(ours, best @ y, atol=2e-3)
    np.testing.assert_allclose((moved - 1e9) / 1e3, ours, atol=1e-5)
    np.testing.assert_allclose(straight, x.T[2:], atol=1e-8)


def test_pvalues_are_drawn_against_the_number_of_projections():
    plain, permuted = (
        bj.r.fmanova_trp([X, DATA["x2"]], G, [5, 1, 3], permutation=flag, B=20, rng=1)
        for flag in (False, True)
    )
    lines = {line.get_label(): line for line in plain.plot(y=permuted, withoutRoy=True).lines}
    assert len(lines) == 7
    assert "Roy" not in lines
    assert lines["Pillai"].get_xdata().tolist() == [1, 3, 5]
    assert lines["Pillai"].get_ydata().tolist() == plain.pvalues[2, [1, 2, 0]].tolist()
    assert lines["Roy, permuted"].get_ydata().tolist() == permuted.pvalues[3, [1, 2, 0]].tolist()
    result = bj.r.fanova_tests(X, G, "TRP", {"paramTRP": {"k": [1, 2], "B.TRP": 20}}, rng=1)
    ats = result.plot(kind="projections").lines[1]
    assert (ats.get_label(), list(ats.get_ydata())) == ("ATS", list(result.TRP.pvalues_ATS))
    with pytest.raises(ValueError, match='test="TRP"'):
        bj.r.fanova_tests(X, G, "FN").plot(kind="projections")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x": X.T, "group_label": G}, "a column for each of the 19 labels"),
        ({"x": X[0]}, "a curve in each column"),
        ({"x": X, "int": [2, 1]}, "run upwards"),
        ({"x": X[:3], "smooth": True}, "at least 4 points"),
        ({"x": X * np.nan, "smooth": True}, "needs every value"),
    ],
)
def test_bad_input_to_the_plot(arguments, message):
    with pytest.raises(ValueError, match=message):
        bj.r.plotFANOVA(**arguments)
