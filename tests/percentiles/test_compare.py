import pickle
from collections import Counter

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from bootjack._engine.statistics.catalogue import QUANTILE_METHODS
from bootjack._percentiles.exact import Patterns
from twins import SIGNIFICANCE, enumerate_resamples, fit_pvalue, lognormal

STATES = ("AL", "NC", "SC")
TREES = [bj.datasets.crown_density(state) for state in STATES]
CLASSES, COUNTS = zip(*map(bj.datasets.crown_density_counts, STATES), strict=True)
LEVELS = [0.1, 0.25, 0.5, 0.75, 0.9]
TYPE_2 = "averaged_inverted_cdf"


def enumerated(x, function):
    masses = Counter()
    for indices, probability in enumerate_resamples(len(x)):
        masses[tuple(np.round(np.atleast_1d(function(x[indices])), 9).tolist())] += probability
    return masses


def assert_follows(replicates, masses):
    found = Counter(map(tuple, replicates.T.round(9).tolist()))
    assert set(found) <= set(masses)
    assert fit_pvalue([found[key] for key in masses], list(masses.values())) > SIGNIFICANCE


@pytest.mark.parametrize("x", [lognormal(2), lognormal(5), np.array([1.0, 1, 2, 5, 5, 9])])
@pytest.mark.parametrize("method", QUANTILE_METHODS)
@pytest.mark.recent_peer
def test_both_distributions_against_full_enumeration(method, x):
    levels = [0.8, 0.2, 0.5]
    result = bj.compare_percentiles(
        x, [0, 0], probabilities=levels, quantile_method=method, n_resamples=30_000, rng=1
    )
    assert_array_equal(result.estimate, np.quantile(x, levels, method=method))
    assert_follows(
        result.bootstrap_distribution,
        enumerated(x, lambda s: np.quantile(s, levels, method=method)),
    )
    distinct, counts = np.unique(x, return_counts=True)
    patterns, kind = (
        Patterns(counts, np.array([0, len(counts)])),
        QUANTILE_METHODS.index(method) + 1,
    )
    for p in levels:
        lower, upper, masses, _ = patterns.chances(p, kind)
        fraction = np.quantile(np.arange(len(x)), p, method=method) % 1
        values = distinct[lower] + fraction * (distinct[upper] - distinct[lower])
        for (value,), mass in enumerated(
            x, lambda s, p=p: np.quantile(s, p, method=method)
        ).items():
            assert masses[np.abs(values - value) < 1e-8].sum() == pytest.approx(mass, abs=1e-12)


@pytest.mark.parametrize("method", ["percentile", "BC"])
@pytest.mark.parametrize("level", [0.5, 0.81, 0.99])
def test_exact_ends_against_a_full_convolution(level, method):
    x, y = lognormal(6).round(1) * 10, lognormal(4, seed=1).round(1) * 10
    of_x, of_y = (enumerated(s, np.median) for s in (x, y))
    values, masses = np.array(
        sorted((round(a - b, 9), p * q) for (a,), p in of_x.items() for (b,), q in of_y.items())
    ).T
    tails = np.array([1 - level, 1 + level]) / 2
    if method == "BC":
        gaps = np.round(values - (np.median(x) - np.median(y)), 9)
        tails = stats.norm.cdf(
            stats.norm.ppf(tails) + 2 * stats.norm.ppf(masses @ (1 - np.sign(gaps)) / 2)
        )
    result = bj.compare_percentiles(
        x, y, probabilities=0.5, confidence_level=level, method=method, n_resamples=np.inf
    )
    assert_allclose(
        np.ravel(result.confidence_interval),
        values[np.searchsorted(masses.cumsum(), tails)],
        atol=1e-9,
    )
    assert_allclose(result.standard_error**2, np.cov(values, aweights=masses, ddof=0))


@pytest.mark.parametrize("method", ["percentile", "BC"])
def test_replicates_converge_to_the_exact_ends_on_continuous_data(method):
    x, y = lognormal(2, 400)
    exact, drawn = (
        bj.compare_percentiles(x, y, method=method, n_resamples=n, rng=1) for n in (np.inf, 400_000)
    )
    assert_allclose(drawn.standard_error, exact.standard_error, rtol=0.01)
    assert (
        np.abs(np.subtract(drawn.confidence_interval, exact.confidence_interval))
        < 0.08 * exact.standard_error
    ).all()


@pytest.mark.parametrize("copies", [1, 100])  # single draws, then a binomial for each cell
def test_paired_samples_against_brute_force(copies):
    x, y = np.array([1.0, 2, 2, 3, 5]), np.array([2.0, 1, 4, 3, 3])
    counts, levels = np.array([2, 2, 2, 1, 3]) * copies, [0.2, 0.6]
    options = {"probabilities": levels, "paired": True, "n_resamples": 20_000, "rng": 1}
    result = bj.compare_percentiles(x, y, counts=counts, **options)
    x, y = np.repeat([x, y], counts, axis=1)
    shuffle = np.random.default_rng(0).permutation(len(x))
    raw = bj.compare_percentiles(x[shuffle], y[shuffle], **options)
    assert_array_equal(raw.bootstrap_distribution, result.bootstrap_distribution)
    rows = np.random.default_rng(1).integers(len(x), size=(10_000, len(x)))
    brute = np.subtract(*(np.quantile(s[rows], levels, axis=1, method=TYPE_2) for s in (x, y)))
    ours, theirs = (
        values[0] + 100 * values[1] for values in (result.bootstrap_distribution, brute)
    )
    assert stats.ks_2samp(ours, theirs, method="asymp").pvalue > SIGNIFICANCE


def test_tables_raw_values_and_threads_give_the_same_bits():
    raw = bj.compare_percentiles(*TREES, rng=1, workers=1)
    split = [np.r_[COUNTS[0] // 2, COUNTS[0] - COUNTS[0] // 2], COUNTS[1][::-1], None]
    table = bj.compare_percentiles(
        np.tile(CLASSES[0], 2), CLASSES[1][::-1], TREES[2], counts=split, rng=1, workers=3
    )
    assert_array_equal(table.bootstrap_distribution, raw.bootstrap_distribution)
    assert str(table) == str(raw)


@pytest.mark.parametrize("options", [{}, {"n_resamples": np.inf}, {"paired": True}])
def test_a_table_of_billions(options):
    # Each median sits on a boundary, so falls to either side about half of the time.
    counts = np.array([10**9, 10**9])
    result = bj.compare_percentiles(
        [0, 1],
        [5, 0],
        counts=counts if "paired" in options else (counts, counts),
        probabilities=[0.25, 0.5],
        rng=1,
        **options,
    )
    assert_array_equal(result.estimate, [0, -2])
    assert_array_equal(result.confidence_interval, [[0, -5], [0, 1]])


def test_ends_are_order_statistics_at_the_adjusted_levels():
    x, y, z = lognormal(3, 150)
    result = bj.compare_percentiles(
        x,
        y,
        z,
        probabilities=[0.2, 0.5, 0.8],
        weights=[3, 1, 0],
        confidence_level=0.88,
        n_resamples=1999,
        rng=1,
    )
    assert_allclose(result.comparison_level, [[0.97, 0.99, 1]] * 3)
    ordered = np.sort(result.bootstrap_distribution)
    low, high = result.confidence_interval
    assert_array_equal(low, np.c_[ordered[:, 0, 29], ordered[:, 1, 9], [-np.inf] * 3])
    assert_array_equal(high, np.c_[ordered[:, 0, -30], ordered[:, 1, -10], [np.inf] * 3])
    xy, xz, yz = result.bootstrap_distribution
    assert_allclose(xy + yz, xz, atol=1e-12)
    assert_allclose(bj.compare_percentiles(x, y, adjustment="none", rng=1).comparison_level, 0.95)


@pytest.mark.parametrize("method", ["percentile", "BC"])
@pytest.mark.parametrize("decimals", [1, 9])
def test_joint_intervals_hold_the_replicates_and_lie_between_the_others(decimals, method):
    x, y = lognormal(2, 300).round(decimals)
    options = {
        "probabilities": np.arange(1, 10) / 10,
        "confidence_level": 0.9,
        "method": method,
        "rng": 1,
    }
    wide, joint, narrow = (
        bj.compare_percentiles(x, y, adjustment=a, **options)
        for a in ("bonferroni", "joint", "none")
    )
    for outer, inner in ((wide, joint), (joint, narrow)):
        assert (outer.confidence_interval.low <= inner.confidence_interval.low).all()
        assert (outer.confidence_interval.high >= inner.confidence_interval.high).all()
    (low, high), values = joint.confidence_interval, joint.bootstrap_distribution.T
    assert 0.07 < ((values < low - 1e-12) | (values > high + 1e-12)).any(axis=1).mean() <= 0.1


def test_decimals_that_are_equal_on_paper_do_not_differ():
    result = bj.compare_percentiles([0.1 + 0.2] * 100, [0.3] * 100, rng=1)
    assert not result.reject
    assert not result.estimate.any()


def test_the_result_says_what_differs():
    result = bj.compare_percentiles(*TREES, labels=STATES, confidence_level=0.9, n_resamples=np.inf)
    assert result.pairs == (("AL", "NC"), ("AL", "SC"), ("NC", "SC"))
    assert result.reject
    assert (result.direction[1] == -1).all()
    assert (bj.compare_percentiles(TREES[2], TREES[0], rng=1).direction == 1).all()
    assert result.to_frame().loc[("AL", "SC", 0.5), "estimate"] == -10
    assert "AL - SC at 25% 35 45 -10 -15 -10 lower" in " ".join(str(result).split())
    assert str(pickle.loads(pickle.dumps(result))) == str(result)
    assert len(result.plot(Figure().add_subplot()).get_yticks()) == 15


def test_notes():
    result = bj.compare_percentiles(*TREES[:2], probabilities=[0.6, 0.5, 0.51], rng=1)
    assert result.redundant.tolist() == [False, False, True]
    assert "at 51% repeats" in result.notes[0]
    result = bj.compare_percentiles(
        lognormal(50),
        [*lognormal(200), np.nan],
        probabilities=[0.25, 0.9, 0.95],
        nan_policy="omit",
        rng=1,
    )
    assert result.cautions.tolist() == ["", "thin-tail", "thin-tail"]
    assert result.notes == (*result.advice, "Left out 1 missing value.")
    assert (
        "With n = 50, x is too small for the interval to hold its level "
        "at 90% (needs 100), 95% (needs 200)."
    ) in result.notes[0]
    with pytest.warns(bj.BootjackWarning, match="too few resamples"):
        bj.compare_percentiles(*TREES[:2], n_resamples=100)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"probabilities": [10, 50]}, "between 0 and 1"),
        ({"probabilities": [0.5, 0.5]}, "different"),
        ({"counts": [1, 2]}, r"counts=\(cx, cy\)"),
        ({"counts": ([1, 2], [1, 2, 3])}, "length 3"),
        ({"counts": ([1, 2, 0.5], None)}, "0.5 at position 2"),
        ({"counts": ([1, -2, 5], None)}, "whole numbers"),
        ({"counts": ([0, 0, 0], None)}, "found 0"),
        ({"counts": ([1, 2, 3], [1, 2, 3]), "paired": True}, "paired=True"),
        ({"paired": True, "n_resamples": np.inf}, "not available"),
        ({"adjustment": "joint", "n_resamples": np.inf}, "not available"),
        ({"adjustment": "holm"}, "'joint'"),
        ({"weights": [1, 2]}, "length 5"),
        ({"weights": [0] * 5}, "all zero"),
        ({"method": "BCa"}, "'BC'"),
        ({"labels": "aa"}, "different names"),
        ({"n_resamples": 10**12}, "GiB"),
        ({"y": [1, np.nan]}, "`y` has a missing value"),
        ({"x": np.ones((4, 3)), "y": np.ones((4, 2))}, "do not broadcast"),
        ({"y": [1, 2], "paired": True}, "same length"),
    ],
)
def test_bad_input_is_explained(options, message):
    with pytest.raises(ValueError, match=message):
        bj.compare_percentiles(**{"x": [1, 2, 3], "y": [2, 3, 4]} | options)


@pytest.mark.parametrize("n_resamples", [5000, np.inf])
def test_a_missing_value_propagates_only_to_its_own_comparisons(n_resamples):
    options = {"n_resamples": n_resamples, "rng": 1}
    with pytest.warns(bj.BootjackWarning, match="missing values"):
        result = bj.compare_percentiles(
            *TREES[:2], [np.nan, *TREES[2]], nan_policy="propagate", **options
        )
    complete = bj.compare_percentiles(*TREES, **options)
    assert_array_equal(result.confidence_interval.low[0], complete.confidence_interval.low[0])
    assert np.isnan(
        np.array([result.estimate, result.standard_error, *result.confidence_interval])[:, 1:]
    ).all()
    assert not result.significant[1:].any()
    assert "so the result is NaN" in " ".join(str(result).split())
