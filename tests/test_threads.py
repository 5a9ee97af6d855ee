"""Python threads may call everything at once. Without the GIL they really do."""

import os
import subprocess
import sys
import sysconfig
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import bootjack as bj
from bootjack import _core
from seeded_calls import CLOSE, EXACT, X

THREADS = 4


def together(work):
    """`work` gets its thread's number, and a function that waits for the other threads."""
    barrier = threading.Barrier(THREADS)

    def run(number):
        try:
            return work(number, barrier.wait)
        except threading.BrokenBarrierError:
            return None  # the thread that broke it reports why
        except BaseException:
            barrier.abort()
            raise

    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(run, range(THREADS)))


def race_through_every_call():
    calls, targets = EXACT | CLOSE, _core.testing.instruction_sets()

    def work(number, wait):
        found = {}
        for step, (name, call) in enumerate(calls.items()):
            wait()
            _core.use_instruction_set(targets[(number + step) % len(targets)])
            found[name] = call()
        return found

    warnings.simplefilter("ignore", bj.BootjackWarning)
    raced = together(work)
    for name, call in calls.items():
        alone = call()
        for found in raced:
            assert_array_equal(found[name], alone, err_msg=name)


def test_threads_that_race_to_the_first_use_of_everything_get_the_usual_results():
    # In a new process, where no cache is filled and no lazy import done.
    paths = [str(Path(__file__).with_name("support")), os.environ.get("PYTHONPATH")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
    environment.pop("PYTHON_GIL", None)
    subprocess.run([sys.executable, __file__], env=environment, check=True, timeout=900)


def test_calls_while_another_thread_is_importing_pandas():
    code = """
import sys, time, numpy as np, bootjack as bj
from concurrent.futures import ThreadPoolExecutor
x = np.arange(20.0) ** 2
calls = [
    lambda: bj.bootstrap([x, x % 7], "correlation", paired=True, rng=1),
    lambda: bj.bootstrap([x.astype(str).astype(object)], lambda v: len(set(v)), n_resamples=50),
    lambda: bj.r.boot(x, lambda d, i: d[i].mean(), 9, rng=1),
]
with ThreadPoolExecutor(4) as pool:
    importing = pool.submit(__import__, "pandas")
    while "pandas" not in sys.modules:
        time.sleep(0.001)
    for future in [pool.submit(call) for call in calls]:
        future.result()
"""
    subprocess.run([sys.executable, "-W", "ignore", "-c", code], check=True, timeout=300)


def test_threads_share_a_result_and_keep_their_own_progress():
    shared = bj.bootstrap([X], "mean", n_resamples=500, rng=1)

    def work(number, wait):
        reports, count = [], 1000 * (number + 1)
        options = {"n_resamples": count, "progress": lambda *report: reports.append(report)}
        wait()
        longer = bj.bootstrap([X], "mean", bootstrap_result=shared, **options)
        assert reports[-1] == (count, count)
        assert {total for _, total in reports} == {count}
        return str(shared), longer.bootstrap_distribution

    whole = bj.bootstrap([X], "mean", n_resamples=500 + 1000 * THREADS, rng=1)
    for number, (printed, values) in enumerate(together(work)):
        assert printed == str(shared)
        assert_array_equal(values, whole.bootstrap_distribution[: 1500 + 1000 * number])


@pytest.mark.filterwarnings("error::bootjack.BootjackWarning")
def test_each_thread_gets_its_own_warnings():
    def work(number, wait):
        wait()
        try:
            bj.bootstrap([np.ones(20) if number % 2 else X], "mean", rng=1)
        except bj.BootjackWarning:
            return True
        return False

    assert together(work) == [False, True] * (THREADS // 2)


def test_no_draw_is_lost_or_repeated():
    rng = bj.r.RNG(1)

    def work(_, wait):
        wait()
        return [rng.runif(3) for _ in range(200)]

    drawn = np.sort(together(work), axis=None)
    assert_array_equal(drawn, np.sort(bj.r.RNG(1).runif(600 * THREADS)))


@pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")
def test_unseeded_calls_get_different_seeds():
    def work(_, wait):
        wait()
        return [bj.bootstrap([X], "mean", n_resamples=16).seed for _ in range(50)]

    assert len({seed for seeds in together(work) for seed in seeds}) == 50 * THREADS


if __name__ == "__main__":
    sys.setswitchinterval(1e-4)
    race_through_every_call()
    # Importing an extension that is not declared safe would have turned the GIL on.
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        assert not sys._is_gil_enabled()
