"""A frequency table gives what its repeated values would."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from bootjack import statistics as st
from twins import OF_PAIRS, ONE_SAMPLE, SIGNIFICANCE, degenerate_is_fine, fit_pvalue

pytestmark = [degenerate_is_fine, pytest.mark.usefixtures("as_table")]


def mixed(a, b):
    return a[b > 1].mean() / len(a), np.median(a * b) - np.mean(
        (a - a.mean()) * (b - b.mean()) ** 2
    )


def of_two(a, b):
    return np.median(a) - np.quantile(b, 0.3) / len(b)


def cases(x, y, z):
    """Each has its data and statistic, and whether it is of one table."""
    labels, guesses = np.minimum(x, 2).astype(int), np.minimum(y, 2).astype(int)
    effects = ["cohens_d", "hedges_g", "probability_of_superiority"]
    return {
        **{name: ([x], statistic, True) for name, (statistic, _) in ONE_SAMPLE.items()},
        **{name: ([x, y], statistic, True) for name, (statistic, _) in OF_PAIRS.items()},
        "several": ([x + 1e9], ["mean", "std", "median", "mad"], True),
        "spearman": ([x, y], "spearman", True),
        "errors": ([x, y], ["mae", "rmse", "r2"], True),
        "scores": ([labels > 0, y], ["roc_auc", "average_precision"], True),
        "classes": ([labels > 0, guesses > 0], ["accuracy", "precision", "recall", "f1"], True),
        "recall": ([labels > 0, guesses > 0], "recall", True),
        "macro F1": ([labels, guesses], "macro_f1", True),
        "regression": ([y, x, z], "linear_regression", True),
        "paired effects": ([x, y], effects, True),
        "paired medians": ([x, y], st.difference(["median", "mean"]), True),
        "rate": ([labels > 0], "mean", True),
        "paired rates": ([labels > 0, guesses > 0], st.difference("mean"), True),
        "function": ([x, y], mixed, True),
        "effects": ([x, y], effects, False),
        "differences": ([x, y], st.difference(["mean", "std", "median"]), False),
        "ratio": ([x, z], st.ratio("mean"), False),
        "function of two": ([x, y], of_two, False),
    }


def columns(seed, rows=12):
    random = np.random.default_rng(seed)
    x = random.lognormal(size=rows).round(1) + 0.1
    return x, (x * random.lognormal(size=rows)).round(1) + 0.1, random.normal(size=rows)


NAMES = list(cases(*columns(0)))


def both(data, statistic, paired, counts, strata=None, **options):
    """`counts` has a row for each independent sample."""
    options = {"paired": paired, "n_resamples": 2, "rng": 1, "axis": -1} | options
    each = [counts[0 if paired else i] for i in range(len(data))]
    repeated = [np.repeat(values, own, -1) for values, own in zip(data, each, strict=True)]
    labels = None if strata is None else np.repeat(strata, counts[0])
    return (
        bj.bootstrap(data, statistic, counts=each[0] if paired else each, strata=strata, **options),
        bj.bootstrap(repeated, statistic, strata=labels, **options),
    )


def assert_same(found, expected):
    assert_allclose(found.estimate, expected.estimate, rtol=1e-11, atol=1e-13)
    assert_allclose(found.acceleration, expected.acceleration, rtol=1e-6, atol=1e-9)
    assert_array_equal(found.df, expected.df)
    assert_array_equal(found.n_omitted, expected.n_omitted)
    assert (found.sizes, found.compiled) == (expected.sizes, expected.compiled)
    assert_array_equal(found.chosen_method, expected.chosen_method)
    is_formula = np.asarray(found.chosen_method) != "expanded BCa"
    for ours, theirs in zip(found.confidence_interval, expected.confidence_interval, strict=True):
        assert_allclose(np.asarray(ours)[is_formula], np.asarray(theirs)[is_formula], 1e-9, 1e-12)


@pytest.mark.parametrize("name", NAMES)
def test_the_estimate_jackknife_and_formulas_are_the_same(name):
    for seed, most in enumerate((3, 4, 9, 60)):
        counts = np.random.default_rng(seed).integers(most, size=(2, 12))
        assert_same(*both(*cases(*columns(seed))[name], counts, method="auto"))


@pytest.mark.parametrize("statistic", ["mean", "std", "median", "weighted_mean", mixed])
@pytest.mark.parametrize("strata", [None, np.arange(12) % 3])
@pytest.mark.parametrize("policy", ["omit", "propagate"])
def test_batches_with_gaps_and_strata(statistic, strata, policy):
    x, y, _ = np.stack([columns(seed) for seed in range(4)], 1)
    x[1, 4] = x[2, :3] = x[3, 11] = np.nan
    counts = [np.r_[np.random.default_rng(0).integers(1, 9, 11), 0]]
    data = [x, y][: 1 + (statistic in ("weighted_mean", mixed))]
    assert_same(*both(data, statistic, True, counts, strata, method="auto", nan_policy=policy))


@pytest.mark.parametrize("name", NAMES)
def test_the_replicates_have_the_same_distribution(name):
    counts = np.random.default_rng(0).integers(1, 12, size=(2, 12))
    results = both(*cases(*columns(0))[name], counts, n_resamples=1500)
    values = (np.atleast_2d(result.bootstrap_distribution) for result in results)
    for ours, theirs in zip(*values, strict=True):
        digits = 5 - int(np.log10(np.nanstd(theirs)))  # values that tie on paper must do so here
        found = stats.ks_2samp(ours.round(digits), theirs.round(digits), method="asymp")
        assert found.pvalue > SIGNIFICANCE


@pytest.mark.parametrize(
    ("statistic", "twin"), [("sum", np.sum), ("median", np.median), ONE_SAMPLE["mad"]]
)
def test_every_resample_has_its_multinomial_chance(statistic, twin):
    values, counts = np.array([100.0, 1, 10]), np.array([1, 3, 2])
    chances = {}
    for drawn in itertools.product(range(7), repeat=3):
        if sum(drawn) == 6:
            value = round(twin(np.repeat(values, drawn)), 6)
            chances[value] = chances.get(value, 0) + stats.multinomial.pmf(drawn, 6, counts / 6)
    result = bj.bootstrap([values], statistic, counts=counts, n_resamples=20_000, rng=1)
    observed = [np.sum(result.bootstrap_distribution.round(6) == value) for value in chances]
    assert sum(observed) == 20_000
    assert fit_pvalue(observed, list(chances.values())) > SIGNIFICANCE


def test_each_stratum_keeps_its_size():
    found = bj.bootstrap(
        [[1, 1000, 2, 1000]], "sum", counts=[5, 3, 5, 4], strata=list("abab"), rng=1
    )
    assert set(found.bootstrap_distribution) == set(range(7010, 7021))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("mean", {"method": "studentized"}),
        ("correlation", {"method": "studentized"}),
        ("ratio_of_means", {"method": "studentized"}),
        ("median", {"method": "studentized", "n_inner": 30}),
        ("std", {"method": "calibrated", "n_inner": 30}),
    ],
)
def test_intervals_with_a_second_level(name, options):
    counts = np.random.default_rng(0).integers(1, 4, size=(1, 40))
    options |= {"n_resamples": 1500, "confidence_level": 0.8}
    found, expected = both(*cases(*columns(0, 40))[name], counts, **options)
    error = np.hypot(found.monte_carlo_error, expected.monte_carlo_error)
    gap = np.subtract(found.confidence_interval, expected.confidence_interval)
    assert (abs(gap) <= 4.5 * error).all()
    assert (error < 0.25 * expected.standard_error).all()


@pytest.mark.parametrize(
    ("data", "statistic", "counts", "options", "caution"),
    [
        ([[1, 2, 3]], "mean", [5, 6, 5], {}, "few-values"),
        ([[1, 2, 3]], "mean", [50, 60, 50], {}, ""),
        ([[0, 1]], "mean", [900, 3], {}, "strong-skew"),
        ([[1, 2, 3], [1, 1, 90]], "weighted_mean", [99, 99, 3], {}, "dominant-weight"),
        ([[0, 0, 1, 1], [0, 1, 0, 1]], "f1", [500, 9, 7, 8], {}, "rare-class"),
        ([[0, 1, 2, 2], [0, 1, 2, 1]], "macro_f1", [500, 90, 2, 2], {}, "rare-class"),
        ([[1, 2], [-1, 1]], "ratio_of_means", [100, 110], {}, "unsure-denominator"),
        ([[1, 2, 0, 90]], "mean", [200, 200, 2, 2], {"strata": list("aabb")}, "small-strata"),
        ([np.arange(80)], "mean", np.full(80, 3), {}, ""),
    ],
)
def test_cautions_count_observations(data, statistic, counts, options, caution):
    found, expected = both(data, statistic, True, [counts], n_resamples=999, **options)
    assert set(found.cautions.split(", ")) - {""} == set(expected.cautions.split(", ")) - {
        "",
        "looks-serial",
    }
    assert caution in found.cautions


@pytest.mark.parametrize(
    ("data", "statistic", "status"),
    [
        ([[0, 0, 1], [0, 1, 1]], "recall", "missing-class"),
        ([[0, 0, 1], [1, 3, 2]], "roc_auc", "missing-class"),
        ([[0, 1, 2], [0, 0, 2]], "macro_f1", "missing-class"),
        ([[1, 2, 4], [0, 0, 1]], "linear_regression", "singular-design"),
    ],
)
def test_a_resample_that_loses_a_rare_row_is_reported(data, statistic, status):
    for rarest in (1, 40):
        for result in both(data, statistic, True, [[50, 50, rarest]], n_resamples=99):
            assert (status in np.ravel(result.status)[0]) == (rarest == 1)


@pytest.mark.parametrize("name", ["std", "correlation", "regression", "effects", "trimmed_mean"])
def test_the_jackknife_survives_a_row_that_dominates_the_sums(name):
    x, y, z = columns(0)
    x[0], counts = 1e12, np.tile(np.arange(1, 13), (2, 1))
    assert_same(*both(*cases(x, y, z)[name], counts, method="auto"))
