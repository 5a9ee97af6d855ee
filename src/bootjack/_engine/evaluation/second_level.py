"""The studentized and calibrated intervals of a Python statistic.

The values are those that csrc/intervals/second_level.hpp describes for compiled statistics.
"""

import functools
from typing import Any

import numpy as np

from bootjack import _core
from bootjack._engine.evaluation import spread
from bootjack._engine.evaluation.bound_function import BoundFunction, Report, ignore
from bootjack._engine.intervals.request import Resampling, SecondLevel
from bootjack._engine.runtime.processes import Pool
from bootjack._engine.schemes.dependent import Dependent
from bootjack._engine.schemes.scheme import Independent, Scheme
from bootjack._engine.statistics.functions import Function
from bootjack._engine.types import Floats, Statuses

_NO_ENDS = _core.IntervalRequests(_core.IntervalKind.none, [0.5])


def second_level(
    bound: BoundFunction, pool: Pool, resampling: Resampling, report: Report
) -> tuple[Floats, Statuses]:
    level, count, estimate = resampling.second_level, resampling.n_second, bound.estimate
    assert level is not None
    seed = resampling.seed_for(f"the {level.method} interval")
    seeds = np.random.SeedSequence(seed).generate_state(3, np.uint64).tolist()
    kind: Any = Dependent if bound.data.is_dependent else Independent
    outer, inner, own = map(kind, seeds)
    if callable(level.standard_error):
        errors = BoundFunction(
            Function(level.standard_error, None, "standard_error"), bound.data, None
        )
        _check_errors(errors.estimate, estimate)
        values = spread.resampled(bound, pool, outer, 0, count)
        found = spread.resampled(errors, pool, outer, 0, count, report).reshape(values.shape)
        return _studentized(estimate, errors.estimate.reshape(estimate.shape), values, found)

    work = functools.partial(_inside, bound, level, outer, inner)
    if pool.spreads:
        both = spread.gather(pool, work, pool.ranges(count), (2, *estimate.shape, count), report)
    else:
        both = work(0, count, report)
    values, found = both
    if level.method == "calibrated":
        return found, np.zeros(estimate.shape, np.uint32)
    thorough = level._replace(n_inner=max(level.n_inner, _core.LEAST_FOR_OWN_ERROR))
    return _studentized(estimate, _standard_error(bound, pool, thorough, own, 0), values, found)


def _inside(
    bound: BoundFunction,
    level: SecondLevel,
    outer: Scheme,
    inner: Scheme,
    begin: int,
    end: int,
    report: Report = ignore,
) -> Floats:
    """The value on each resample of a range, stacked on what its own resamples show."""
    estimate, here = bound.estimate, Pool()
    values, found = both = np.empty((2, *estimate.shape, end - begin))
    for i, resample in enumerate(bound.of_each_resample(outer, begin, end - begin)):
        values[..., i] = resample.estimate
        first = (begin + i) * level.n_inner
        if level.method == "calibrated":
            rows = resample.resampled(inner, first, level.n_inner).reshape(-1, level.n_inner)
            found[..., i] = _core.share_below(rows, estimate).reshape(estimate.shape)
        else:
            found[..., i] = _standard_error(resample, here, level, inner, first)
        report(i + 1)
    return both


def _check_errors(errors: Floats, estimate: Floats) -> None:
    if errors.shape != estimate.shape and (1, *errors.shape) != estimate.shape:
        raise ValueError(
            f"`standard_error` must return the shape of the statistic, {estimate.shape}; "
            f"got {errors.shape}"
        )
    if (errors < 0).any():
        raise ValueError("`standard_error` returned a negative number")


def _standard_error(
    bound: BoundFunction, pool: Pool, level: SecondLevel, scheme: Scheme, first: int
) -> Floats:
    if level.standard_error == "jackknife":
        return bound.summarize(spread.left_out(bound, pool))["standard_error"]
    rows = spread.resampled(bound, pool, scheme, first, level.n_inner).reshape(-1, level.n_inner)
    found = _core.intervals(rows, bound.estimate, _NO_ENDS)
    return np.reshape(found["standard_error"], bound.estimate.shape)


def _studentized(
    estimate: Floats, error: Floats, replicates: Floats, errors: Floats
) -> tuple[Floats, Statuses]:
    found: Any = _core.studentize(estimate[..., None], error[..., None], replicates, errors)
    return found["value"].copy(), np.asarray(np.bitwise_or.reduce(found["status"], axis=-1))
