import itertools
import pickle

import numpy as np
import pytest
from scipy import stats

from bootjack import functional
from curves_twin import draw_groups, null_distribution, statistics, trapezoid

GROUPS, T = draw_groups((6, 9, 7), 41)
A, B = GROUPS[:2]
TESTS = ("L2", "F", "GPF", "Fmax")


def anova(groups=GROUPS, **options):
    labels = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    return functional.anova(np.concatenate(groups), labels, **{"rng": 1} | options)


def double_integral(surface, t):
    return trapezoid(trapezoid(surface, t), t)


@pytest.mark.parametrize(("sizes", "points"), [((6, 9), 41), ((150, 40, 3), 37), ((70,), 300)])
def test_traces_against_the_covariance(sizes, points):
    groups, t = draw_groups(sizes, points)
    covariances = [np.cov(group.T) for group in groups]
    covariances.append(np.average(covariances, 0, np.subtract(sizes, 1)))
    found = functional.traces(*groups, grid=t).to_frame()
    np.testing.assert_allclose(
        found.trace, [trapezoid(c.diagonal(), t) for c in covariances], 1e-12
    )
    np.testing.assert_allclose(
        found.trace_squared, [double_integral(c**2, t) for c in covariances], 1e-12
    )


@pytest.mark.parametrize("equal_var", [True, False])
@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(("sizes", "points"), [((6, 9, 7), 41), ((30, 20), 7)])
def test_bootstrap_against_the_twin(test, equal_var, sizes, points):
    groups, t = draw_groups(sizes, points)
    result = anova(groups, grid=t, test=test, method="bootstrap", equal_var=equal_var)
    scheme = "pooled" if equal_var and test in ("GPF", "Fmax") else "within"
    null = null_distribution(groups, t, scheme, equal_var, 5000, np.random.default_rng(0))[test]
    assert result.statistic == pytest.approx(statistics(groups, t, equal_var)[test], 1e-12)
    assert stats.ks_2samp(result.null_distribution, null).pvalue > 0.0005
    assert result.pvalue == (np.sum(result.null_distribution >= result.statistic) + 1) / 10_000


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("gap", [0, 1e4])
def test_permutation_against_every_arrangement(test, gap):
    curves = np.concatenate([A[:3], B[:3] + gap])
    every = curves[list(itertools.permutations(range(6)))]
    exact = np.sort(statistics(np.split(every, 2, axis=1), T)[test])
    result = anova(np.split(curves, 2), grid=T, test=test, method="permutation")
    distances = np.abs(result.null_distribution[:, None] / exact[::72] - 1)
    assert distances.min(1).max() < 1e-5
    assert stats.chisquare(np.bincount(distances.argmin(1))).pvalue > 0.0005
    assert result.pvalue == pytest.approx(np.mean(exact >= result.statistic * (1 - 1e-6)), abs=0.02)


def test_one_point_gives_the_classical_tests():
    columns = [group[:, :1] for group in GROUPS]
    for method in ("naive", "bias-reduced"):
        result = anova(columns, quadrature="sum", method=method)
        assert result.pvalue == pytest.approx(stats.f_oneway(*columns).pvalue[0])
    welch = anova(columns[:2], quadrature="sum", method="naive", equal_var=False)
    expected = stats.ttest_ind(*columns[:2], equal_var=False)
    assert (welch.pvalue, *welch.df) == pytest.approx((expected.pvalue[0], 1, expected.df[0]))


def test_unequal_covariances_match_the_moments_of_the_quadratic_form():
    shares = np.array([6, 9, 7]) / 22
    centring = np.eye(3) - np.sqrt(np.outer(shares, shares))
    covariances = [np.cov(group.T) for group in GROUPS]
    mean = centring.diagonal() @ [trapezoid(c.diagonal(), T) for c in covariances]
    products = [[double_integral(c * d, T) for c in covariances] for d in covariances]
    result = anova(grid=T, test="L2", equal_var=False)
    assert result.beta * result.df == pytest.approx(mean)
    assert result.beta**2 * result.df == pytest.approx(np.sum(centring**2 * products))


def test_an_interval_between_points_is_interpolated():
    inside = np.r_[1.01, T[(T > 1.01) & (T < 3.3)], 3.3]
    cut = [np.array([np.interp(inside, T, curve) for curve in group]) for group in GROUPS]
    assert anova(grid=T, interval=(1.01, 3.3), test="L2").statistic == pytest.approx(
        statistics(cut, inside)["L2"]
    )
    narrow = functional.traces([[0, 0], [4, 8]], grid=[0, 4], interval=(1, 2))
    assert narrow.pooled_trace == pytest.approx((12.5 + 18) / 2)


@pytest.mark.parametrize("test", TESTS)
def test_order_units_and_machines_change_nothing(test, under_each_instruction_set):
    options = {"test": test, "method": "bootstrap", "n_resamples": 3000}
    runs = under_each_instruction_set(lambda: anova(grid=T, **options, workers=1))
    order = np.random.default_rng(0).permutation(len(T))
    runs += [anova([group[:, order] for group in GROUPS], grid=T[order], **options, workers=3)]
    assert len({(run.statistic, run.null_distribution.tobytes()) for run in runs}) == 1
    for shift, unit in ((1e9, 1), (0, 1e150), (0, 1e-150)):
        moved = anova([shift + unit * group for group in GROUPS], grid=T, **options)
        assert moved.statistic == pytest.approx(
            runs[0].statistic * (unit**2 if test == "L2" else 1), 1e-6, 0
        )
        assert moved.pvalue == runs[0].pvalue


def test_labels_may_be_mixed_and_inputs_stay_unchanged():
    curves = np.concatenate([A, B])[::-1].copy()
    curves.flags.writeable = False
    result = functional.anova(curves, ["$y"] * 9 + [0] * 6, grid=T, test="L2")
    assert (result.groups, result.sizes) == (("$y", 0), (9, 6))
    assert result.pvalue == pytest.approx(functional.two_sample(A, B, grid=T).pvalue)
    np.testing.assert_allclose(result.means, [B.mean(0), A.mean(0)])


def test_points_without_variance():
    pinned = [np.insert(group, 0, 0.1, axis=1) for group in GROUPS]
    for test, method in (("GPF", "naive"), ("GPF", "permutation"), ("Fmax", "bootstrap")):
        result, plain = (
            anova(g, test=test, method=method, quadrature="sum") for g in (pinned, GROUPS)
        )
        assert (result.statistic, result.pvalue) == pytest.approx((plain.statistic, plain.pvalue))
        assert "1 point where" in result.notes[0]
    pinned[0][:, 0] = 0.2
    with pytest.raises(ValueError, match="at 0 the groups differ but do not vary"):
        anova(pinned, test="Fmax")


def test_a_group_of_one():
    columns = [A[:1, :1], B[:, :1]]
    assert anova(columns, quadrature="sum").pvalue == pytest.approx(
        stats.f_oneway(*columns).pvalue[0]
    )
    for options in ({"method": "bootstrap"}, {"equal_var": False}):
        with pytest.raises(ValueError, match="0 has 1"):
            anova([A[:1], B], **options)


def test_missing_values():
    holed = A.copy()
    holed[0, -1] = np.nan
    with pytest.raises(ValueError, match=r"`a` has a missing value .* \(0, 40\).*smooth"):
        functional.two_sample(holed, B)
    omitted = functional.two_sample(holed, B, nan_policy="omit")
    assert (omitted.pvalue, omitted.n_omitted) == (functional.two_sample(A[1:], B).pvalue, 1)
    assert np.isnan(functional.two_sample(holed, B, nan_policy="propagate").pvalue)
    assert functional.two_sample(holed, B, interval=(0, 39)).sizes == (6, 9)


@pytest.mark.parametrize(
    ("a", "options", "message"),
    [
        ([[1, 2], [1]], {}, "different lengths.*smooth"),
        (A.T, {}, "same points"),
        (A[0], {}, "must be a matrix"),
        (A * np.inf, {}, "infinite"),
        (A * np.nan, {"nan_policy": "omit"}, "'a' has no complete curve"),
        (A * 1e200, {}, "beyond the range"),
        (A, {"grid": T[1:]}, "length 41"),
        (A, {"grid": T.round()}, "more than once"),
        (A, {"interval": (3, 50)}, "within the grid"),
        (A, {"interval": (3, 3)}, "one point"),
        (A, {"interval": (3.1, 3.2), "quadrature": "sum"}, "no point"),
        (A, {"test": "Fmax", "method": "naive"}, "use 'bootstrap' or 'permutation'"),
        (A, {"method": "permutation", "equal_var": False}, "has no permutation"),
        (A, {"method": "bootstrap", "n_resamples": 1e12}, "GiB"),
    ],
)
def test_bad_input(a, options, message):
    with pytest.raises(ValueError, match=message):
        functional.two_sample(a, B, **options)


def test_too_little_to_test():
    with pytest.raises(ValueError, match="do not vary"):
        anova([A[:1], B[:1]])
    with pytest.raises(ValueError, match="one group"):
        anova([A])
    with pytest.raises(ValueError, match="2 more curves"):
        anova([A[:2], B[:1]])


@pytest.mark.parametrize("test", TESTS)
def test_results_print_plot_and_pickle(test):
    result = anova(test=test)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert result.to_frame().pvalue.tolist() == [result.pvalue]
    assert len(result.plot().lines) == len(functional.traces(*GROUPS).plot().lines) == 3
