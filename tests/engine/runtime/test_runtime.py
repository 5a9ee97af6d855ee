"""Threads, interruption, progress and the guards of the compiled module."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import bootjack as bj
from bootjack import _core
from twins import draw_counts, draw_indices, lognormal


def interval(seed):
    return bj.bootstrap((lognormal(2000),), "mean", workers=2, rng=seed).confidence_interval


def run_for_hours(shape=(200_000,), **options):
    bj.bootstrap((lognormal(*shape),), "mean", axis=-1, n_resamples=10**7, **options)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("shape", [(200_000,), (8, 200_000)])
def test_ctrl_c_stops_the_kernels_and_leaves_them_usable(shape, workers, request):
    # A process started in the background inherits SIGINT as ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    expected = interval(1)
    # The timer's thread can only run if the kernels have released the GIL.
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        run_for_hours(shape, workers=workers)
    assert interval(1) == expected


def test_an_exception_from_the_progress_function_stops_the_run():
    def stop(done, total):
        assert 0 <= done < total == 10**7
        raise LookupError("enough")

    with pytest.raises(LookupError, match="enough"):
        run_for_hours(progress=stop, workers=2)


@pytest.mark.parametrize("statistic", ["mean", lambda x: x.mean()])
def test_progress(statistic, capsys):
    calls, x = [], lognormal(40, 3)
    bj.bootstrap(
        (x,),
        statistic,
        n_resamples=999,
        batch=100,
        rng=1,
        progress=lambda *call: calls.append(call),
    )
    assert calls == sorted(calls)
    assert calls[-1][0] == calls[-1][1] >= 999
    bj.bootstrap((x,), statistic, n_resamples=999, rng=1)
    assert capsys.readouterr() == ("", "")
    bj.bootstrap((x,), statistic, n_resamples=999, rng=1, progress=True)
    assert "100%" in capsys.readouterr().err


@pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs a choice of cores"
)
def test_a_helper_thread_may_use_every_core():
    def threads():
        return {int(task.name) for task in Path("/proc/self/task").iterdir()}

    def look(done, total):
        polls.append([os.sched_getaffinity(helper) for helper in threads() - before])
        if polls[-1] == [os.sched_getaffinity(0)] or len(polls) == 200:
            raise LookupError

    before, polls = threads(), []
    with pytest.raises(LookupError):
        run_for_hours(progress=look, workers=2)
    assert polls[-1] == [os.sched_getaffinity(0)]


def test_calls_from_several_threads():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(interval, range(8))) == list(map(interval, range(8)))


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_usable_after_fork():
    expected = interval(1)
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=lambda: theirs.send(interval(1)))
    child.start()
    assert ours.poll(60)
    assert ours.recv() == expected
    child.join()


def test_usable_under_spawn():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        found = pool.apply(bj.bootstrap, ([lognormal(2000)], "mean"), {"workers": 2, "rng": 1})
    assert found.confidence_interval == interval(1)


def test_python_can_exit_while_a_daemon_thread_is_resampling():
    code = """
import threading, time, numpy as np, bootjack as bj
class SlowExit:
    def __del__(self, sleep=time.sleep): sleep(0.3)
slow = SlowExit()
run = lambda: bj.bootstrap([np.arange(1e5)], "mean", n_resamples=10**7)
threading.Thread(target=run, daemon=True).start()
time.sleep(0.3)
"""
    assert subprocess.run([sys.executable, "-c", code], timeout=120).returncode == 0


def test_a_callable_runs_in_bounded_memory():
    x = lognormal(5000)
    tracemalloc.start()
    bj.bootstrap((x,), lambda x, axis: x.mean(axis), n_resamples=5000, rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5000 * x.nbytes / 10  # all resamples at once would be ten times this


ROW = np.ones((1, 4))


def measures(listed, contrast):
    kind = getattr(_core.Contrast, contrast)
    return _core.Measures([_core.Measure(*each) for each in listed], kind)


@pytest.mark.parametrize(
    "call",
    [
        lambda: measures([], "none"),
        lambda: measures([("mode", [])], "none"),
        lambda: measures([("quantile", [0.5])], "none"),
        lambda: measures([("quantile", [np.nan, 7])], "none"),
        lambda: measures([("iqr", [12])], "none"),
        lambda: _core.bootstrap(
            measures([("mean", [])], "none"), _core.Batch([([ROW], [0, 5])], _core.Independent())
        ),
        lambda: _core.bootstrap(
            measures([("mean", [])], "none"), _core.Batch([([ROW], [0, 9, 4])], _core.Independent())
        ),
        lambda: _core.bootstrap(
            measures([("mean", [])], "none"), _core.Batch([([ROW[0]], [0, 4])], _core.Independent())
        ),
        lambda: _core.bootstrap(
            measures([("mean", [])], "ratio"), _core.Batch([([ROW], [0, 4])], _core.Independent())
        ),
        lambda: _core.bootstrap(
            measures([("correlation", [])], "none"),
            _core.Batch([([ROW], [0, 4])], _core.Independent()),
        ),
        lambda: _core.summarize_jackknife(ROW, np.ones(1), [5]),
        lambda: _core.summarize_jackknife(ROW, np.ones(2), [4]),
        lambda: draw_indices([0, 0], seed=1, sample=0, first=0, count=1),
        lambda: draw_counts([], seed=1, sample=0, count=1),
    ],
)
def test_the_compiled_module_refuses_wrong_arguments(call):
    with pytest.raises(ValueError, match=r"\w+ \w+"):
        call()


def printed_with_forks(code, start="import bootjack"):
    tools = """
import multiprocessing, os, numpy as np, numpy.random
def report():
    import bootjack as bj
    print(bj.bootstrap(([1, 2, 4, 8],), "mean").seed, flush=True)
def worker(task):
    child = multiprocessing.get_context("fork").Process(target=task)
    child.start(); child.join()
def bare(task):
    if not os.fork():
        task(); os._exit(0)
    os.wait()
"""
    command = [sys.executable, "-c", "\n".join([start, tools, code])]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="needs fork")


@needs_fork
@pytest.mark.parametrize("start", ["import bootjack", ""])
def test_forked_workers_do_not_share_their_default_seeds(start):
    assert len(set(printed_with_forks("worker(report); worker(report)", start))) == 2


@needs_fork
@pytest.mark.parametrize("normals", [0, 1])  # an odd number leaves a spare one in the state
def test_children_of_a_bare_fork_get_their_own_seeds_and_numpys_own_numbers(normals):
    code = f"""
np.random.seed(1); np.random.normal(size={normals})
bare(report); bare(report); bare(lambda: (bare(report), report()))
bare(lambda: (np.random.rand(), report()))
draw = lambda: print(np.random.normal(size=3).sum(), flush=True)
bare(report); bare(draw); draw()
"""
    *seeds, in_child, in_parent = found = printed_with_forks(code)
    assert len(set(seeds)) == 6
    assert in_child == in_parent
    assert printed_with_forks(code) == found


@needs_fork
def test_setting_the_global_state_repeats_a_call_in_a_forked_worker():
    code = """
state = np.random.get_state()
def twice(state):
    for _ in range(2):
        np.random.set_state(state); report()
worker(lambda: twice(state)); bare(lambda: twice(state)); twice(state)
worker(lambda: twice(np.random.get_state()))
"""
    seeds = printed_with_forks(code)
    assert seeds[:6] == seeds[:1] * 6
    assert seeds[6] == seeds[7]
