"""Functions as users write them."""

import functools
import math
import pickle
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy import mean as average_of
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import bootjack as bj
from traced import assert_same_meaning, both_on_resamples

RNG = np.random.default_rng(1)
X, Y = RNG.lognormal(0, 0.6, (2, 40))
PAIRS = np.c_[X, Y]
TABLE, SETTINGS = RNG.normal(size=40), {"q": 0.3, "levels": [10, 90]}


def cohens_d(a, b, ddof=1):
    def squares(v):
        return (len(v) - ddof) * v.var(ddof=ddof)

    pooled = math.sqrt((squares(a) + squares(b)) / (a.size + b.size - 2))
    return float(a.mean() - b.mean()) / pooled


def slope_and_error(x, y):
    x, y = np.asarray(x), np.array(y, dtype=float)
    assert len(x) == len(y)
    x -= x.mean()
    slope = x @ (y - y.mean()) / (x**2).sum()
    residuals = y - y.mean() - slope * x
    return slope, np.sqrt(np.sum(residuals**2) / (len(x) - 2))


def with_an_import(x, *, verbose=False):
    import numpy as inner

    if verbose:
        print(x)
    with inner.errstate(divide="ignore"):
        low, high = inner.percentile(x, SETTINGS["levels"])
    return [high / low, *(inner.quantile(x, q) for q in (0.2, 0.4))]


@dataclass
class Exceedance:
    limit: float

    def share(self, x):
        return (x > self.limit).mean()

    def __call__(self, x):
        return special.logit(x / (1 + x)).mean() * self.share(x)


def in_place(a, b, axis):
    total = a.mean(axis)
    total -= b.mean(axis)
    return total


OF_ONE = [
    with_an_import,
    Exceedance(1.0),
    Exceedance(1.0).share,
    functools.partial(lambda x, q, axis: np.quantile(x, q, axis), q=SETTINGS["q"]),
    lambda x: average_of(x[x > 1][x[x > 1] < 3]),
    lambda x: np.where(x > 1, x, np.nan)[x > 1].mean(),
    lambda x: np.median(np.abs(x - np.median(x))),
    lambda x: np.quantile(x - x.mean(), [0.1, 0.9]),
    lambda x: np.subtract(*np.percentile(x, [75, 25])),
    lambda x: np.diff(np.percentile(x, np.linspace(10, 90, 3))),
    lambda x: np.mean(((x - x.mean()) / x.std()) ** 4) - 3,
    lambda x: np.mean([x.min(), x.max()]) + max(x.mean(), 1.1) + sum(x) / len(x),
    lambda x: np.linalg.norm(x - x.mean()) + np.linalg.norm(x, 1),
    lambda x: np.concatenate([np.percentile(x, [5, 95]), [x.mean()]]),
    lambda x: np.isin(x.round(), [1, 3]).mean() + np.any(x > 3) * 1.0,
    lambda x: HUBER(x) - stats.trim_mean(x, 0.2),
    lambda x, axis: ((x - x.mean(axis)[..., None]) ** 2).sum(axis) / (x.shape[axis] - 1),
    lambda x, axis: np.stack([stats.skew(x, axis), stats.kurtosis(x, axis=axis, bias=False)]),
    lambda x: [stats.iqr(x), stats.moment(x, 3), stats.median_abs_deviation(x, scale="normal")],
    lambda x: np.mean(stats.zscore(x, ddof=1) ** 3),
    lambda x: round(np.atleast_1d(x).reshape(-1).mean(), 2) + np.round(np.squeeze(x).std(), 3),
    lambda x, axis: np.apply_along_axis(lambda v: v[v > 1].sum() / len(v), axis, x),
    lambda x, axis: np.moveaxis(x, axis, -1).mean(-1),
    lambda x: np.nan if len(x) == 0 or not x.size else x.mean() * stats.norm.ppf(0.9),
    lambda x: x[np.where(x > 1)].mean() + len(np.where(x > 1)[0]) + np.finfo(float).eps,
    lambda x: np.quantile(a=x, q=0.9) + np.std(x, None, None, None, 1) + np.ones_like(x).sum(),
    lambda x, axis: np.nan_to_num(np.mean(x, axis, where=x > 1) / (x > 1).std(axis)),
    lambda x: np.mean(np.where(x > 3, x[x > 3].sum() / len(x), x)),
    stats.sem,
    stats.gmean,
    stats.variation,
    np.ptp,
]
HUBER = bj.statistics.huber()
OF_TWO = [
    cohens_d,
    in_place,
    lambda a, b: a.mean(),
    lambda a, b, axis=-1: np.median(a, axis=axis) / np.median(b, axis=axis),
    lambda a, b: np.percentile(a, [25, 75]) - np.percentile(b, [25, 75]),
    lambda a, b, axis: stats.ttest_ind(a, b, axis=axis).statistic,
    lambda a, b: stats.ttest_ind(a, b, equal_var=False)[0],
]
OF_PAIRS = [
    slope_and_error,
    lambda a, b: np.average(a, weights=b / b.sum()) + np.corrcoef(a, b, rowvar=False)[0, 1],
    lambda a, b: np.var(np.where(b > 1, a - a[b > 1].mean(), a - a[b <= 1].mean())),
    lambda a, b: np.corrcoef(a, b)[0, 1:],
    lambda a, b: np.cov([b, a], ddof=0)[0, 1] / np.cov(a),
    lambda a, b: np.average((a - np.average(a, weights=b)) ** 2, weights=b),
    lambda a, b: np.median(a[b > 1]) - a[b <= 1].std(),
    lambda a, b: np.corrcoef(a[b > 0.8], b[b > 0.8])[0, 1],
    lambda a, b: stats.pearsonr(a, np.log(b)).statistic,
    lambda a, b: np.arctanh(stats.pearsonr(a, b)[0]),
    lambda a, b: stats.linregress(a, b)[:3],
]


@pytest.mark.parametrize("function", OF_ONE)
def test_of_one_sample(function):
    assert_same_meaning(function, [X])


@pytest.mark.parametrize("function", OF_TWO)
def test_of_two_samples(function):
    assert_same_meaning(function, [X, Y[:25]], paired=False)


@pytest.mark.parametrize("function", OF_TWO + OF_PAIRS)
def test_of_pairs(function):
    assert_same_meaning(function, [X, Y])


def test_row_numbers_into_a_captured_array():
    assert_same_meaning(lambda i: TABLE[i].mean() / PAIRS[i, 1].std(), [np.arange(40)])


@pytest.mark.parametrize("function", [np.nanmedian, lambda x: np.nanstd(x) + x[x == x].mean()])
def test_a_function_that_passes_over_nan(function):
    assert_same_meaning(function, [np.where(Y > 1.5, np.nan, X)])


def test_integers_wrap_around_as_in_numpy():
    a, b = RNG.integers(0, 256, (2, 40), np.uint8)
    assert_same_meaning(lambda a, b: (a - b).mean() + np.mean(a**2), [a, b])


def exact_moment(x, y, power):
    x, y = ([Fraction(value) for value in column] for column in (x, y))
    mx, my = sum(x) / len(x), sum(y) / len(y)
    return float(sum((a - mx) ** power * (b - my) for a, b in zip(x, y, strict=True)))


@pytest.mark.parametrize("power", [1, 2, 3])
def test_an_offset_costs_no_accuracy(power):
    x, y = X + 1e9, X + Y - 1e9
    found = bj.jackknife(
        [x, y], lambda a, b: ((a - a.mean()) ** power * (b - b.mean())).sum(), paired=True
    )
    assert found.compiled
    expected = [exact_moment(np.delete(x, i), np.delete(y, i), power) for i in range(40)]
    assert_allclose(found.values, expected, 1e-12)


def test_the_jackknife_of_large_means_keeps_the_digits_of_their_changes():
    x, y = RNG.exponential(size=(2, 20_000)) + 1e9
    run = functools.partial(bj.bootstrap, n_resamples=999, rng=1)
    found = run([x, y[:5000]], lambda a, b: 2 * (a.mean() - b.mean()) / 3)
    expected = run([x - 1e9, y[:5000] - 1e9], bj.statistics.difference("mean"))
    assert found.compiled
    assert found.acceleration == pytest.approx(expected.acceleration, 1e-9)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_degenerate_resamples():
    x, y = np.array([1.0, 1.0, 1e12, 3.0]), np.array([0.3, 0.3, 5.0, 0.9])
    for function in (
        lambda a, b: np.sqrt(((a - a.mean()) ** 2).mean()),
        lambda a, b: (a[a > 2].mean(), np.median(b[a > 4]), b[a > 4].sum(), b[a < 0].mean()),
    ):
        assert_allclose(*both_on_resamples(function, [x, y], count=64), 1e-12)
    y = 0.1 * np.arange(9) + 0.3 + (np.arange(9) == 4)
    ours, expected = both_on_resamples(slope_and_error, [np.arange(9.0), y])
    is_perfect = expected[1] < 1e-12
    assert is_perfect.any()
    assert_array_equal(ours[1, is_perfect], 0)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_the_branch_of_where_that_is_not_taken_may_be_nan():
    def weighted(t, x):
        return np.mean(np.where(t == 1, x / t.mean(), -x / (1 - t.mean())))

    ours, expected = both_on_resamples(weighted, [1.0 * (np.arange(40) < 1), X])
    assert np.isfinite(expected).all()
    assert_allclose(ours, expected)


OUTLIER = np.r_[1e9, X[1:]]


@pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")
@pytest.mark.parametrize(
    ("function", "first", "second"),
    [
        (
            lambda a, w: np.average((a - np.average(a, weights=w)) ** 2, weights=w),
            OUTLIER,
            1.0 * (OUTLIER < 1e9),
        ),
        (lambda a, b: np.mean(((a - a.mean()) - (b - b.mean())) ** 2), X, X + 1e-8 * Y),
        (lambda a, b: np.mean(stats.zscore(a) ** 4), X * 1e150, Y),
        (lambda a, b: np.mean(stats.zscore(a) ** 4), X * 1e-150, Y),
        (lambda a, b: np.sum((a < 99) * (a - a[a < 99].mean()) ** 2), OUTLIER, Y),
    ],
)
def test_a_series_whose_sums_would_cancel_is_left_to_the_function(function, first, second):
    run = functools.partial(bj.bootstrap, [[X, first], [Y, second]], function, axis=1, paired=True)
    found, called = (run(n_resamples=99, rng=1, compile=choice) for choice in (True, False))
    assert "lose digits, in some series" in found.why_not_compiled
    assert_allclose(numbers(found), numbers(called), 1e-9)


@pytest.mark.parametrize(
    "function",
    [
        lambda a: max(0, np.percentile(a[a > 4], 50)),
        lambda a: np.where(a[a > 4].max() > 10, 1, 0),
        lambda a: 1 / (1 + len(a) / len(a[a > 4])),
        lambda a: max(-9, math.log((a > 4).mean())),
    ],
)
def test_a_resample_on_which_the_function_would_raise_is_reported(function):
    values, run = np.array([1.0, 2, 3, 4, 5, 60]), functools.partial(bj.bootstrap, rng=1)
    with pytest.warns(bj.BootjackWarning):
        found = run([values], function)
    selected = run([values], lambda a: (a > 4).sum(), method="t").bootstrap_distribution
    assert found.compiled
    assert "undefined-replicates" in found.status
    assert_array_equal(np.isnan(found.bootstrap_distribution), selected == 0)


def rms(x, axis):
    return np.sqrt(np.mean(np.log(x) ** 2, axis))


def numbers(result):
    return np.array([result.estimate, *result.confidence_interval, result.standard_error])


@pytest.mark.parametrize("method", ["BCa", "studentized", "calibrated", "auto"])
def test_a_batch_equals_its_series_with_any_threads(method):
    table = RNG.lognormal(size=(20, 30))
    run = functools.partial(bj.bootstrap, method=method, n_resamples=199, n_inner=40, rng=1)
    run = functools.partial(run, confidence_level=0.5, axis=-1)
    found = run([table], rms, workers=2, keep_distribution=False)
    assert found.compiled
    assert_array_equal(numbers(found)[:, 7], numbers(run([table[7]], rms, workers=1)))


@pytest.mark.parametrize("n", [100, 1000])
def test_the_series_of_a_batch_still_share_their_resamples(n):
    x = np.random.default_rng(n).normal(size=n)
    run = functools.partial(bj.bootstrap, statistic=lambda x: np.median(x), n_resamples=999, rng=1)
    found = run([[x, -x]], axis=1)
    assert found.compiled
    assert found.joint
    assert_array_equal(*(found.bootstrap_distribution * [[1], [-1]]))
    alone = run([x], joint=n > 255)
    assert_array_equal(alone.bootstrap_distribution, found.bootstrap_distribution[0])


def test_a_small_sample_has_the_resamples_of_the_function_itself():
    run = functools.partial(bj.bootstrap, [X, Y], lambda a, b: np.median(a) - b.mean(), rng=1)
    found, called = run(n_resamples=999), run(n_resamples=999, compile=False)
    assert_allclose(found.bootstrap_distribution, called.bootstrap_distribution, atol=1e-14)


def test_order_statistics_drawn_directly_have_the_right_distribution():
    x, y = np.random.default_rng(1).lognormal(size=(2, 300))

    def function(a, b, axis):
        return np.percentile(a, 90, axis) / np.median(a, axis) - np.median(b, axis) / b.shape[axis]

    found, called = (bj.bootstrap([x, y], function, rng=1, compile=c) for c in (True, False))
    assert found.acceleration == pytest.approx(called.acceleration)
    assert (
        stats.ks_2samp(found.bootstrap_distribution, called.bootstrap_distribution).pvalue > 0.001
    )


@pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::bootjack.BootjackWarning")
@pytest.mark.parametrize("nan_policy", ["omit", "propagate"])
def test_only_the_series_without_a_compiled_form_are_left_to_python(nan_policy):
    table = np.array([X, Y, X, Y])
    table[1, 3], table[2, 5] = np.nan, -1
    run = functools.partial(bj.bootstrap, n_resamples=99, nan_policy=nan_policy, rng=1, axis=-1)

    def function(x, axis):
        return np.fmax(rms(x, axis), 0.1)

    found = run([table], function, method="basic")
    assert "in some series" in found.why_not_compiled
    for i, series in enumerate(table):
        alone = run([series], function, method="basic")
        assert alone.compiled == (i in (0, 3) or (i, nan_policy) == (1, "omit"))
        assert_array_equal(found.bootstrap_distribution[i], alone.bootstrap_distribution)
        assert_array_equal(np.array(found.interval("BCa"))[:, i], alone.interval("BCa"))


def test_groups_and_strata():
    frame = pd.DataFrame({"g": np.arange(40) % 7 < 3, "x": X, "s": np.arange(40) % 2})
    for extra in ({}, {"strata": "s"}):
        found = bj.grouped(frame, "g", bj.bootstrap, x="x", statistic=rms, rng=1, **extra)
        part = frame[frame.g]
        alone = bj.bootstrap([part.x], rms, rng=1, strata=part.s if extra else None)
        assert alone.compiled
        assert (found.low[1], found.high[1]) == alone.confidence_interval
        assert found.why_not_compiled.tolist() == ["", ""]
    slow = bj.grouped(frame, "g", bj.bootstrap, x="x", statistic=rms, compile=False, method="t")
    assert slow.why_not_compiled.tolist() == ["compile=False was given"] * 2


def test_a_compiled_function_is_split_among_dask_blocks():
    da = pytest.importorskip("dask.array")

    table = RNG.lognormal(size=(6, 30))
    lazy = bj.bootstrap([da.from_array(table, (2, 30))], rms, axis=1, rng=1)
    assert lazy.estimate.npartitions == 3
    assert lazy.compute().compiled
    assert_array_equal(numbers(lazy.compute()), numbers(bj.bootstrap([table], rms, axis=1, rng=1)))


def test_a_captured_value_is_read_at_each_call():
    scale = [1.0]
    run = functools.partial(bj.bootstrap, [X], lambda x: x.mean() * scale[0], rng=1)
    first, scale[0] = run(), 2.0
    assert run().estimate == 2 * first.estimate
    assert pickle.loads(pickle.dumps(first)).compiled


@pytest.mark.parametrize(
    ("function", "statistic", "samples"),
    [
        (lambda x: np.percentile(x, [50, 90]), bj.statistics.quantile([0.5, 0.9]), [X]),
        (lambda a, b: np.median(a) - np.median(b), bj.statistics.difference("median"), [X, Y]),
        (lambda a, b: a.mean() - b.mean(), bj.statistics.difference("mean"), [X, Y]),
    ],
)
def test_a_function_that_is_a_built_in_statistic_gets_its_interval(function, statistic, samples):
    found, named = (bj.bootstrap(samples, s, method="auto", rng=1) for s in (function, statistic))
    assert_array_equal(found.chosen_method, named.chosen_method)
    assert_array_equal(found.confidence_interval, named.confidence_interval)
