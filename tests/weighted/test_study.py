import pickle
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as hs
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats

import bootjack as bj
from bootjack._weighted.hommel import hommel
from twins import lognormal

# As in rain, concentration falls as the amount rises.
RAIN = lognormal(80, 60, 1)
IONS = lognormal(80, 60, 2, seed=1) ** 0.5 / RAIN**0.4


@given(hs.lists(hs.floats(0, 1), min_size=1, max_size=6))
def test_hommel_is_the_closure_of_simes(pvalues):
    expected = np.zeros(len(pvalues))
    for size in range(1, len(pvalues) + 1):
        for members in map(list, combinations(range(len(pvalues)), size)):
            simes = (size * np.sort(np.take(pvalues, members)) / np.arange(1, size + 1)).min()
            expected[members] = np.maximum(expected[members], simes)
    assert_allclose(hommel(np.array(pvalues)), expected)


@pytest.mark.parametrize(
    ("test", "theirs"),
    [
        ("t", stats.ttest_rel),
        ("wilcoxon", stats.wilcoxon),
        ("sign", lambda a, b: stats.binomtest(int((a > b).sum()), len(a))),
    ],
)
def test_the_table_follows_from_the_standard_errors(test, theirs):
    study = bj.compare_weighted_errors(IONS, RAIN, test=test, labels=["Cl", "Na"], rng=1)
    resampled = study.standard_errors["bootstrap"][:, 1]
    for j, formula in enumerate(study.formulas):
        errors = bj.weighted_mean(IONS[..., 1], RAIN[..., 0], method=formula).standard_error
        row = study.to_frame().loc["Na", formula]
        assert_allclose(
            [row.bias, row.rms_difference**2],
            [np.mean(errors - resampled), np.mean((errors - resampled) ** 2)],
        )
        assert_allclose(study.pvalue[1, j], theirs(errors, resampled).pvalue)
    assert_allclose(study.adjusted_pvalue[1], hommel(study.pvalue[1]))
    assert study.best == ("cochran", "cochran")


def test_sites_have_their_own_resamples():
    copies = np.repeat(IONS[:, :1, 0], 50, axis=1)
    studies = [bj.compare_weighted_errors(copies, RAIN[:, 0, 0], rng=seed) for seed in range(40)]
    assert len(set(studies[0].standard_errors["bootstrap"].ravel())) == 50
    # What differs is Monte Carlo error, which is near normal, so passes at 5% about 38 times.
    assert sum(study.tests == ("t",) for study in studies) > 30


def test_sites_without_data_are_left_out():
    ions = IONS.copy()
    ions[1:, 0, 1] = np.nan
    with pytest.warns(bj.BootjackWarning, match="Left out 1 of 120"):
        study = bj.compare_weighted_errors(ions, RAIN, nan_policy="omit", rng=1)
    assert study.n_sites.tolist() == [60, 59]
    assert str(pickle.loads(pickle.dumps(study))) == str(study)
    assert study.plot(Figure().add_subplot(), index=1).get_xlabel() == "bootstrap standard error"
    bars = study.plot(Figure().add_subplot(), kind="rms").containers
    assert_allclose([bar.datavalues for bar in bars], study.rms_difference.T)
    with pytest.raises(ValueError, match="need 3 or more"):
        bj.compare_weighted_errors(IONS[:, :2], RAIN[:, :2])
    with pytest.raises(ValueError, match="axis of sites"):
        bj.compare_weighted_errors(IONS[:, 0, 0], RAIN[:, 0, 0])
