"""`processes` changes where a Python statistic is called, and nothing else."""

import multiprocessing
import os
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import bootjack as bj

pytest.importorskip("joblib")
pytestmark = pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")

X, Y = np.random.default_rng(0).normal(size=(2, 30))
SERIES = np.where(np.arange(30) == 7, np.nan, np.stack([X, Y]))


@pytest.fixture(scope="module")
def threads():
    with ThreadPoolExecutor(2) as executor:
        yield executor


def fit():
    """Nested, so that it is sent by value, as a notebook's function is."""
    return lambda x, y: np.polyfit(x, y, 1)


def spread(v):
    return np.sort(v)[-3] - v[0]


def assert_same(a, b):
    np.testing.assert_array_equal(a.bootstrap_distribution, b.bootstrap_distribution)
    np.testing.assert_array_equal(a.confidence_interval, b.confidence_interval)
    assert str(a) == str(b)


CASES = {
    "BCa": ((X, Y), fit(), {"paired": True}),
    "strata": (
        (X, Y[:20]),
        lambda x, y: x[0] - y[1] + x.std(),
        {"strata": [np.arange(30) % 3, None]},
    ),
    "vectorized": ((X,), lambda v, axis: v @ np.arange(v.shape[-1]), {"batch": 7}),
    "omit": ((SERIES,), spread, {"axis": 1, "nan_policy": "omit"}),
    "text": ((np.where(X > 0, "a", "b"),), lambda v: "".join(v).count("ab"), {}),
    "calibrated": ((X,), spread, {"method": "calibrated", "n_inner": 5}),
    "studentized": ((X,), spread, {"method": "studentized", "n_inner": 5}),
    "by jackknife": ((X,), spread, {"method": "studentized", "standard_error": "jackknife"}),
    "own error": ((X,), "mean", {"method": "studentized", "standard_error": lambda v: v.std()}),
    "compiled": ((X,), np.mean, {}),
}


@pytest.mark.parametrize("case", CASES)
def test_the_result_is_the_serial_one(case, threads):
    data, function, options = CASES[case]
    options = options | {"n_resamples": 150, "rng": 1}
    serial = bj.bootstrap(data, function, **options)
    assert_same(bj.bootstrap(data, function, processes=threads, **options), serial)


def test_joblib():
    options = {"n_resamples": 50, "rng": 1, "paired": True}
    assert_same(
        bj.bootstrap((X, Y), fit(), processes=2, **options), bj.bootstrap((X, Y), fit(), **options)
    )
    where = bj.jackknife((X,), lambda v: os.getpid(), processes=2).values
    assert os.getpid() not in where


def test_boot_uses_ncpus_or_says_why_not():
    options = {"R": 9, "rng": 1, "parallel": "multicore", "ncpus": 2}
    assert os.getpid() not in bj.r.boot(X, lambda d, i: os.getpid(), **options).t

    def noisy(rng):
        return lambda d, i: d[i].mean() + rng.runif(1)

    with pytest.warns(bj.BootjackWarning, match="`parallel` was ignored, because .* generator"):
        found = bj.r.boot(X, noisy(bj.r.RNG(2)), **options)
    np.testing.assert_array_equal(found.t, bj.r.boot(X, noisy(bj.r.RNG(2)), 9, rng=1).t)


def test_a_workers_exception_comes_through(threads):
    with pytest.raises(ZeroDivisionError):
        bj.jackknife((X,), lambda v: 1 / (len(v) - 29), processes=threads)


def test_an_executor_of_processes_has_one_blas_thread_each():
    limits = pytest.importorskip("threadpoolctl")

    def blas_threads(v):
        return max((library["num_threads"] for library in limits.threadpool_info()), default=1)

    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert (bj.jackknife((X[:3],), blas_threads, processes=executor).values == 1).all()


def test_a_dask_client():
    distributed = pytest.importorskip("distributed")
    settings = {"processes": False, "dashboard_address": None, "threads_per_worker": 2}
    with distributed.Client(n_workers=1, **settings) as client:
        found = bj.jackknife((X[:8],), lambda v: v[0] * v[-1], processes=client)
    np.testing.assert_array_equal(
        found.values, bj.jackknife((X[:8],), lambda v: v[0] * v[-1]).values
    )


def test_r_stream_and_added_resamples(threads):
    ours, theirs = bj.r.RNG(1), bj.r.RNG(1)
    assert_same(
        bj.bootstrap((X,), spread, n_resamples=99, rng=ours, processes=threads),
        bj.bootstrap((X,), spread, n_resamples=99, rng=theirs),
    )
    np.testing.assert_array_equal(ours.random_seed, theirs.random_seed)
    first = bj.bootstrap((X,), spread, n_resamples=40, rng=1)
    more = bj.bootstrap((X,), spread, n_resamples=60, bootstrap_result=first, processes=threads)
    assert_same(more, bj.bootstrap((X,), spread, n_resamples=100, rng=1))


def test_grouped_and_dask_arrays(threads):
    frame = pd.DataFrame({"g": np.arange(30) % 2, "v": X})
    options = {"statistic": spread, "n_resamples": 50, "rng": 1}
    pd.testing.assert_frame_equal(
        bj.grouped(frame, "g", bj.bootstrap, x="v", processes=threads, **options),
        bj.grouped(frame, "g", bj.bootstrap, x="v", **options),
    )
    lazy = bj.bootstrap(
        (pytest.importorskip("dask.array").from_array(X),), processes=threads, **options
    )
    assert_same(lazy.compute(scheduler="sync"), bj.bootstrap((X,), **options))


class Counting(ThreadPoolExecutor):
    def __init__(self):
        super().__init__(2)
        self.sent = []

    def submit(self, function, parcel, *arguments):
        self.sent.append(parcel.content is not None)
        return super().submit(function, parcel, *arguments)


def test_large_data_are_not_sent_with_every_task():
    options = {"n_resamples": 64, "rng": 1, "method": "percentile"}
    x = np.tile(X, 1000)
    with Counting() as executor:
        result = bj.bootstrap((x,), spread, processes=executor, **options)
    assert sum(executor.sent) < len(executor.sent) / 2
    assert_same(result, bj.bootstrap((x,), spread, **options))


def test_a_result_outlives_the_executor():
    options = {"n_resamples": 50, "rng": 1, "method": "percentile"}
    with ThreadPoolExecutor(2) as executor:
        result = bj.bootstrap((X,), spread, processes=executor, **options)
    assert result.interval("BCa") == bj.bootstrap((X,), spread, **options).interval("BCa")


def test_progress_and_interruption():
    seen = []

    def progress(done, total):
        seen.append(done)
        if done > 20:
            raise KeyboardInterrupt

    with Counting() as executor, pytest.raises(KeyboardInterrupt):
        bj.bootstrap((X,), spread, n_resamples=640, processes=executor, progress=progress)
    assert seen == [10, 20, 30]
    assert len(executor.sent) < 32
    with pytest.raises(KeyboardInterrupt):
        bj.bootstrap((X,), lambda v: v[0], n_resamples=640, processes=2, progress=progress)


def test_what_cannot_be_spread_is_refused(threads, monkeypatch):
    lock, generator = threading.Lock(), np.random.default_rng(0)
    with pytest.raises(TypeError, match=r"cannot be sent to other processes.*lock"):
        bj.bootstrap((X,), lambda v: v[0] + lock.locked(), processes=threads)
    with pytest.raises(TypeError, match="repeat the same numbers"):
        bj.bootstrap((X,), lambda v: v[0] + generator.normal(), processes=threads)
    for wrong, error in ((0, ValueError), (1.5, ValueError), (True, TypeError), ("2", TypeError)):
        with pytest.raises(error, match="`processes` must be"):
            bj.bootstrap((X,), "mean", processes=wrong)
    monkeypatch.setitem(sys.modules, "joblib", None)
    with pytest.raises(ImportError, match="pip install joblib"):
        bj.bootstrap((X,), spread, processes=2)
    bj.bootstrap((X,), "mean", processes=2)


@pytest.mark.parametrize(
    "options", [{}, {"stype": "w"}, {"m": 2}, {"sim": "balanced"}, {"simple": True}]
)
def test_boot_keeps_its_replicates(options, threads):
    def statistic(d, i, *more):
        return [d @ i, *(part.sum() for part in more)]

    serial = bj.r.boot(X, statistic, 150, rng=1, **options)
    found = bj.r.boot(X, statistic, 150, rng=1, parallel="snow", cl=threads, **options)
    np.testing.assert_array_equal(found.t, serial.t)
