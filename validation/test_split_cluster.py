"""A split series on worker processes, one of which is killed in each pass."""

import os

import pytest
from numpy.testing import assert_array_equal

import bootjack as bj

da = pytest.importorskip("dask.array")
distributed = pytest.importorskip("distributed")


def run(x, **options):
    def statistic(values):
        return values.mean(), values.std()

    return bj.bootstrap((x,), statistic, split=True, n_resamples=199, rng=1).compute(**options)


def test_a_killed_worker_changes_nothing(tmp_path):
    x = da.random.default_rng(0).exponential(size=400_000, chunks=20_000)
    expected = run(x, scheduler="sync")

    def kill_once_in_each_pass(block, block_id=None):
        # Each pass computes the chunk under a key of its own.
        key = str(distributed.get_worker().get_current_task())
        marker = tmp_path / "".join(filter(str.isalnum, key))
        if block_id == (11,) and not marker.exists():
            marker.touch()
            os._exit(1)
        return block

    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        distributed.Client(cluster),
    ):
        persisted = run(x.persist())
        found = run(x.map_blocks(kill_once_in_each_pass, meta=x._meta))
    assert len(list(tmp_path.iterdir())) == 3
    for result in (persisted, found):
        assert_array_equal(result.bootstrap_distribution, expected.bootstrap_distribution)
        assert_array_equal(result.confidence_interval, expected.confidence_interval)
        assert_array_equal(result.acceleration, expected.acceleration)
