import math
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from tables_for_tests import die_once, long_table
from twins import degenerate_is_fine, lognormal

dask = pytest.importorskip("dask")
da = pytest.importorskip("dask.array")
dd = pytest.importorskip("dask.dataframe")
distributed = pytest.importorskip("distributed")
pytestmark = degenerate_is_fine

X, Y = lognormal(6, 30, 4), lognormal(6, 30, 4, seed=1)
X[1, 3, 2] = X[4, 1:, 0] = np.nan
OPTIONS = {"axis": 1, "nan_policy": "omit", "n_resamples": 199, "rng": 2}
METHODS = {
    "bootstrap": lambda x, y, **o: bj.bootstrap([x], ["median", "iqr"], **o),
    "callable": lambda x, y, **o: bj.bootstrap(
        [x], lambda v, axis: v.max(axis), vectorized="series", **o
    ),
    "two_sample": partial(bj.two_sample, method="studentized", n_inner=16),
    "auto": partial(bj.two_sample, method="auto"),
    "weighted auto": lambda x, y, **o: bj.weighted_mean(x.round(), y, interval="auto", **o),
    "percentiles": partial(bj.compare_percentiles, keep_distribution=False),
    "weighted": lambda x, y, **o: bj.weighted_mean(x, Y[0, :, 0], method="bootstrap", **o),
}


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, processes=True, **settings
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.mark.parametrize("chunks", [(1, 30, 4), (4, 7, 3), (6, 30, 4)])
@pytest.mark.parametrize("name", METHODS)
def test_arrays_give_the_result_in_memory(name, chunks, client):
    expected = METHODS[name](X, Y, **OPTIONS)
    found = METHODS[name](da.from_array(X, chunks), da.from_array(Y, 5), **OPTIONS).compute()
    pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame(), check_exact=True)
    assert str(found) == str(expected)


def test_fields_are_lazy_arrays(client):
    calls = []
    x = da.from_array(X, (2, 30, 3)).map_blocks(lambda b: calls.append(1) or b, meta=X)
    lazy, expected = bj.two_sample(x, Y, **OPTIONS)["mad"], bj.two_sample(X, Y, **OPTIONS)["mad"]
    assert not calls
    assert lazy.estimate.chunks == ((2, 2, 2), (3, 1))
    assert_array_equal(lazy.confidence_interval.low.compute(), expected.confidence_interval.low)
    assert_array_equal(lazy.bootstrap_distribution.compute(), expected.bootstrap_distribution)
    assert_array_equal(lazy.status.compute(), expected.status)
    assert_array_equal(lazy.compute().interval("basic"), expected.interval("basic"))


@pytest.mark.parametrize(
    "statistic",
    [
        lambda x, axis: x.mean(axis) - x.mean(axis).mean(0),
        lambda x, axis: x.mean(axis)[0] - x.mean(axis)[5],
    ],
)
def test_a_statistic_that_combines_series_gets_them_all(statistic):
    run = partial(bj.bootstrap, statistic=statistic, axis=1, n_resamples=99, rng=1)
    lazy, expected = run([da.from_array(Y, (2, 30, 3))]), run([Y])
    assert_allclose(lazy.compute(scheduler="sync").estimate, expected.estimate, rtol=1e-12)
    assert lazy.bootstrap_distribution.shape == expected.bootstrap_distribution.shape
    assert_allclose(lazy.estimate.compute(scheduler="sync"), expected.estimate, rtol=1e-12)


def test_a_huge_batch_is_split():
    run = partial(bj.bootstrap, [da.ones((10**12, 5), chunks=(10**11, 5))], axis=1)
    assert run(lambda x, axis: np.sort(x, axis)[..., 1]).estimate.npartitions == 10  # not gathered
    assert 10**4 < run(np.ptp).estimate.npartitions < 10**5  # but not into billions of tasks


@pytest.mark.parametrize("chunks", [(1000, 50), (100_000, 100), (100_000, 10)])
def test_tasks_are_sized_by_their_output_and_work(chunks):
    def most_series(statistic="mean", **options):
        x = da.zeros((100_000, 100), chunks=chunks)
        return max(bj.bootstrap([x], statistic, axis=1, **options).estimate.chunks[0])

    assert 500 < most_series() <= 2**27 / (8 * 9999)
    assert most_series(["mean", "std", "median"]) <= 2**27 / (3 * 8 * 9999)
    assert 500 < most_series(keep_distribution=False) <= 2**32 / (100 * 9999)
    assert most_series(method="calibrated") <= 2**32 / (100 * 9999 * 250)
    assert most_series(np.ptp, compile=False) < 200
    formula = bj.weighted_mean(da.zeros((100_000, 100), chunks=chunks), np.ones(100), axis=1)
    assert formula.estimate.npartitions <= max(2, 100_000 // chunks[0])


@pytest.mark.parametrize("scheduler", ["sync", "threads", None])
def test_it_is_a_dask_collection(scheduler, client):
    lazy, expected = (bj.two_sample(x, Y, **OPTIONS) for x in (da.from_array(X, (2, 30, 3)), X))
    assert dask.is_dask_collection(lazy)
    assert dask.base.tokenize(lazy) != dask.base.tokenize(lazy["mad"])
    both = [lazy, {"part": lazy["mad"]}, lazy["mad"].estimate]
    found, inner, estimate = dask.compute(*both, scheduler=scheduler)
    assert (str(found), str(inner["part"])) == (str(expected), str(expected["mad"]))
    assert_array_equal(estimate, expected["mad"].estimate)
    for same in (*dask.persist(lazy, scheduler=scheduler), *dask.optimize(lazy)):
        assert str(same.compute(scheduler=scheduler)) == str(expected)
    assert dask.delayed(str)(lazy).compute(scheduler=scheduler) == str(expected)


def test_a_client_takes_it(client):
    for x in (X, X[0, :, :1], X[0, :, 0]):
        options = OPTIONS | {"axis": int(x.ndim > 2)}
        lazy, expected = (bj.bootstrap([a], "mean", **options) for a in (da.from_array(x, 3), x))
        assert str(client.compute(lazy).result()) == str(expected)
        kept = client.persist(lazy)
        distributed.wait(kept)
        assert len(distributed.futures_of(kept)) == lazy.estimate.npartitions
        assert_array_equal(kept.status.compute(), expected.status)


def test_a_persisted_result_is_not_computed_again():
    calls = []
    x = da.from_array(Y, (2, 30, 4)).map_blocks(lambda b: calls.append(1) or b, meta=Y)
    with dask.config.set(scheduler="sync"):
        kept = bj.bootstrap([x], "mean", **OPTIONS).persist()
        assert_array_equal(
            kept.estimate.compute(), kept.to_frame().estimate.to_numpy().reshape(6, 4)
        )
    assert len(calls) == 3


def test_dask_compute_warns_once():
    lazy = bj.bootstrap([da.ones((4, 9), chunks=2)], "mean", axis=1, n_resamples=99)
    with pytest.warns(bj.BootjackWarning, match="same value") as caught:
        dask.compute(lazy, scheduler="sync")
    assert len(caught) == 1


@pytest.mark.parametrize("statistic", ["mean", lambda x: np.sort(x)[1:].mean()])
@pytest.mark.parametrize("options", [{"keep_distribution": False}, {"method": "percentile"}])
def test_the_acceleration_is_as_in_memory(statistic, options):
    x = Y[:3, :8, 0]
    lazy, expected = (
        bj.bootstrap([a], statistic, **OPTIONS, **options) for a in (da.from_array(x, 2), x)
    )
    assert_array_equal(lazy.acceleration.compute(scheduler="sync"), expected.acceleration)
    assert_array_equal(lazy.compute(scheduler="sync").acceleration, expected.acceleration)


@pytest.mark.parametrize("method", ["tasks", "p2p"])
def test_masks_survive_broadcasting_and_rechunking(method, client):
    x, weights = (
        np.array([[1.0, 2, 3, 4], [5, 6, 7, 8]]),
        np.ma.masked_equal([1.0, 1, 1, 9999], 9999),
    )
    with dask.config.set({"array.rechunk.method": method}):
        for given in (
            weights,
            da.from_array(weights, 3),
            pd.Series([1, 1, 1, None], dtype="Int64"),
        ):
            lazy = bj.weighted_mean(da.from_array(x, 1), given, axis=1, nan_policy="omit")
            assert lazy.compute().estimate.tolist() == [2, 6]


def test_polars_weights_go_with_a_dask_array():
    weights = pytest.importorskip("polars").Series([1, 1, 1, None])
    x = da.from_array([[1.0, 2, 3, 4], [5, 6, 7, 8]])
    lazy = bj.weighted_mean(x, weights, axis=1, nan_policy="omit")
    assert lazy.compute(scheduler="sync").estimate.tolist() == [2, 6]


def test_labelled_inputs_beside_dask_arrays_are_still_checked_and_named():
    a, b = pd.Series(Y[0, :, 0], name="a"), pd.Series(Y[0, :, 1], name="b")
    run = partial(bj.bootstrap, statistic="linear_regression", paired=True, n_resamples=99)
    frame = run([da.from_array(Y[1, :, 0]), a, b]).compute(scheduler="sync").to_frame()
    assert frame.index.tolist() == ["intercept", "a", "b"]
    with pytest.warns(bj.BootjackWarning, match="same labels in different places"):
        run([da.from_array(Y[1, :, 0]), a, b[::-1]])


def test_one_series_and_a_drawn_seed(client):
    lazy = bj.bootstrap([da.from_array(Y.ravel(), 100)], "mean")
    expected = bj.bootstrap([Y.ravel()], "mean", rng=lazy.seed)
    assert lazy.compute().confidence_interval == expected.confidence_interval
    assert lazy.standard_error.compute() == expected.standard_error


def in_order(table):
    return table.sort_values(["site", "year"], kind="stable", ignore_index=True).to_dict("list")


@pytest.mark.parametrize("partitions", [1, 7, 30])
@pytest.mark.parametrize(
    "keywords",
    [
        {"func": bj.two_sample, "x": "x", "compare": ("arm", "a", "b")},
        {"func": bj.bootstrap, "x": "x", "statistic": "mean", "strata": "arm"},
    ],
)
def test_frames_give_the_result_in_memory(keywords, partitions, client):
    run = partial(bj.grouped, by=["site", "year"], nan_policy="omit", rng=1, **keywords)
    lazy, expected = run(dd.from_pandas(long_table(), partitions)), run(long_table())
    assert isinstance(lazy, dd.DataFrame)
    assert in_order(lazy.compute()[list(expected)]) == in_order(expected)


def test_a_worker_killed_midway_changes_nothing(client, tmp_path):
    # The workers must be sent the function, not its name.
    import cloudpickle

    import tables_for_tests

    cloudpickle.register_pickle_by_value(tables_for_tests)
    x = lognormal(40, 25)
    doom = {"marker": str(tmp_path / "array"), "is_doomed": lambda block: x[22, 0] in block}
    doomed = da.from_array(x, (4, 25)).map_blocks(partial(die_once, **doom), meta=x)
    found = bj.bootstrap([doomed], "mean", axis=1, rng=1).compute()
    assert_array_equal(
        found.confidence_interval, bj.bootstrap([x], "mean", axis=1, rng=1).confidence_interval
    )

    table = long_table()
    doom = {"marker": str(tmp_path / "frame"), "is_doomed": lambda part: 250 in part.index}
    frame = dd.from_pandas(table, 8)
    doomed = frame.map_partitions(partial(die_once, **doom), meta=frame._meta)
    run = partial(
        bj.grouped, by=["site", "year"], func=bj.bootstrap, x="w", statistic="mean", rng=1
    )
    assert in_order(run(doomed).compute()) == in_order(run(table))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["array", "frame"]


@pytest.mark.parametrize(
    ("options", "message"), [({"method": "best"}, "`method`"), ({"rng": bj.r.RNG(1)}, "R's stream")]
)
def test_bad_options_fail_before_any_work(options, message):
    with pytest.raises(ValueError, match=message):
        bj.bootstrap([da.from_array(Y)], "mean", **options)


def test_statistics_of_particular_data_and_lazy_strata():
    shares, strata = np.linspace(0.1, 0.9, 12), np.arange(12) % 2
    for x, statistic in (
        (shares, lambda p: math.asin(p.mean())),
        (strata, lambda v: np.bincount(v)[0]),
    ):
        lazy = bj.bootstrap(
            [da.from_array(x)], statistic, strata=da.from_array(strata), n_resamples=99, rng=1
        )
        expected = bj.bootstrap([x], statistic, strata=strata, n_resamples=99, rng=1)
        assert lazy.compute(scheduler="sync").confidence_interval == expected.confidence_interval
