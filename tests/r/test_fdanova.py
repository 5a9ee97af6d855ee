import pickle

import numpy as np
import pytest

import bootjack as bj
from fdanova_cases import comparisons, inputs, recorded, run_ours, tolerance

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
