"""The studentized and calibrated intervals, and Monte Carlo errors."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from twins import degenerate_is_fine, lognormal, mad

X, Y = np.sqrt(lognormal(25)), np.sqrt(lognormal(30, seed=1))
TAILS = [0.025, 0.975]


def resamples(x, *shape, seed=0):
    return np.random.default_rng(seed).choice(x, (*shape, len(x)))


def mean(x, axis):
    return x.mean(axis)


def pivots_of_mean(x, seed=0):
    drawn = resamples(x, 200_000, seed=seed)
    return x.mean() - (drawn.mean(1) - x.mean()) / stats.sem(drawn, 1) * stats.sem(x)


def assert_within_noise(result, expected):
    gaps = np.abs(np.subtract(result.confidence_interval, expected))
    assert (gaps < 5 * np.array(result.monte_carlo_error)).all(), (gaps, result)


@pytest.mark.parametrize(
    ("statistic", "options"),
    [
        ("mean", {}),
        ("mean", {"standard_error": stats.sem}),
        ("mean", {"standard_error": "bootstrap", "n_inner": 1000}),
        (mean, {"standard_error": lambda x: np.std(x, ddof=1) / len(x) ** 0.5}),
        (mean, {"standard_error": "jackknife"}),
        (mean, {}),
    ],
)
def test_the_bootstrap_t_of_a_mean(statistic, options):
    result = bj.bootstrap([X], statistic, method="studentized", n_resamples=2999, rng=1, **options)
    assert_within_noise(result, np.quantile(pivots_of_mean(X), TAILS))


def test_two_samples_are_studentized_each_on_its_own():
    result = bj.two_sample(X, Y, measures="mean", method="studentized", n_resamples=9999, rng=1)
    assert_within_noise(
        result["mean"], np.quantile(pivots_of_mean(X) - pivots_of_mean(Y, 1), TAILS)
    )


def test_two_samples_with_welchs_standard_error():
    def welch(x, y, axis):
        return np.hypot(stats.sem(x, axis), stats.sem(y, axis))

    x, y, estimate = resamples(X, 100_000), resamples(Y, 100_000, seed=1), X.mean() - Y.mean()
    t = (x.mean(1) - y.mean(1) - estimate) / welch(x, y, 1)
    result = bj.two_sample(X, Y, measures="mean", method="studentized", standard_error=welch, rng=1)
    assert_within_noise(result["mean"], np.quantile(estimate - t * welch(X, Y, 0), TAILS))


def test_the_pivot_of_an_order_statistic_is_symmetric():
    x, source = lognormal(41), np.random.default_rng(0)
    drawn = resamples(x, 3000)
    errors = np.array([mad(source.choice(row, (100, 41))).std() for row in drawn])
    reach = np.quantile(np.abs(mad(drawn) - mad(x)) / errors, 0.9) * mad(resamples(x, 20_000)).std()
    result = bj.bootstrap([x], "mad", method="studentized", confidence_level=0.9, rng=1)
    assert_allclose(result.confidence_interval, [mad(x) - reach, mad(x) + reach], atol=0.12 * reach)


@degenerate_is_fine
def test_studentized_ends_keep_to_the_range_of_the_statistic():
    run = partial(bj.bootstrap, method="studentized", confidence_level=0.99, n_resamples=999, rng=1)
    low, high = run([X[:6], X[:6] + Y[:6] / 4], "correlation", paired=True).confidence_interval
    assert -1 <= low < high <= 1
    of_sd, of_variance = (run([X], name).confidence_interval for name in ("std", "var"))
    assert of_sd.low >= 0
    assert_allclose(np.sqrt(of_variance), of_sd, rtol=0.2)


@degenerate_is_fine
@pytest.mark.parametrize("statistic", ["mean", mean])
def test_the_double_bootstrap_against_brute_force(statistic):
    source = np.random.default_rng(0)
    shares = [
        (source.choice(row, (400, 25)).mean(1) < X.mean()).mean() for row in resamples(X, 6000)
    ]
    expected = np.quantile(resamples(X, 200_000).mean(1), np.quantile(shares, [0.05, 0.95]))
    options = {"confidence_level": 0.9, "n_resamples": 1999, "n_inner": 400}
    assert_within_noise(
        bj.bootstrap([X], statistic, method="calibrated", rng=1, **options), expected
    )


@pytest.mark.parametrize("statistic", ["mean", mean])
def test_what_went_wrong_is_reported(statistic):
    run = partial(bj.bootstrap, [[1.0, 1, 1, 1, 2, 9]], statistic, n_resamples=499, rng=1)
    with pytest.warns(bj.BootjackWarning, match="standard error of zero"):
        assert np.isfinite(run(method="studentized").confidence_interval).all()
    with pytest.warns(bj.BootjackWarning, match="an end beyond all the resamples"):
        result = run(method="calibrated")
    assert result.confidence_interval.high == result.bootstrap_distribution.max()


@degenerate_is_fine
@pytest.mark.parametrize("method", ["studentized", "calibrated"])
@pytest.mark.parametrize("statistic", [["mean", "median"], mean])
def test_runs_repeat_continue_and_give_other_intervals(
    statistic, method, under_each_instruction_set
):
    run = partial(
        bj.bootstrap, [X], statistic, method=method, n_inner=20, rng=1, strata=np.arange(25) % 2
    )
    whole = run(n_resamples=300, workers=1)
    for other in (
        *under_each_instruction_set(lambda: run(n_resamples=300, workers=2)),
        run(n_resamples=200, bootstrap_result=run(n_resamples=100)),
    ):
        assert_array_equal(other.confidence_interval, whole.confidence_interval)
    assert_array_equal(
        whole.interval("BCa"), run(n_resamples=300, method="BCa").confidence_interval
    )
    assert_array_equal(
        whole.interval(None, 0.8), run(n_resamples=300, confidence_level=0.8).confidence_interval
    )


@degenerate_is_fine
@pytest.mark.parametrize(
    "method", ["BCa", "BC", "percentile", "basic", "t", "studentized", "calibrated"]
)
def test_the_monte_carlo_error_is_the_spread_over_seeds(method):
    options = {"method": method, "n_resamples": 599, "n_inner": 64, "confidence_level": 0.8}
    runs = [bj.bootstrap([X], "mean", rng=seed, **options) for seed in range(150)]
    spread = np.std([run.confidence_interval for run in runs], axis=0)
    assert_allclose(np.mean([run.monte_carlo_error for run in runs], axis=0), spread, rtol=0.25)


def test_the_monte_carlo_error_of_percentile_differences():
    x, y = lognormal(400), lognormal(400, seed=1)
    runs = [
        bj.compare_percentiles(x, y, probabilities=0.5, n_resamples=999, rng=seed)
        for seed in range(150)
    ]
    spread = np.std([run.confidence_interval for run in runs], axis=0)
    assert_allclose(np.mean([run.monte_carlo_error for run in runs], axis=0), spread, rtol=0.25)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_inner": 1}, "`n_inner`"),
        ({"standard_error": "delta"}, "'jackknife', 'bootstrap'"),
        ({"standard_error": "jackknife", "method": "BCa"}, "serves only"),
        ({"standard_error": lambda x: [1, 2]}, "shape of the statistic"),
        ({"standard_error": lambda x: -1.0}, "negative"),
        ({"rng": bj.r.RNG(1)}, "R's stream"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(ValueError, match=message):
        bj.bootstrap([X], "mean", **{"method": "studentized"} | options)


def test_a_second_level_cannot_be_had_afterwards():
    with pytest.raises(ValueError, match="resamples of its own"):
        bj.bootstrap([X], "mean").interval("calibrated")


@degenerate_is_fine
@pytest.mark.parametrize("options", [{}, {"standard_error": stats.sem}])
@pytest.mark.parametrize("sign", [1, -1])
def test_resamples_without_spread_push_an_end_outwards(sign, options):
    x = sign * np.array([0] * 19 + [1])
    result = bj.bootstrap([x], "mean", method="studentized", rng=1, **options)
    exact = stats.binomtest(1, 20).proportion_ci().high
    assert exact <= max(sign * np.array(result.confidence_interval)) < 0.5


def test_a_studentized_ratio_of_positive_values_is_positive():
    x = lognormal(12) ** 2
    result = bj.bootstrap([x, x], bj.statistics.ratio("mean"), method="studentized", rng=1)
    assert 0 < result.confidence_interval.low < 1 < result.confidence_interval.high


@degenerate_is_fine
def test_an_end_at_the_most_extreme_replicate_has_a_monte_carlo_error():
    options = {"method": "calibrated", "n_resamples": 499, "n_inner": 16}
    runs = [bj.bootstrap([lognormal(12) ** 2], "mean", rng=seed, **options) for seed in range(100)]
    spread = np.std([run.confidence_interval.high for run in runs])
    assert 0.5 < np.mean([run.monte_carlo_error.high for run in runs]) / spread < 2
