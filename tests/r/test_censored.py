"""`censboot` and phase scrambling, against theory."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from bootjack import BootjackWarning, r

TIME = np.array([5.0, 2, 8, 3, 3, 9, 6, 4, 7, 10, 1, 6])
CENS = np.array([1, 1, 0, 1, 0, 1, 0, 1, 1, 1, 0, 1])
CASES = np.column_stack([TIME, CENS, np.arange(12)])
GROUP = np.array(list("babababbabaa"))


def life(d):
    d = np.asarray(d)
    return d[:, 0].sum() / max(1, d[:, 1].sum())


def by_case(d):
    return d[np.argsort(d[:, 2]), :2].T.ravel()


def kaplan_meier(time, event):
    return stats.ecdf(stats.CensoredData.right_censored(time, event == 0))


def test_the_conditional_bootstrap_keeps_the_censoring_times():
    t = r.censboot(CASES, by_case, 3000, sim="cond", rng=1).t
    curve = kaplan_meier(TIME, CENS).sf
    for case in np.flatnonzero(CENS == 0):
        times, failed = t[:, case], t[:, 12 + case] == 1
        assert (times[~failed] == TIME[case]).all()
        assert_allclose(failed.mean(), 1 - curve.evaluate(TIME[case]), atol=0.035)


def test_a_cox_model_raises_the_curve_to_the_relative_risk():
    risks, surv = np.linspace(0.5, 3, 12), np.array([0.8, 0.3, 0])
    curves = ([1, 2, 3], surv), ([9], [1])
    t = r.censboot(CASES, by_case, 3000, *curves, sim="model", cox=np.log(risks), rng=1).t
    assert_allclose((t[:, :12, None] > [1, 2, 3]).mean(axis=0), surv ** risks[:, None], atol=0.035)


def test_the_weird_bootstrap_has_binomial_numbers_of_failures():
    def counts(d):
        assert_array_equal(np.sort(d[d[:, 1] == 0, 0]), np.sort(TIME[CENS == 0]))
        return np.bincount(d[:, 0].astype(int), d[:, 1], 11)

    out = r.censboot(CASES[:, :2], counts, 2000, sim="weird", rng=1)
    at_risk = (np.arange(11)[:, None] <= TIME).sum(axis=1)
    assert_allclose(out.t.mean(axis=0), out.t0, atol=0.09)
    assert_allclose(out.t.var(axis=0), out.t0 * (1 - out.t0 / at_risk), atol=0.14)


@pytest.mark.parametrize("sim", ["ordinary", "cond", "weird", "model"])
@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_frame_gives_the_replicates_of_a_matrix(sim, library):
    def of_frame(d, groups=GROUP):
        assert len(groups) == len(d)
        assert set(groups) == {"a", "b"}
        assert np.asarray(d["died"]).dtype == bool
        return {"life": d["days"].sum() / max(1, d["died"].sum())}

    columns = {"died": CENS == 1, "days": TIME.astype(int)}
    columns |= {} if sim == "weird" else {"name": GROUP}
    frame = pytest.importorskip(library).DataFrame(columns)
    options = {"sim": sim, "strata": GROUP, "cox": TIME / 9 if sim == "model" else None, "rng": 1}
    out = r.censboot(frame, of_frame, 20, index=["days", "died"], **options)
    assert_array_equal(out.t, r.censboot(CASES[:, :2], lambda d, *_: life(d), 20, **options).t)
    assert out.names == ("life",)


def test_curves_from_scipy_are_the_default_ones():
    F = {g: kaplan_meier(TIME[g == GROUP], CENS[g == GROUP]) for g in "ba"}
    G = kaplan_meier(TIME - 0.001 * CENS, 1 - CENS)
    options = {"sim": "cond", "strata": GROUP, "rng": 1}
    expected = r.censboot(CASES, by_case, 30, **options).t
    pairs = [(F[g].sf.quantiles, F[g].sf.probabilities) for g in "ab"]
    for given in (F, pairs, [F["a"].sf, F["b"].sf]):
        assert_array_equal(r.censboot(CASES, by_case, 30, given, G, **options).t, expected)


def test_a_failure_that_ties_with_the_last_censoring_is_never_censored():
    t = r.censboot([[1, 1, 0], [2, 0, 1], [2, 1, 2]], by_case, 99, sim="cond", rng=1).t
    assert set(t[:, 2]) == {1, 2}
    assert (t[:, 5] == 1).all()


@pytest.mark.parametrize("count", [9, 199])
def test_case_resampling_has_the_influence_values_of_boot(count):
    ours = r.censboot(CASES, life, count, rng=1)
    twin = r.boot(CASES, lambda d, i: life(d[i]), count, rng=1)
    assert_array_equal(ours.t, twin.t)
    assert_array_equal(r.empinf(ours), r.empinf(twin))


def test_simulated_cases_have_intervals_but_no_influence_values():
    out = r.censboot(CASES, life, 199, sim="cond", rng=1)
    with pytest.warns(BootjackWarning, match="no BCa"):
        assert_allclose(r.boot_ci(out).percent[0, 3:], np.sort(out.t[:, 0])[[4, 194]])
    assert r.replay(out, life)
    with pytest.raises(ValueError, match="no indices"):
        r.boot_array(out)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"data": TIME}, "matrix or data frame"),
        ({"index": (1, 2)}, "1 for a failure"),
        ({"index": (0, "dead")}, "no column 'dead'"),
        ({"data": CASES * [np.nan, 1, 1]}, "missing"),
        ({"F_surv": ([1, 2], [0.2, 0.5])}, "never rise"),
        ({"F_surv": kaplan_meier(TIME, CENS).cdf}, "never rise"),
        ({"F_surv": ([2, 1], [0.5, 0.2])}, "rising order"),
        ({"F_surv": ([1], [0]), "strata": GROUP}, "each of its strata"),
        ({"F_surv": {"a": ([1], [0])}, "strata": GROUP}, "stratum 'b'"),
        ({"cox": [1, 2]}, "length 12"),
        ({"cox": TIME, "sim": "weird"}, "cannot be combined"),
        ({"data": CASES[:, :2], "sim": "weird", "strata": CENS}, "failure in every stratum"),
        ({"data": CASES[:, :2], "sim": "weird", "F_surv": ([1], [0])}, "Kaplan-Meier"),
    ],
)
def test_bad_input(options, message):
    given = {"data": CASES, "statistic": lambda d, *_: 1, "R": 5, "sim": "cond"}
    with pytest.raises(ValueError, match=message):
        r.censboot(**given | options)


def test_scrambling_keeps_the_mean_and_on_average_the_periodogram():
    t = r.tsboot(TIME, lambda s: s, 2000, sim="scramble", rng=1).t
    assert_allclose(t.mean(axis=1), TIME.mean())
    assert_allclose((abs(np.fft.rfft(t)) ** 2).mean(axis=0), abs(np.fft.rfft(TIME)) ** 2, rtol=0.07)


def test_scrambling_can_keep_the_values():
    frame = pd.DataFrame({"level": TIME})
    t = r.tsboot(frame, lambda d: d.level.to_numpy(), 9, sim="scramble", norm=False, rng=1).t
    assert_array_equal(np.sort(t), np.tile(np.sort(TIME), (9, 1)))
    assert len(np.unique(t, axis=0)) == 9
    out = r.tsboot(TIME, np.array, 9, sim="scramble", norm=False, rng=1)
    assert_array_equal(r.replay(out, np.array).result.t, t)
    with pytest.raises(ValueError, match="single series"):
        r.tsboot(CASES, life, 9, sim="scramble")
    with pytest.warns(BootjackWarning, match="`n_sim` does not apply"):
        r.tsboot(TIME, "var", 9, sim="scramble", n_sim=5)


def test_norm_reaches_the_statistic_of_another_scheme():
    assert r.tsboot(TIME, lambda s, norm: norm, 2, 3, sim="fixed", norm=7).t0 == 7
