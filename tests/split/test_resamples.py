"""The resamples of a split series are those of the ordinary bootstrap, and the kernels sum them."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from bootjack.statistics import difference, linear_regression, ratio
from twins import degenerate_is_fine

da = pytest.importorskip("dask.array")
pytestmark = degenerate_is_fine

CHUNKS = ((9, 0, 1, 20), (14, 10))
RANDOM = np.random.default_rng(0)
X, Z, OTHER = RANDOM.lognormal(size=30), RANDOM.normal(size=30), RANDOM.lognormal(size=24)
Y = X + Z + RANDOM.normal(size=30)


def split(data, statistic, chunks=CHUNKS, paired=False, **options):
    arrays = [da.from_array(v, (chunks[0 if paired else i],)) for i, v in enumerate(data)]
    options = {"n_resamples": 40, "rng": 1} | options
    lazy = bj.bootstrap(arrays, statistic, paired=paired, split=True, **options)
    return lazy.compute(scheduler="sync")


def counts_of(sizes, sample, **options):
    """By row and resample. The draws depend on the seed and the chunks alone."""
    size = sizes[sample]

    def counts(*rows):
        return [np.sum(rows[sample] == i) for i in range(size)]

    found = split([np.arange(n) for n in sizes], counts, **options)
    return found.bootstrap_distribution.astype(int)


@pytest.fixture(scope="module")
def counts():
    return [counts_of((30, 24), sample) for sample in (0, 1)]


def test_every_resample_of_four_rows_has_its_multinomial_chance():
    found = counts_of((4,), 0, chunks=((1, 0, 2, 1),), n_resamples=50_000).T
    cases = [case for case in itertools.product(range(5), repeat=4) if sum(case) == 4]
    observed = [(found == case).all(axis=1).sum() for case in cases]
    expected = len(found) * stats.multinomial.pmf(cases, 4, [0.25] * 4)
    assert sum(observed) == len(found)
    assert stats.chisquare(observed, expected).pvalue > 1e-3


@pytest.mark.parametrize(
    ("chunks", "count"), [((70, 3, 200, 64, 63), 20_000), ((70_000, 500, 140_000), 1500)]
)
def test_the_draws_in_any_rows_are_binomial(chunks, count):
    # Whole chunks, parts of them, and rows on both sides of a boundary.
    n = sum(chunks)
    edges = sorted({0, 5, chunks[0] - 9, chunks[0] + 2, n // 2, n - chunks[-1], n - 40, n})
    ranges = list(itertools.pairwise(edges))

    def draws(rows):
        return [np.sum((rows >= low) & (rows < high)) for low, high in ranges]

    found = split([np.arange(n)], draws, (chunks,), n_resamples=count).bootstrap_distribution
    assert_array_equal(found.sum(axis=0), n)
    shares = np.diff(edges) / n
    jitter = np.random.default_rng(0).random(count)
    for row, share in zip(found, shares, strict=True):
        law = stats.binom(n, share)
        assert stats.kstest(law.cdf(row) - jitter * law.pmf(row), "uniform").pvalue > 1e-4
        assert abs(np.corrcoef(row[1:], row[:-1])[0, 1]) < 4.5 / count**0.5
    expected = -np.sqrt(np.outer(*[shares / (1 - shares)] * 2))
    np.fill_diagonal(expected, 1)
    assert_allclose(np.corrcoef(found), expected, atol=4.5 / count**0.5)


def test_samples_with_like_chunks_are_drawn_independently():
    x = RANDOM.normal(size=400)
    found = split([x, x], difference("mean"), ((100,) * 4,) * 2, n_resamples=4000)
    assert found.standard_error == pytest.approx(x.std() * (2 / 400) ** 0.5, rel=0.05)


def mixed(a, b):
    chosen = a[b > 0]
    return chosen.mean() / len(a), np.mean((a - a.mean()) * (b - b.mean()) ** 2), np.std(a * b)


OF_ONE = ["mean", "sum", "var", "std", "skewness", "kurtosis", "geometric_mean"]
CASES = {
    "moments": ([X], [*OF_ONE, "coefficient_of_variation"], True),
    "far from zero": ([X + 1e9], OF_ONE[:-1], True),
    "huge": ([X * 1e300], ["mean", "std", "kurtosis"], True),
    "tiny": ([X * 1e-300], ["mean", "std", "kurtosis"], True),
    "correlation": ([X + 1e9, Y - 1e7], ["correlation", "covariance"], True),
    "weighted": ([np.where(Z > 0, Y, 1e200), np.maximum(Z, 0)], "weighted_mean", True),
    "errors": ([X, Y], ["mae", "rmse", "r2"], True),
    "classes": ([X > 1, Y > 1], ["accuracy", "precision", "recall", "f1"], True),
    "two models": ([X, Y, Z], ratio("rmse"), True),
    "regression": ([Y + 1e6, X + 1e5, Z], "linear_regression", True),
    "no intercept": ([Y, X, Z], linear_regression(intercept=False), True),
    "paired ratio": ([Y, X], "ratio_of_means", True),
    "paired effects": ([Y, X], ["cohens_d", "hedges_g"], True),
    "function": ([X, Z], mixed, True),
    "difference": ([X, OTHER], difference(["mean", "std"]), False),
    "ratio": ([Z, OTHER - 1.5], "ratio_of_means", False),
    "effects": ([X, OTHER], ["cohens_d", "hedges_g"], False),
    "function of two": ([X, OTHER], lambda a, b: np.log(a.mean()) - b.var() / len(a), False),
}


@pytest.mark.parametrize("name", CASES)
def test_a_split_series_gives_what_memory_would_on_the_same_resamples(name, counts):
    data, statistic, paired = CASES[name]
    found = split(data, statistic, paired=paired)
    expected = bj.bootstrap(data, statistic, paired=paired, n_resamples=40, rng=1)
    assert_allclose(found.estimate, expected.estimate, rtol=1e-12)
    assert_allclose(found.acceleration, expected.acceleration, rtol=1e-8)
    assert_array_equal(found.df, expected.df)
    assert (found.sizes, found.statistic) == (expected.sizes, expected.statistic)
    assert list(found.to_frame().index) == list(expected.to_frame().index)
    stacks = [
        np.array([np.repeat(values, each) for each in counts[0 if paired else i].T])
        for i, values in enumerate(data)
    ]
    brute = bj.bootstrap(stacks, statistic, paired=paired, axis=1, n_resamples=2, method="basic")
    assert_allclose(found.bootstrap_distribution, brute.estimate, rtol=1e-9)


def test_chunks_of_many_pieces_keep_the_estimate_and_acceleration():
    random = np.random.default_rng(1)
    x = np.sort(random.lognormal(size=150_000)) + 1e8
    y, chunks = 3 * x + random.lognormal(size=x.size), ((140_000, 10_000),)
    for data, statistic in (([y], ["mean", "var"]), ([y, x], "linear_regression")):
        found = split(data, statistic, chunks, paired=True, n_resamples=2)
        expected = bj.bootstrap(data, statistic, paired=True, n_resamples=2)
        assert_allclose(found.estimate, expected.estimate, rtol=1e-10)
        assert_allclose(found.acceleration, expected.acceleration, rtol=1e-6)


def test_the_jackknife_survives_a_row_that_dominates_the_sums():
    data = [np.r_[X[1:], 1e12], Y]
    found, expected = (f(data, "correlation", paired=True) for f in (split, bj.bootstrap))
    assert found.acceleration == pytest.approx(expected.acceleration, rel=1e-9)


def test_sums_that_cancel_are_reported():
    x = np.r_[np.zeros(2), 1e9 + np.arange(2) / 10]
    assert "lost-digits" not in split([x], "mean", ((2, 2),), n_resamples=200).status
    assert "lost-digits" in split([x], "var", ((2, 2),), n_resamples=200).status


def test_a_design_is_singular_on_just_the_resamples_that_lose_a_category(counts):
    found = split([Y, X, np.arange(30) == 9], "linear_regression", paired=True)
    assert "singular-design" in found.status[0]
    assert_array_equal(np.isnan(found.bootstrap_distribution[0]), counts[0][9] == 0)
    assert np.isnan(split([Y, X, 2 * X], "linear_regression", paired=True).estimate).all()


def test_constant_data_and_an_exact_fit_give_constant_replicates():
    assert "constant-replicates" in split([np.full(30, 0.1)], "mean").status
    found = split([2 + 0.3 * X, X], "linear_regression", paired=True)
    assert_array_equal(np.ptp(found.bootstrap_distribution, axis=1), 0)


def test_a_selection_may_be_empty_in_a_chunk_or_a_resample(counts):
    rows = np.arange(30)
    found = split([X, rows], lambda x, i: x[i == 9].mean(), paired=True)
    assert_array_equal(found.bootstrap_distribution, np.where(counts[0][9], X[9], np.nan))
    assert np.isnan(split([X, rows], lambda x, i: x[i < 0].mean(), paired=True).estimate)
