"""A series gets the same answer in a batch as alone, whether or not replicates are kept."""

import tracemalloc
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from twins import degenerate_is_fine, lognormal

pytestmark = degenerate_is_fine


def numbers(result):
    return np.array([result.estimate, result.standard_error, *result.confidence_interval])


def with_gaps(*shape, seed=0):
    x = lognormal(*shape, seed=seed)
    x[np.random.default_rng(seed).random(shape) < 0.1] = np.nan
    return x


METHODS = {
    "median": lambda x, y, **o: bj.bootstrap([x], "median", **o),
    "callable": lambda x, y, **o: bj.bootstrap([x], lambda v, axis: v.max(axis) - v.min(axis), **o),
    "studentized": lambda x, y, **o: bj.bootstrap([x], "std", method="studentized", **o),
    "two_sample": lambda x, y, **o: bj.two_sample(x, y, **o)["mad"],
    "paired": lambda x, y, **o: bj.two_sample(x, y, paired=True, **o)["mean"],
    "weighted": partial(bj.weighted_mean, method="bootstrap"),
    "percentiles": bj.compare_percentiles,
    "percentiles, joint BC": partial(bj.compare_percentiles, method="BC", adjustment="joint"),
    "percentiles, paired": partial(bj.compare_percentiles, paired=True),
    "percentiles, exact": lambda x, y, **o: bj.compare_percentiles(
        x, y, **o | {"n_resamples": np.inf}
    ),
}


@pytest.mark.parametrize("keep", [True, False])
@pytest.mark.parametrize("name", METHODS)
def test_each_series_loses_its_own_missing_values(name, keep):
    x, y = with_gaps(2, 30, 3), with_gaps(2, 30, 3, seed=1)
    run = partial(METHODS[name], nan_policy="omit", n_resamples=199, rng=3)
    batch = numbers(run(x, y, axis=1, keep_distribution=keep))
    for i, j in np.ndindex(2, 3):
        assert_array_equal(batch[..., i, j], numbers(run(x[i, :, j], y[i, :, j])))


@pytest.mark.parametrize("size", [2, 7, 100, 301])
@pytest.mark.parametrize("statistic", ["mean", ["mean", "std", "mad"], "kurtosis"])
def test_sums_across_series_have_the_bits_of_each_alone(
    statistic, size, under_each_instruction_set
):
    x = lognormal(150, size)
    x[17, 0] = np.nan
    run = partial(bj.bootstrap, statistic=statistic, n_resamples=70, nan_policy="propagate", rng=1)
    alone = np.stack([run([row]).bootstrap_distribution for row in x], axis=-2)
    for batch in under_each_instruction_set(lambda: run([x], axis=1)):
        assert_array_equal(batch.bootstrap_distribution, alone)


def test_sums_across_series_of_two_samples():
    x, y = lognormal(140, 20), lognormal(140, 33, seed=1)
    batch = bj.two_sample(x, y, axis=1, n_resamples=99, rng=1)
    for i in (0, 77, 139):
        for key, alone in bj.two_sample(x[i], y[i], n_resamples=99, rng=1).items():
            assert_array_equal(batch[key].bootstrap_distribution[i], alone.bootstrap_distribution)


@pytest.mark.parametrize(
    ("statistic", "vectorized"),
    [("mean", None), (np.ptp, None), (lambda x, axis: x.mean(axis), "series")],
)
def test_discarded_replicates_take_no_memory(statistic, vectorized):
    x = lognormal(300, 10)
    tracemalloc.start()
    result = bj.bootstrap(
        [x],
        statistic,
        axis=1,
        n_resamples=4000,
        keep_distribution=False,
        vectorized=vectorized,
        rng=1,
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 300 * 4000 * 8 / 4
    assert (result.bootstrap_distribution, result.n_resamples) == (None, 4000)
    for needs_them in (
        result.interval,
        partial(result.plot, index=0),
        partial(bj.bootstrap, [x], "mean", bootstrap_result=result),
    ):
        with pytest.raises(ValueError, match="keep_distribution=False"):
            needs_them()


@pytest.mark.parametrize(
    "statistic",
    [lambda x, axis: x.mean(axis).max(0), lambda x, axis: x.mean(axis) - x.mean(axis).mean(0)],
)
def test_a_statistic_that_combines_series_is_not_given_them_one_by_one(statistic):
    run = partial(bj.bootstrap, [lognormal(3, 20)], statistic, axis=1, n_resamples=99, rng=1)
    assert_allclose(numbers(run(keep_distribution=False)), numbers(run()))


def running_maximum(x, axis):
    """On rising series it agrees with the mean of each series alone, at both ends of the batch."""
    return np.maximum.accumulate(x.mean(axis), axis=0)


def test_no_trial_decides_whether_a_function_combines_series():
    x = lognormal(3, 20) + np.c_[[10, 0, 20]]
    run = partial(bj.bootstrap, [x], axis=1, n_resamples=999, rng=1)
    found = run(running_maximum, keep_distribution=False)
    assert_allclose(found.estimate, x.mean(1)[[0, 0, 2]])
    assert_array_equal(numbers(found), numbers(run(running_maximum)))
    run = partial(run, "mean", method="studentized", standard_error=running_maximum)
    assert_array_equal(numbers(run(keep_distribution=False)), numbers(run()))


def test_a_function_that_may_combine_too_many_series_is_refused_with_the_remedy():
    with pytest.raises(MemoryError, match='vectorized="series"'):
        bj.bootstrap(
            [lognormal(10**5, 3)],
            running_maximum,
            axis=1,
            n_resamples=10**9,
            keep_distribution=False,
        )


def test_a_batch_of_percentiles_has_statuses_and_prints():
    x, y = lognormal(4, 200), lognormal(4, 200, seed=1) + np.c_[[0, 5, 0, 0]]
    x[2, 1:], x[3, 0] = np.nan, np.nan
    omitted = bj.compare_percentiles(x, y, axis=1, nan_policy="omit", rng=1)
    assert omitted.status[0].tolist() == ["ok", "ok", "too-few-observations", "ok"]
    assert omitted.reject.tolist() == [False, True, False, False]
    assert "differ in 1 of 4 series" in str(omitted)
    assert omitted.to_frame().estimate["x", "y", 0.5, 1] == pytest.approx(
        np.median(x[1]) - np.median(y[1])
    )
    spoilt = bj.compare_percentiles(x, y, axis=1, nan_policy="propagate", rng=1)
    assert spoilt.status[0].tolist() == ["ok", "ok", "missing", "missing"]
    assert np.isnan(numbers(spoilt)[..., 2:]).all()


def test_a_batch_too_large_to_hold_is_split_if_that_changes_no_estimate(monkeypatch):
    shapes = set()

    def mean(x, axis):
        shapes.add(x.shape[:-1])
        return x.mean(axis)

    run = partial(bj.bootstrap, [lognormal(3, 20)], mean, axis=1, n_resamples=99, rng=1)
    monkeypatch.setattr("bootjack._engine.evaluation.bind.MOST_HELD_TOGETHER", 100)
    found = run(keep_distribution=False)
    assert (99,) in shapes
    assert (3, 99) not in shapes
    assert_allclose(numbers(found), numbers(run()))
