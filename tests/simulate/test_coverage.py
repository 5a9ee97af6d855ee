import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, special, stats

import bootjack as bj
from bootjack.simulate._populations import Design

simulate = bj.simulate.two_sample_coverage


def test_true_values_are_those_of_the_papers_table():
    for design, expected in ((1, [0, 0, 0, 0]), (2, [1.43, 0, 4.39, 2.17])):
        study = simulate(design, sizes=5, n_datasets=1, n_resamples=9)
        # The paper rounds to two decimals what it computed to within 0.001.
        assert_allclose(list(study.true_values.values()), expected, atol=0.006)


def test_the_true_mad_solves_the_papers_equation():
    def mad(shape):
        def half(m):
            return np.diff(special.erf(np.log([1 - m / 4, 1 + m / 4]) / shape / 2**0.5))[0] - 1

        return 1.4826 * optimize.brentq(half, 0.01, 3.9)

    assert Design.check(2, 0).true_value("mad", False) == pytest.approx(mad(0.8) - mad(0.2))


@pytest.mark.parametrize("correlation", [-0.3, 0.6, 0.9])
def test_the_correlation_is_that_of_the_papers_appendix(correlation):
    rho = Design.check(2, correlation).normal_correlation
    assert np.expm1(rho * 0.16) / np.sqrt(np.expm1(0.64) * np.expm1(0.04)) == pytest.approx(
        correlation
    )


@pytest.mark.parametrize(
    "pair", [(stats.gamma(2), stats.t(8)), (stats.poisson(6.2), stats.binom(9, 0.3))]
)
def test_true_values_of_other_distributions_match_huge_samples(pair):
    design = Design.check(pair, 0.5)
    x, y = (row[0] for row in design.sample(np.random.default_rng(0), 1, 100_000, 100_000))
    assert np.corrcoef(x, y)[0, 1] == pytest.approx(0.5, abs=0.02)
    assert design.true_value("median", True) == pytest.approx(np.median(x - y), abs=0.02)
    for key in ("mean", "median", "std", "mad"):
        found = bj.statistics.difference(key)(x, y)
        assert design.true_value(key, False) == pytest.approx(found, abs=0.03)


@pytest.mark.recent_peer
def test_rates_and_lengths_match_normal_theory():
    n, count = 10, 4000
    study = simulate(
        (stats.Normal(mu=3), stats.norm()),
        sizes=n,
        measures="mean",
        methods=["t", "studentized"],
        paired=True,
        n_datasets=count,
        n_resamples=399,
        rng=1,
    )
    # The bootstrap's standard error lacks the factor n / (n - 1); the bootstrap-t is near exact.
    critical = stats.t.isf(0.025, n - 1) * np.sqrt((n - 1) / n)
    expected = np.array([stats.t.sf(critical, n - 1), 0.025])
    for misses in (study.miss_low, study.miss_high):
        assert_allclose(misses.ravel(), expected, atol=4 * np.sqrt(0.03 / count))
    mean_sd = np.sqrt(2) * stats.chi(n - 1).mean() / np.sqrt(n - 1)
    assert study.mean_length[0, 0, 0] == pytest.approx(
        2 * critical * mean_sd / np.sqrt(n), rel=0.02
    )


def test_a_study_repeats_and_shows_itself():
    options = {"sizes": [5, (10, 20)], "n_datasets": 300, "n_resamples": 99}
    study = simulate(2, workers=1, **options)
    assert_array_equal(
        simulate(2, rng=study.seed, workers=2, **options).mean_length, study.mean_length
    )
    assert study.to_frame().coverage["std", "t", 10, 20] == study.coverage[2, 1, 1]
    assert "10, 20" in str(study)
    assert "difference of SDs" in study.plot(measure="std").get_ylabel()
    drawn = study.plot(kind="length", measure="std").lines
    assert_array_equal([line.get_ydata() for line in drawn], study.mean_length[2])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"design": 3}, "1, 2 or two SciPy"),
        ({"design": (stats.cauchy(), stats.norm())}, "no 'mean'"),
        ({"correlation": 0.95}, "0.907"),
        ({"sizes": [(5, 6)], "paired": True}, "equal for paired"),
        ({"sizes": 1}, "at least 2"),
        ({"methods": []}, "at least one"),
    ],
)
def test_bad_input_is_explained(options, message):
    with pytest.raises(ValueError, match=message):
        simulate(**options)


def test_a_large_true_value_changes_nothing():
    options = {"sizes": 10, "measures": "mean", "n_datasets": 100, "n_resamples": 199, "rng": 1}
    near, far = (simulate((stats.norm(mean), stats.norm()), **options) for mean in (0, 1e10))
    assert_array_equal(near.coverage, far.coverage)
