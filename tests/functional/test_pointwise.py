import pickle

import numpy as np
import pytest
from scipy import stats

import bootjack as bj
from bootjack.functional import pointwise, two_sample
from curves_twin import draw_groups, null_distribution

(A, B), T = draw_groups((12, 15), 70)


@pytest.mark.parametrize("equal_var", [True, False])
def test_t_and_z_against_scipy(equal_var):
    expected = stats.ttest_ind(A, B, equal_var=equal_var)
    result = pointwise(A, B, equal_var=equal_var, confidence_level=0.9, rng=1)
    np.testing.assert_allclose(result.statistic, expected.statistic)
    np.testing.assert_allclose(result.pvalue, expected.pvalue)
    np.testing.assert_allclose(result.confidence_interval, expected.confidence_interval(0.9))
    by_z = pointwise(A, B, equal_var=equal_var, method="z", rng=1)
    np.testing.assert_allclose(by_z.pvalue, 2 * stats.norm.sf(np.abs(expected.statistic)))


def test_bootstrap_against_the_twin(under_each_instruction_set):
    runs = under_each_instruction_set(lambda: pointwise(A, B, method="bootstrap", rng=1, workers=1))
    result = pointwise(A, B, method="bootstrap", rng=1, workers=3)
    assert all(run.to_frame().equals(result.to_frame()) for run in runs)
    null = np.sqrt(
        null_distribution([A, B], T, "within", True, 10_000, np.random.default_rng(0))["pointwise"]
    )
    np.testing.assert_allclose(result.pvalue, (null >= np.abs(result.statistic)).mean(0), atol=0.03)
    for band, draws in (
        (result.confidence_interval, null),
        (result.simultaneous_band, null.max(1)),
    ):
        critical = (band.high - result.estimate) / result.standard_error
        np.testing.assert_allclose(critical, np.quantile(draws, 0.95, axis=0), 0.06)


def test_bands_pvalues_and_fmax_agree():
    shifted = A + 30 * np.exp(-((T - 2) ** 2) * 4)
    options = {"grid": T, "method": "bootstrap", "equal_var": False, "rng": 1}
    result = pointwise(shifted, B, **options)
    assert result.significant.tolist() == (result.adjusted_pvalue <= 0.05).tolist()
    ((first, last),) = result.regions
    assert 1 < first < 2 < last < 3
    assert result.adjusted_pvalue.min() == two_sample(shifted, B, test="Fmax", **options).pvalue


def test_points_without_variance():
    a, b = A.copy(), B.copy()
    a[:, :2], b[:, :2] = 0.1, [0.1, 0.3]
    with pytest.warns(bj.BootjackWarning, match="At 1 of the points"):
        result = pointwise(a, b, equal_var=False, rng=1)
    assert result.pvalue[:2].tolist() == [1, 0]
    assert result.significant[:2].tolist() == [False, True]
    np.testing.assert_allclose(
        result.simultaneous_band.low[2:],
        pointwise(A[:, 2:], B[:, 2:], equal_var=False, rng=1).simultaneous_band.low,
    )


def test_too_few_curves_or_resamples():
    with pytest.warns(bj.BootjackWarning, match="band is infinite"):
        assert not pointwise(A[:2], B[:2], rng=1).significant.any()
    with pytest.raises(ValueError, match="at least 19"):
        pointwise(A, B, n_resamples=18)


def test_the_result_prints_plots_and_pickles():
    result = pointwise(A, B)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(pointwise(A, B, rng=result.seed))
    assert len(result.plot().collections) == 2
    assert result.plot(kind="pvalues").get_yscale() == "log"
    assert len(result.plot(kind="means").lines) == 2


def test_the_monte_carlo_error_is_the_spread_over_seeds():
    a, b = np.random.default_rng(0).normal(size=(2, 20, 6))
    runs = [pointwise(a, b, n_resamples=999, rng=seed) for seed in range(150)]
    spread = np.std([run.simultaneous_band.high for run in runs], axis=0)
    assert np.mean([run.monte_carlo_error for run in runs], axis=0) == pytest.approx(
        spread, rel=0.25
    )
