import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from twins import SIGNIFICANCE, fit_pvalue, lognormal

X, Y, Z = np.random.default_rng(0).normal([[10], [10.3], [10]], 2, (3, 200)).round()


def test_chi_squared_is_scipys():
    observed = stats.contingency.crosstab(np.repeat([0, 1, 2], 200), np.r_[X, Y, Z]).count
    ours, theirs = bj.chi_squared(X, Y, Z), stats.chi2_contingency(observed)
    assert_allclose(
        [ours.statistic, ours.df, ours.pvalue], [theirs.statistic, theirs.dof, theirs.pvalue]
    )
    assert "expect fewer than 5" in ours.notes[0]


def test_automatic_pooling_is_the_least_that_suffices():
    pooled = bj.chi_squared(X, Y, pool=True)
    low, high = pooled.classes[[0, -1]]
    assert pooled.expected.min() >= 5
    assert pooled.statistic == bj.chi_squared(X.clip(low, high), Y.clip(low, high)).statistic
    for wider in ((low - 1, high), (low, high + 1)):
        assert bj.chi_squared(X, Y, pool=wider).expected.min() < 5


@pytest.mark.parametrize(("x", "y"), [(X, Y), (Y, X), (lognormal(301), lognormal(200, seed=1))])
def test_kolmogorov_smirnov_is_scipys(x, y):
    ours, theirs = bj.kolmogorov_smirnov(x, y), stats.ks_2samp(x, y, method="asymp")
    assert_allclose(
        [ours.statistic, ours.location, ours.sign],
        [theirs.statistic, theirs.statistic_location, theirs.statistic_sign],
    )
    assert_allclose(
        ours.pvalue, stats.kstwobign.sf(ours.statistic / np.sqrt(1 / len(x) + 1 / len(y)))
    )


@pytest.mark.parametrize("test", [bj.chi_squared, bj.kolmogorov_smirnov])
def test_results_from_tables_pickle_and_plot(test):
    values, counts = zip(*(np.unique(s, return_counts=True) for s in (X, Y)), strict=True)
    result = pickle.loads(pickle.dumps(test(*values, counts=counts)))
    assert str(result) == str(test(X, Y))
    assert result.to_frame().pvalue.item() == result.pvalue
    assert len(result.plot(Figure().add_subplot()).lines) == 2


def test_perturbation_follows_the_error_table_and_is_clipped():
    options = {"errors": [-0.3, 0, 0.2], "probabilities": [20, 50, 30], "limits": (0, 1), "rng": 1}
    raw = np.unique(bj.perturb(np.repeat([0.1, 0.3], 50_000), **options), return_counts=True)
    for values, counts in (raw, bj.perturb([0.1, 0.3], counts=[10**9, 10**9], **options)):
        assert_array_equal(values, [0, 0.1, 0.3, 0.5])
        assert fit_pvalue(counts, [0.2, 0.25, 0.4, 0.15]) > SIGNIFICANCE
    assert np.isnan(bj.perturb([np.nan, 0.5], **options)).tolist() == [True, False]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bj.chi_squared([1, 1], [1, 1]), "two or more classes"),
        (lambda: bj.chi_squared(X, Y, pool=(12, 8)), "lower and a higher"),
        (lambda: bj.chi_squared(*lognormal(2, 50), pool=True), "too sparse"),
        (lambda: bj.perturb(X, [1, 2], [1]), "length 2"),
        (lambda: bj.perturb(X, [1, 2], [1, -1]), "negative"),
        (lambda: bj.perturb(X, [1], [1], limits=(0, 5)), "outside `limits`"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_bundled_observer_errors_are_the_papers():
    errors, probabilities = bj.datasets.crown_density_errors()
    # Table 6 gives the cumulative proportions too.
    cumulative = [0.01, 0.04, 0.09, 0.23, 0.46, 0.68, 0.84, 0.93, 0.95, 0.98, 1]
    assert probabilities.cumsum() == pytest.approx(cumulative)
    values, counts = bj.perturb([50], errors, probabilities, counts=[10**6], rng=1)
    assert_array_equal(values, np.arange(30, 85, 5))
    assert fit_pvalue(counts, probabilities) > SIGNIFICANCE
