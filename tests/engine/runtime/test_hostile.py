"""Wrong calls of the compiled module, failures midway, and absurd requests."""

import gc
import os
import random
import subprocess
import sys
import tracemalloc
import weakref

import numpy as np
import pytest

import bootjack as bj
from bootjack import _core
from twins import lognormal

X, ROWS = lognormal(40), np.arange(40) % 4
TABLE = lognormal(3, 40)
SAMPLE, RAGGED = ([TABLE], [0, 10, 40]), ([X[None]], np.array([0, 5, 5, 40]))
KINDS, INDEPENDENT, FAMILY = _core.IntervalKind, _core.Independent(), ([0.05], True, 0.05)


def measures(listed):
    return _core.Measures([_core.Measure(*each) for each in listed], _core.Contrast.none)


def batch(samples, tables=None, fewest=2):
    scheme = INDEPENDENT if tables is None else _core.Listed(tables)
    return _core.Batch(samples, scheme, omit_missing=True, fewest=fewest, workers=2)


def bootstrap(statistic, samples, first, count, kind, tail, inner, pivots, keep, *more):
    pivot = _core.Pivot(_core.PivotScale.plain, True, False)
    resampling = _core.Resampling(
        first=first,
        count=count,
        acceleration=_core.AccelerationKind.jackknife,
        second_level=_core.SecondLevel(kind, inner, [pivot] * min(pivots, 9)) if inner else None,
        interval=_core.IntervalRequests(kind, [tail]),
    )
    return _core.bootstrap(statistic, batch(samples, *more), resampling, keep)


def of_batch(function):
    return lambda samples, *more, **named: function(batch(samples), *more, **named)


def compare(samples, *comparison, **run):
    parts = [_core.Part(0, measures([("median", [])]), [column], None) for column in (0, 1)]
    medians = _core.Program(parts, [], [], [0, 1])
    return _core.compare_percentiles(batch(samples), _core.Comparison(*comparison), medians, **run)


def compare_exactly(samples, first, most_cells, chances):
    given = batch(samples), _core.Comparison([1, 1], [0.5], 7, FAMILY)
    patterns = _core.CountPatterns(given[0], first, most_cells)
    return _core.compare_exact_percentiles(*given, patterns, chances, None)


CHANCES = ROWS[:4], ROWS[1:5], X[:4], np.array([0, 4])
COMPARED = {"seed": 1, "count": 20, "keep": True, "progress": None}
MEASURES = measures([("mean", []), ("mad", [1.0]), ("huber", [1.5]), ("geometric_mean", [])])
BCA, LISTED = (KINDS.accelerated, 0.025, 0, 0, True), [np.tile(ROWS, (20, 1))]
RUN = {"seed": 1, "count": 20, "workers": 2, "progress": None}
DESIGN = _core.Design(ROWS.astype(np.uint32), (np.arange(40) // 8).astype(np.uint32))
BOUND = _core.BoundOptions("bootstrap", [1.28], 0.05, 100, 10)
CURVES = _core.CurveResampler(lognormal(6, 9), [3, 3], [1.0, 1.0], np.ones(9), 1)
TWISTER = _core.RStream(1, False)

# A sound call of each function, as a function, its arguments and its keywords.
CALLS = [
    (measures, [[("quantile", [0.5, 7])]], {}),
    (bootstrap, [MEASURES, [SAMPLE], 3, 20, *BCA], {}),
    (bootstrap, [MEASURES, [RAGGED], 0, 20, KINDS.studentized, 0.1, 8, 4, False], {}),
    (bootstrap, [MEASURES, [SAMPLE], 0, 20, *BCA, LISTED, 1], {}),
    (bootstrap, [_core.RoundedAsR(MEASURES), [SAMPLE], 0, 20, *BCA, LISTED, 1], {}),
    (lambda samples: _core.jackknife(MEASURES, batch(samples)), [[RAGGED]], {}),
    (
        lambda values, estimate, tails, second: _core.intervals(
            values, estimate, _core.IntervalRequests(KINDS.calibrated, tails), None, second, 2
        ),
        [TABLE, X[:3], [0.1], TABLE / 9],
        {},
    ),
    (_core.summarize_jackknife, [TABLE, X[:3], [10, 30]], {}),
    (_core.share_below, [TABLE, X[:3]], {}),
    (of_batch(_core.weighted_errors), [[([TABLE, TABLE], [0, 40])]], {}),
    (of_batch(_core.row_correlation_scores), [[SAMPLE, SAMPLE]], {}),
    (compare, [[SAMPLE, SAMPLE], [1, 1], [0.5], 7, FAMILY], COMPARED),
    (compare, [[([TABLE, TABLE], [0, 40])], [2], [0.5], 7, FAMILY], COMPARED),
    (compare_exactly, [[SAMPLE, SAMPLE], 0, 99, [CHANCES]], {}),
    (
        lambda strata, copies: _core.jackknife(
            MEASURES, _core.Batch([RAGGED], INDEPENDENT, ragged_strata=strata, copies=copies)
        ),
        [[[0, 2, 5, 9, 40]], [ROWS + 1.0]],
        {},
    ),
    (_core.order_by_group, [ROWS, 2], {}),
    (_core.take_rows, [X, ROWS, 2], {}),
    (_core.quantile_positions, [ROWS + 1, 0.5, 7], {}),
    (of_batch(_core.draw_rows), [[([], [0, 10, 40])]], {"seed": 1, "first": 0, "count": 3}),
    (of_batch(_core.testing.draw_counts), [[SAMPLE]], {"seed": 1, "sample": 0, "count": 3}),
    (_core.count_rows, [np.tile(ROWS, (3, 1)), 4], {}),
    (_core.testing.binomial_variates, [1, 5, 40, 0.3], {}),
    (_core.RStream, [TWISTER.state], {}),
    (lambda state, far: _core.RStream(state).leap(far), [[1, 2, 3, 4, 5, 6], 76], {}),
    (TWISTER.sample, [10, 4, False, False], {}),
    (TWISTER.sample_weighted, [X / X.sum(), 4, False, False], {}),
    (TWISTER.resample, [10, 4, False], {}),
    (TWISTER.permutations, [10, 4, False], {}),
    (TWISTER.floored, [[0, 3], [3, 2], 4], {}),
    (TWISTER.poisson, [X], {}),
    (TWISTER.binomial, [np.round(99 * X), X / X.max(), False], {}),
    (TWISTER.gamma, [X, X], {}),
    (TWISTER.chi_squared, [X, X], {}),
    (TWISTER.student, [X], {}),
    (_core.Design, [ROWS.astype(np.uint32), ROWS[::-1].astype(np.uint32)], {}),
    (DESIGN.summarize, [X], {}),
    (
        lambda *options: DESIGN.margins(
            [9, 9, 5, 4], _core.BoundOptions(*options), seed=1, workers=2, progress=None
        ),
        ["bootstrap-calibrated", [1.28], 0.05, 50, 50],
        {},
    ),
    (DESIGN.margins, [[9, 9, 5, 4], BOUND], {"seed": 1, "workers": 2, "progress": None}),
    (
        lambda truths, datasets, rank: _core.BoundStudy(
            DESIGN, truths, datasets=datasets, seed=1, workers=2, progress=None
        ).of_rank(rank),
        [[[0.25] * 4], 20, 3],
        {},
    ),
    (_core.squared_gram_norm, [TABLE, 2], {}),
    (
        lambda *given: _core.CurveResampler(*given).tally(_core.Regroup.within, **RUN),
        [lognormal(6, 9), [3, 3], [1.0, 1.0], X[:9], 1, X[:9]],
        {},
    ),
    (
        lambda *given: _core.CurveResampler(*given).tally(_core.Regroup.signs, **RUN),
        [lognormal(6, 9), [3], [1.0], None, 1],
        {},
    ),
    (_core.profile_curves, [lognormal(6, 9), X[:9], [3, 3]], {}),
    (CURVES.tally_table, [np.tile(np.arange(6), (2, 1)), 2], {}),
    (CURVES.tally_pointwise, [X[:9], 3], RUN),
]


def spoil(value, source):
    """Changes one thing somewhere inside. Counts stay small, so that every call ends soon."""
    if isinstance(value, list | tuple | dict) and len(value) and source.random() < 0.8:
        copy = dict(value) if isinstance(value, dict) else list(value)
        place = source.choice(list(copy) if isinstance(copy, dict) else range(len(copy)))
        copy[place] = spoil(copy[place], source)
        return type(value)(copy)
    if isinstance(value, list | tuple):
        return source.choice([value[:-1], value + value, value[::-1], value[:0]])
    if isinstance(value, np.ndarray):
        changed = value.copy()
        extremes = [np.nan, np.inf, -1e308, 1e308, 0] if value.dtype.kind == "f" else [0, 41, 10**6]
        changed.flat[source.randrange(value.size or 1) : source.choice([None, 1, 3])] = (
            source.choice(extremes)
        )
        return source.choice(
            [
                changed,
                changed,
                -value,
                value.T,
                value[..., :-1],
                value[:0],
                value[None],
                value[::-1],
            ]
        )
    if isinstance(value, float):
        return source.choice([0.0, -1.0, 1.0, 1e-320, 1e300, np.nan, np.inf])
    return (
        source.choice([0, 1, 2, 17, 41, 300, -1, 2**64, None]) if isinstance(value, int) else value
    )


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("number", range(len(CALLS)))
def test_wrong_calls_end_in_a_result_or_an_exception(number):
    """Under the sanitizers, this also shows that none touches memory that is not its own."""
    function, arguments, keywords = CALLS[number]
    function(*arguments, **keywords)
    source, refused = random.Random(number), 0
    for _ in range(400):
        spoilt, named = list(arguments), dict(keywords)
        place = source.choice([*range(len(arguments)), *keywords])
        given = named if isinstance(place, str) else spoilt
        given[place] = spoil(given[place], source)
        try:
            function(*spoilt, **named)
        except (ValueError, TypeError, IndexError, MemoryError):
            refused += 1
    assert refused > 0


ABSURD = [
    lambda n: bj.bootstrap([X], "mean", n_resamples=n),
    lambda n: bj.bootstrap([X], np.ptp, n_resamples=n),
    lambda n: bj.bootstrap([TABLE], "mean", n_resamples=n, keep_distribution=False),
    lambda n: bj.bootstrap([X], "mean", method="calibrated", n_inner=n),
    lambda n: bj.two_sample(X, X, n_resamples=n),
    lambda n: bj.compare_percentiles(TABLE, TABLE, n_resamples=n, keep_distribution=False),
    lambda n: bj.weighted_mean(X, X, method="bootstrap", n_resamples=n),
    lambda n: bj.tolerance_bound(X, ROWS, n_resamples=n),
    lambda n: bj.functional.two_sample(TABLE, TABLE, test="Fmax", n_resamples=n),
    lambda n: bj.functional.pointwise(TABLE, TABLE, n_resamples=n),
    lambda n: bj.simulate.two_sample_coverage(n_resamples=n),
    lambda n: bj.simulate.two_sample_coverage(n_datasets=n),
    lambda n: bj.simulate.two_sample_coverage(sizes=n),
    lambda n: bj.simulate.tolerance_noncoverage([3, 3, 3], [1, 0, 0, 1], n_datasets=n),
    lambda n: bj.r.boot(X, "mean", n),
]


@pytest.mark.parametrize("count", [10**12, 10**30])
@pytest.mark.parametrize("call", ABSURD)
def test_absurd_requests_are_refused(call, count):
    with pytest.raises(ValueError, match=r"GiB|most|below"):
        call(count)


@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError, LookupError])
@pytest.mark.parametrize("where", ["statistic", "progress"])
def test_an_exception_in_a_callback_leaks_nothing(where, error):
    def fail(*_):
        raise error

    def attempt():
        x = lognormal(200_000)
        options = {"statistic": "mean", "progress": None} | {where: fail}
        with pytest.raises(error):
            bj.bootstrap([x], n_resamples=10**6, workers=2, **options)
        return weakref.ref(x)

    expected = bj.bootstrap([X], "mean", rng=1).confidence_interval
    tracemalloc.start()
    references = [attempt() for _ in range(3)]
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert [reference() for reference in references] == [None] * 3
    assert held < 10**6
    assert bj.bootstrap([X], "mean", rng=1).confidence_interval == expected


@pytest.mark.skipif(
    sys.platform != "linux" or "SANITIZED" in os.environ, reason="limits address space"
)
def test_a_failed_allocation_in_a_kernel_leaves_the_library_usable():
    code = """
import resource, numpy as np, bootjack as bj
x = np.arange(2e7)
run = lambda: bj.bootstrap([x[:99]], "mean", rng=1).confidence_interval
expected = run()
size = lambda: int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
before = size()
resource.setrlimit(resource.RLIMIT_AS, (before + 400_000_000, -1))
for _ in range(3):
    try:
        bj.bootstrap([x], "huber", workers=2)
    except MemoryError:
        print("refused")
assert run() == expected and size() < before + 150_000_000
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["refused"] * 3
