import copy
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import bootjack as bj
from twins import degenerate_is_fine, lognormal

X, Y = lognormal(2, 300)
CURVES, GROUPS = lognormal(2, 20, 30), np.arange(30) % 2


def simulate(data, mle, rng):
    return rng.rnorm(len(data))


def projected(rng):
    return bj.r.fmanova_trp(list(CURVES), GROUPS, k=5, permutation=True, B=99, rng=rng)


CALLS = {
    "bootstrap": lambda rng: bj.bootstrap([X], "mean", n_resamples=999, rng=rng),
    "random_state": lambda rng: bj.bootstrap([X], "mean", n_resamples=999, random_state=rng),
    "two_sample": lambda rng: bj.two_sample(X, Y, n_resamples=499, rng=rng),
    "weighted_mean": lambda rng: bj.weighted_mean(X, Y, method="bootstrap", rng=rng),
    "boot": lambda rng: bj.r.boot(X, "mean", 999, strata=np.arange(300) % 9, rng=rng),
    "parametric": lambda rng: bj.r.boot(X, "mean", 99, sim="parametric", ran_gen=simulate, rng=rng),
    "tsboot": lambda rng: bj.r.tsboot(X, "mean", 499, 5, sim="geom", rng=rng),
    "fanova_tests": lambda rng: bj.r.fanova_tests(CURVES[0], GROUPS, ["CS", "Fmaxb"], rng=rng),
    "fmanova_trp": projected,
}


@degenerate_is_fine
@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_threads_get_the_stretches_that_calls_in_turn_get(call, request):
    usual = sys.getswitchinterval()
    request.addfinalizer(lambda: sys.setswitchinterval(usual))
    sys.setswitchinterval(1e-5)
    shared, alone, together = bj.r.RNG(1), bj.r.RNG(1), threading.Barrier(4)

    def run(_):
        together.wait()
        return call(shared).to_frame().to_csv()

    with ThreadPoolExecutor(4) as pool:
        found = sorted(pool.map(run, range(8)))
    assert found == sorted(call(alone).to_frame().to_csv() for _ in range(8))
    assert len(set(found)) == 8
    assert shared.runif(1) == alone.runif(1)


def test_during_a_call_another_thread_can_copy_the_generator_but_draws_after_it():
    shared, alone, draws = bj.r.RNG(1), bj.r.RNG(1), []

    def meddle(data, mle, rng):
        draws.append(pool.submit(rng.runif, 1))
        for duplicate in (copy.copy, copy.deepcopy, lambda r: pickle.loads(pickle.dumps(r))):
            assert pool.submit(duplicate, rng).result(60).runif(1) == alone.copy().runif(1)
        return rng.rnorm(len(data))

    with ThreadPoolExecutor(2) as pool:
        bj.r.boot(X, "mean", 1, sim="parametric", ran_gen=meddle, rng=shared)
    alone.rnorm(len(X))
    assert draws[0].result() == alone.runif(1)
