"""What the tolerance methods report of themselves, against many runs of them."""

import numpy as np
import pytest
from scipy import stats

import bootjack as bj
from bootjack.simulate import tolerance_noncoverage
from smith_designs import COUNTS, draw, labels


@pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")
@pytest.mark.parametrize("method", ["standard", "nonparametric", "bagui", "bootstrap"])
@pytest.mark.parametrize("design", "CEF")
def test_against_bounds_on_data_drawn_one_by_one(method, design):
    truth, rng = [2, 1, 0.5, 0.5], np.random.default_rng(0)
    options = {"method": method, "quantile": 0.25, "n_resamples": 99}
    rows, columns = labels(design)
    sets = draw(rows, columns, truth, rng, (600,))
    bounds = np.array(
        [bj.tolerance_bound(y, rows, columns, rng=rng, **options).bound for y in sets]
    )
    study = tolerance_noncoverage(COUNTS[design], truth, rng=1, **options)
    assert study.true_quantile == pytest.approx(2 * stats.norm.ppf(0.25))
    misses = int((bounds > study.true_quantile).sum())
    assert stats.binomtest(misses, len(sets), study.noncoverage).pvalue > 0.0005
    assert abs(study.mean_bound - bounds.mean()) < 4 * stats.sem(bounds)


@pytest.mark.parametrize("method", ["bagui-calibrated", "bootstrap", "bootstrap-calibrated"])
def test_the_monte_carlo_error_is_the_sd_over_seeds(method):
    options = {"method": method, "n_resamples": 400, "n_calibrations": 400, "transform": "log"}
    rows, columns = labels("A")
    y = np.exp(draw(rows, columns, [0.01] * 4, np.random.default_rng(0))) * 100
    results = [bj.tolerance_bound(y, rows, columns, **options, rng=seed) for seed in range(240)]
    reported = np.sqrt(np.mean([result.monte_carlo_error**2 for result in results]))
    assert reported == pytest.approx(np.std([result.bound for result in results], ddof=1), 0.3)
    assert "Monte Carlo error" in str(results[0])
