import itertools
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bootjack as bj
from bootjack.functional import pointwise, two_sample
from curves_twin import draw_groups, paired_statistics, trapezoid

(SHARED, NOISE), T = draw_groups((14, 14), 41)
A, B = 5 * SHARED + NOISE - NOISE.mean(0) + 0.5, 5 * SHARED
TESTS = ("L2", "F", "GPF", "Fmax")


def paired(a=A, b=B, **options):
    return two_sample(a, b, **{"paired": True, "grid": T, "rng": 1} | options)


def test_each_point_against_scipy():
    expected, result = stats.ttest_rel(A, B), pointwise(A, B, paired=True, rng=1)
    np.testing.assert_allclose(result.statistic, expected.statistic)
    np.testing.assert_allclose(result.pvalue, expected.pvalue)
    np.testing.assert_allclose(result.confidence_interval, expected.confidence_interval())
    np.testing.assert_allclose(result.means, [A.mean(0), B.mean(0)])
    for method in ("naive", "bias-reduced"):
        one = paired(A[:, :1], B[:, :1], grid=None, quadrature="sum", test="F", method=method)
        assert one.pvalue == pytest.approx(expected.pvalue[0])


def test_the_approximation_matches_the_differences_covariance():
    covariance, result = np.cov((A - B).T), paired()
    assert result.beta * result.df == pytest.approx(trapezoid(covariance.diagonal(), T))
    assert result.beta**2 * result.df == pytest.approx(trapezoid(trapezoid(covariance**2, T), T))


@pytest.mark.parametrize("test", TESTS)
def test_bootstrap_against_the_twin(test):
    result = paired(test=test, method="bootstrap")
    drawn = (A - B - (A - B).mean(0))[np.random.default_rng(0).integers(14, size=(3000, 14))]
    assert result.statistic == pytest.approx(paired_statistics(A - B, T)[test])
    null = paired_statistics(drawn, T)[test]
    assert stats.ks_2samp(result.null_distribution, null).pvalue > 0.0005


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("gap", [0, 1e4])
def test_permutation_against_every_choice_of_signs(test, gap, under_each_instruction_set):
    a, b, options = A[:5] + gap, B[:5], {"test": test, "method": "permutation"}
    signs = np.array(list(itertools.product([1, -1], repeat=5)))[:16, :, None]
    exact = paired_statistics(signs * (a - b), T)[test]
    result = paired(a, b, **options, workers=3)
    distances = np.abs(result.null_distribution[:, None] / exact - 1)
    assert distances.min(1).max() < 1e-5
    assert stats.chisquare(np.bincount(distances.argmin(1))).pvalue > 0.0005
    assert result.pvalue == pytest.approx(np.mean(exact >= exact[0]), abs=0.02)
    for run in under_each_instruction_set(lambda: paired(a, b, **options, workers=1)):
        assert run.null_distribution.tobytes() == result.null_distribution.tobytes()


def test_the_band_agrees_with_fmax():
    band = pointwise(A, B, paired=True, method="bootstrap", rng=1)
    assert band.adjusted_pvalue.min() == paired(test="Fmax").pvalue


def test_incomplete_pairs():
    a, b = A.copy(), B.copy()
    a[:2, 3] = b[1:3, 7] = np.nan
    omitted = paired(a, b, nan_policy="omit")
    assert (omitted.pvalue, omitted.n_omitted) == (paired(A[3:], B[3:]).pvalue, 3)
    assert omitted.sizes == (11, 11)
    assert "3 incomplete pairs" in omitted.notes[0]
    assert np.isnan(paired(a, b, nan_policy="propagate").pvalue)
    assert "missing values" in str(paired(a, b, nan_policy="propagate"))
    with pytest.raises(ValueError, match="`a` has a missing value"):
        paired(a, b)
    with pytest.raises(ValueError, match="no pair has two complete curves"):
        paired(a[:3], b[:3], nan_policy="omit")


@pytest.mark.parametrize(
    ("a", "b", "message"),
    [
        (A, B[1:], "a row for each pair; got 14 and 13"),
        (A[:1], B[:1], "at least 2 complete pairs"),
        (A[:2], B[:2], "at least 3 pairs"),
        (A, A, "the same difference"),
        (A + 0.1, A, "the same difference"),
        (A * 0 + 1e308, A * 0 - 1e308, "beyond the range"),
    ],
)
def test_bad_pairs(a, b, message):
    with pytest.raises(ValueError, match=message):
        paired(a, b, test="F")


def test_results_print_plot_and_pickle():
    for result in (paired(), pointwise(A, B, paired=True, rng=1)):
        assert "14 pairs of curves" in repr(pickle.loads(pickle.dumps(result)))
    assert len(paired().plot().lines) == 2


@pytest.mark.parametrize("method", [two_sample, pointwise])
def test_grouped_pairs(method):
    frame = pd.DataFrame(np.c_[A[:, :2], B[:, :2]], columns=list("pqrs")).assign(site=[0, 1] * 7)
    table = bj.grouped(frame, "site", method, a=["p", "q"], b=["r", "s"], paired=True, rng=1)
    alone = method(A[1::2, :2], B[1::2, :2], paired=True, rng=1)
    expected = alone.pvalue if method is two_sample else alone.adjusted_pvalue[-1]
    assert (table.pvalue.iloc[-1], table.cautions.iloc[-1]) == (expected, alone.cautions)


def test_rounding_is_no_effect():
    a, b = B + NOISE - NOISE.mean(0), B.copy()
    b[:, 0] = np.linspace(1, 2, 14)
    a[:, 0] = np.nextafter(b[:, 0], 3)
    a[0, 0] = b[0, 0]
    assert paired(a, b, test="Fmax").pvalue > 0.5
    assert not pointwise(a, b, paired=True, rng=1).significant.any()


def test_frames_in_another_order():
    a, b = pd.DataFrame(A), pd.DataFrame(B)
    with pytest.warns(bj.BootjackWarning, match="index=a.index"):
        paired(a, b[::-1])
    with pytest.warns(bj.BootjackWarning, match="columns=a.columns"):
        two_sample(a, b.iloc[:, ::-1])
    assert paired(a, b[::-1].reindex(index=a.index)).pvalue == pytest.approx(paired().pvalue)
    assert two_sample(a, b[::-1]).pvalue == pytest.approx(two_sample(A, B).pvalue)
