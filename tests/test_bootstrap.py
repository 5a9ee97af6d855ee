"""`bootstrap` as a replacement for SciPy's."""

import inspect

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from twins import lognormal, replicates


def test_every_argument_of_scipy_is_here_with_its_default():
    ours = inspect.signature(bj.bootstrap).parameters
    for name, parameter in inspect.signature(stats.bootstrap).parameters.items():
        assert (ours[name].kind, ours[name].default) == (parameter.kind, parameter.default)


def two_moments(x, axis):
    return x.mean(axis), x.std(axis)


@pytest.mark.parametrize(
    ("shapes", "statistic", "options"),
    [
        ([(30,)], np.mean, {}),
        ([(30, 3)], np.median, {}),
        ([(2, 30, 3)], np.std, {"axis": 1}),
        ([(2, 3, 30)], lambda x: x.mean(), {"axis": -1}),
        ([(30,)], two_moments, {}),
        ([(30, 3)], two_moments, {}),
        ([(30, 2)], lambda x: np.outer([1, 2, 3], [x.mean(), x.std()]), {}),
        ([(4, 30), (25,)], lambda x, y, axis: x.mean(axis) - y.mean(axis), {"axis": -1}),
        ([(30, 1, 2), (25, 3, 1)], lambda x, y: x.mean() - y.mean(), {}),
        ([(30, 2), (30, 2)], lambda x, y, axis: (x * y).mean(axis), {"paired": True}),
        ([(2, 30)], lambda x, axis: (x[0] * x[1]).mean(axis), {"axis": 1}),
        ([(30,)], lambda x, **keywords: x.mean(**keywords), {"vectorized": True, "batch": 7}),
    ],
)
@pytest.mark.recent_peer
def test_shapes_types_and_intervals_are_scipys(shapes, statistic, options):
    data = [lognormal(*shape, seed=i) for i, shape in enumerate(shapes)]
    options = options | {"confidence_level": 0.8}
    theirs = stats.bootstrap(data, statistic, n_resamples=299, rng=1, **options)
    fresh = bj.bootstrap(data, statistic, n_resamples=299, rng=1, **options)
    assert fresh.bootstrap_distribution.shape == theirs.bootstrap_distribution.shape
    assert_allclose(fresh.standard_error, theirs.standard_error, rtol=0.35)
    ours = bj.bootstrap(data, statistic, n_resamples=0, bootstrap_result=theirs, **options)
    for found, expected in zip(
        (*ours.confidence_interval, ours.standard_error),
        (*theirs.confidence_interval, theirs.standard_error),
        strict=True,
    ):
        assert type(found) is type(expected)
        assert_allclose(found, expected, rtol=1e-9, strict=True)


@pytest.mark.parametrize("statistic", ["mean", "median", lambda x: x.mean()])
def test_continuing_a_run_equals_one_longer_run(statistic):
    data = (lognormal(100),)
    start = bj.bootstrap(data, statistic, n_resamples=301, rng=1)
    longer = bj.bootstrap(data, statistic, n_resamples=200, bootstrap_result=start, rng=1)
    assert_array_equal(
        longer.bootstrap_distribution, replicates(data, statistic, n_resamples=501, rng=1)
    )
    with pytest.raises(ValueError, match="holds replicates of shape"):
        bj.bootstrap((lognormal(100, 2),), statistic, bootstrap_result=start)


def test_batch_and_vectorization_do_not_change_the_resamples():
    data = (lognormal(50),)
    expected = replicates(data, max, n_resamples=100, rng=1)
    for batch in (1, 7, 1000):
        found = replicates(data, lambda x, axis: x.max(axis), n_resamples=100, batch=batch, rng=1)
        assert_array_equal(found, expected)


def test_batch_limits_what_the_statistic_is_given():
    rows = []

    def mean(x, axis):
        rows.append(x.size // x.shape[-1])
        return x.mean(axis)

    bj.bootstrap((lognormal(50),), mean, n_resamples=999, batch=8, rng=1)
    assert max(rows) == 8


def test_whole_numbers_reach_a_callable_as_indices():
    x = lognormal(40)
    by_index = bj.bootstrap((np.arange(40),), lambda i: x[i].mean(), n_resamples=999, rng=1)
    direct = bj.bootstrap((x,), lambda x: x.mean(), n_resamples=999, rng=1)
    assert by_index.confidence_interval == direct.confidence_interval


def test_a_statistic_that_overwrites_its_arguments_harms_nothing():
    def destructive(x, y):
        value = x.mean() - y.mean()
        x[:] = y[:] = 0
        return value

    data = lognormal(2, 20)
    found = bj.bootstrap(data, destructive, n_resamples=999, rng=1)
    expected = bj.bootstrap(
        data, lambda x, y: x.mean() - y.mean(), n_resamples=999, rng=1, compile=False
    )
    assert found.confidence_interval == expected.confidence_interval
    assert_array_equal(data, lognormal(2, 20))


@pytest.mark.parametrize(
    ("statistic", "joint"), [("mean", False), ("median", True), (lambda x: np.median(x), False)]
)
def test_joint_replicates_can_be_combined_across_series(statistic, joint):
    x = lognormal(101)
    result = bj.bootstrap(([x, -x],), statistic, axis=1, joint=joint, n_resamples=999, rng=1)
    assert result.joint
    assert_allclose(result.bootstrap_distribution.sum(axis=0), 0, atol=1e-13)


def test_the_result_says_when_replicates_are_not_joint():
    table = lognormal(101, 2)
    result = bj.bootstrap((table,), np.median, rng=1)
    assert not result.joint
    assert "joint=True" in str(result)
    table[0, 0] = np.nan
    assert not bj.bootstrap((table,), "mean", nan_policy="omit", joint=True, rng=1).joint


@pytest.mark.parametrize("statistic", ["mean", lambda x, axis: x.mean(axis)])
def test_a_batch_of_no_series(statistic):
    result = bj.bootstrap((np.empty((10, 0)),), statistic, n_resamples=9)
    assert result.bootstrap_distribution.shape == (0, 9)
    assert result.to_frame().empty


@pytest.mark.parametrize("name", ["mean", "median", "mad"])
def test_bca_at_two_million_points_agrees_with_large_sample_theory(name):
    size = 2_000_000
    x = np.random.default_rng(0).normal(size=size)
    result = bj.bootstrap((x,), name, n_resamples=399, confidence_level=0.8, rng=1)
    error = {"mean": 1, "median": 1.2533, "mad": 1.1664}[name] / size**0.5
    low, high = result.confidence_interval
    assert high - low == pytest.approx(2 * 1.2816 * error, rel=0.25)


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_statistic_may_reuse_its_output_array(vectorized):
    outputs = {}

    def moments(x, axis=-1):
        out = outputs.setdefault(x.shape[:-1], np.empty((2, *x.shape[:-1])))
        out[:] = two_moments(x, axis)
        return out

    data, options = (lognormal(50),), {"n_resamples": 999, "batch": 10, "rng": 1}
    found = bj.bootstrap(data, moments, vectorized=vectorized, **options)
    assert_allclose(
        found.confidence_interval, bj.bootstrap(data, two_moments, **options).confidence_interval
    )


def test_the_seed_of_a_continued_run():
    data = (lognormal(50),)
    start = bj.bootstrap(data, "mean", n_resamples=500, rng=4)
    longer = bj.bootstrap(data, "mean", n_resamples=500, bootstrap_result=start)
    assert_array_equal(
        longer.bootstrap_distribution, replicates(data, "mean", n_resamples=1000, rng=longer.seed)
    )
    assert bj.bootstrap(data, "mean", bootstrap_result=start, rng=start.seed + 1).seed is None


def test_a_number_as_random_state_seeds_a_random_state_as_in_scipy():
    first, second = (
        bj.bootstrap([lognormal(30)], "mean", random_state=source).confidence_interval
        for source in (0, np.random.RandomState(0))
    )
    assert first == second
