"""What cannot be established is called exactly as if compiling were off; the result says why."""

import functools
import random
import time

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import bootjack as bj
from bootjack._engine.tracing import numpy_twins

pytestmark = pytest.mark.filterwarnings(
    "ignore::RuntimeWarning", "ignore::bootjack.BootjackWarning"
)
X, Y = np.random.default_rng(1).lognormal(size=(2, 12))
run = functools.partial(bj.bootstrap, n_resamples=50, rng=1)


def guarded(x):
    try:
        return float(x.mean()) / float((x > 3).sum())
    except ZeroDivisionError:
        return 0.0


def aliased(x):
    y = x
    x -= 1
    return y.mean()


def rarely(x):
    return 0.0 if x.max() == x.min() else x.mean()


CASES = {
    "branches on the data (line": rarely,
    "branches": lambda x: x.mean() if len(x) == 12 else 0.0,
    "`try`": guarded,
    "two names": aliased,
    "order": lambda x: x[0] + x.mean(),
    "order of the": lambda x: np.mean(x[::2]),
    "`np.sort`": lambda x: np.sort(x)[3],
    "`sorted`": lambda x: sorted(x)[3],
    "`.cumsum`": lambda x: x.cumsum().mean(),
    "loops over": lambda x: sum(value for value in x),
    "by position": lambda x: (x * [2.0]).sum(),
    "`greater` to each": lambda x: x[x > x.mean()].mean(),
    "distances": lambda x: np.abs(x - x.mean()).mean(),
    "`isinstance`": lambda x: x.mean() if isinstance(x, np.ndarray) else 0.0,
    "`is`": lambda x: x.mean() * (np.asarray(x) is x),
    "`__class__`": lambda x: x.mean() * (x.__class__.__name__ == "ndarray"),
    "`time.time`": lambda x: x.mean() + 0 * time.time(),
    "`iqr` with `rng`": lambda x: stats.iqr(x, rng=(10, 90)),
    "rounds a Python float": lambda x: round(float((x > 1).mean()), 2),
    "too large for a float": lambda x: np.ptp((100 * x).astype(int) + 2**60),
    "type int8": lambda x: sum((x * 20).astype(np.int8)),
    "reshapes": lambda x: np.mean(x[:, None] > x[None, :]),
    "NaN or infinite": lambda x: np.log(x - 1).mean(),
    "`pvalue`": lambda x: stats.pearsonr(x, x**2).pvalue,
    "type uint64": lambda x: x.astype(np.uint8).sum() - (2 * x).astype(np.uint8).sum(),
    "type float32": lambda x: x.astype(np.float32).mean(),
    "not along it": lambda x, axis: x.mean(axis) - x.mean(),
    "whole stack": lambda x, axis: x.sum(axis) / len(x),
}


@pytest.mark.parametrize("reason", CASES)
def test_the_function_is_called_as_it_is(reason):
    found, plain = run([X], CASES[reason]), run([X], CASES[reason], compile=False)
    assert found.compiled is False
    assert reason in found.why_not_compiled
    assert found.why_not_compiled in " ".join(str(found).split())
    assert_array_equal(found.bootstrap_distribution, plain.bootstrap_distribution)
    assert_array_equal(found.confidence_interval, plain.confidence_interval)


def test_samples_that_are_not_paired_are_not_matched():
    found = run([X, Y], lambda a, b: np.mean(a - b), method="basic")
    assert "not paired" in found.why_not_compiled


EFFECTS = [
    "log.append(1)",
    "global calls; calls += 1",
    "counts['n'] += 1",
    "box.n += 1",
    "array[0] += 1",
    "np.add(array, 1, out=array)",
    "np.add(array, 1, array)",
    "bump()",
    "memo.append(1); log[:] = memo",
    "generator.normal()",
    "random.random()",
    "np.random.seed(len(log)); log.append(np.random.rand())",
    "next(counter)",
    "print('called')",
    "[log.append(1) for _ in range(2)]",
    "box.property",
]
SURROUNDINGS = """
import itertools, numpy as np
log, calls, counts, array, counter = [], 0, {'n': 0}, np.zeros(1), itertools.count()
generator = np.random.default_rng(1)
class Box:
    n = 0
    @property
    def property(self): log.append(1)
box = Box()
def make():
    n = 0
    def bump():
        nonlocal n
        n += 1
    return bump, lambda: n
bump, bumps = make()
def state():
    drawn = next(counter), generator.normal(), random.random()
    return log, calls, counts, array[0], box.n, bumps(), drawn
"""


@pytest.mark.parametrize("effect", EFFECTS)
def test_an_effect_happens_exactly_as_often_as_without_compiling(effect, capsys):
    def outcome(**options):
        scope = {"random": random.Random(1)}
        exec(f"{SURROUNDINGS}\ndef f(x, memo=[]):\n {effect}\n return x.mean()", scope)
        assert not run([X], scope["f"], **options).compiled
        return scope["state"](), capsys.readouterr().out

    assert outcome() == outcome(compile=False)


def test_a_name_is_known_by_what_it_holds_and_not_by_its_spelling():
    scope = {"len": lambda x: 2, "np": type("Fake", (), {"mean": staticmethod(np.median)})}
    found = run([X], eval("lambda x: np.mean(x) * len(x)", scope))
    assert found.estimate == 2 * np.median(X)


@pytest.mark.parametrize(
    ("function", "error"),
    [
        (lambda x: np.quantile(x > 1, 0.3), TypeError),
        (lambda x: x.mean(axis=1), np.exceptions.AxisError),
        (lambda x: x.median(), AttributeError),
        (lambda x, axis: float(x.mean(axis)), TypeError),
        (lambda x, axis: max(x.mean(axis), 1), ValueError),
    ],
)
def test_a_function_that_fails_still_does(function, error):
    with pytest.raises(error):
        run([X], function)


def test_a_faulty_twin_is_caught_by_the_check(monkeypatch):
    monkeypatch.setitem(numpy_twins.NUMPY, "std", numpy_twins.NUMPY["var"])
    found = run([X], lambda x: np.std(x) + 1)
    assert "did not agree" in found.why_not_compiled
    assert found.estimate == np.std(X) + 1


def test_rs_stream_keeps_the_functions_own_rounding():
    assert "R's stream" in run([X], lambda x: x.mean(), rng=bj.r.RNG(1)).why_not_compiled
