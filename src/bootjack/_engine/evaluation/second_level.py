"""The studentized and calibrated intervals of a Python statistic.

The values are those that csrc/intervals/second_level.hpp describes for compiled statistics.
"""

from typing import Any

import numpy as np

from bootjack import _core
from bootjack._engine.evaluation.bound_function import BoundFunction, Report
from bootjack._engine.intervals.request import Resampling, SecondLevel
from bootjack._engine.schemes.scheme import Independent, Scheme
from bootjack._engine.statistics.functions import Function
from bootjack._engine.types import Floats, Statuses

_NO_ENDS = _core.IntervalRequests(_core.IntervalKind.none, [0.5])


def second_level(
    bound: BoundFunction, resampling: Resampling, report: Report
) -> tuple[Floats, Statuses]:
    level, count, estimate = resampling.second_level, resampling.n_second, bound.estimate
    assert level is not None
    seed = resampling.seed_for(f"the {level.method} interval")
    seeds = np.random.SeedSequence(seed).generate_state(3, np.uint64).tolist()
    outer, inner, own = map(Independent, seeds)
    values, found = np.empty((2, *estimate.shape, count))
    if callable(level.standard_error):
        errors = BoundFunction(
            Function(level.standard_error, None, "standard_error"), bound.data, None
        )
        _check_errors(errors.estimate, estimate)
        values[...] = bound.resampled(outer, 0, count)
        found[...] = errors.resampled(outer, 0, count, report)
        return _studentized(estimate, errors.estimate.reshape(estimate.shape), values, found)

    for number, resample in enumerate(bound.of_each_resample(outer, count)):
        values[..., number] = resample.estimate
        first = number * level.n_inner
        if level.method == "calibrated":
            rows = resample.resampled(inner, first, level.n_inner).reshape(-1, level.n_inner)
            found[..., number] = _core.share_below(rows, estimate).reshape(estimate.shape)
        else:
            found[..., number] = _standard_error(resample, level, inner, first)
        report(number + 1)
    if level.method == "calibrated":
        return found, np.zeros(estimate.shape, np.uint32)
    thorough = level._replace(n_inner=max(level.n_inner, _core.LEAST_FOR_OWN_ERROR))
    return _studentized(estimate, _standard_error(bound, thorough, own, 0), values, found)


def _check_errors(errors: Floats, estimate: Floats) -> None:
    if errors.shape != estimate.shape and (1, *errors.shape) != estimate.shape:
        raise ValueError(
            f"`standard_error` must return the shape of the statistic, {estimate.shape}; "
            f"got {errors.shape}"
        )
    if (errors < 0).any():
        raise ValueError("`standard_error` returned a negative number")


def _standard_error(bound: BoundFunction, level: SecondLevel, scheme: Scheme, first: int) -> Floats:
    if level.standard_error == "jackknife":
        return bound.summarize(bound.left_out())["standard_error"]
    rows = bound.resampled(scheme, first, level.n_inner).reshape(-1, level.n_inner)
    found = _core.intervals(rows, bound.estimate, _NO_ENDS)
    return np.reshape(found["standard_error"], bound.estimate.shape)


def _studentized(
    estimate: Floats, error: Floats, replicates: Floats, errors: Floats
) -> tuple[Floats, Statuses]:
    found: Any = _core.studentize(estimate[..., None], error[..., None], replicates, errors)
    return found["value"].copy(), np.asarray(np.bitwise_or.reduce(found["status"], axis=-1))
