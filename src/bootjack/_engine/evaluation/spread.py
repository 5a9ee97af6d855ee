"""A bound function's resamples and jackknife, on a pool of processes if there is one."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from bootjack._engine.evaluation.bound_function import BoundFunction, Report, ignore
from bootjack._engine.runtime.processes import Pool
from bootjack._engine.schemes.scheme import Scheme
from bootjack._engine.types import Floats


def resampled(
    bound: BoundFunction,
    pool: Pool,
    scheme: Scheme,
    first: int,
    count: int,
    report: Report = ignore,
) -> Floats:
    if not (pool.spreads and count):
        return bound.resampled(scheme, first, count, report)
    shape = (*bound.estimate.shape, count)
    if scheme.seed is None:  # only the caller can draw them
        ranges = pool.ranges(count, _unit(bound), most=bound.batch)
        tables = ((drawn,) for drawn in bound.draw(scheme, first, count, ranges))
        return gather(pool, bound.on_rows, tables, shape, report)
    tasks = [(first + begin, end - begin) for begin, end in pool.ranges(count, _unit(bound))]
    return gather(pool, functools.partial(bound.resampled, scheme), tasks, shape, report)


def left_out(bound: BoundFunction, pool: Pool, report: Report = ignore) -> Floats:
    if not pool.spreads:
        return bound.left_out(report)
    sizes = bound.n_units
    tasks = [(i, *part) for i, size in enumerate(sizes) for part in pool.ranges(size, _unit(bound))]
    return gather(pool, bound.without_each, tasks, (*bound.estimate.shape, sum(sizes)), report)


def gather(
    pool: Pool,
    work: Callable[..., Floats],
    tasks: Iterable[tuple[Any, ...]],
    shape: tuple[int, ...],
    report: Report,
) -> Floats:
    """Joins the tasks' values along the last axis."""
    values, done = np.empty(shape), 0
    with pool.map(work, tasks) as parts:
        for part in parts:
            values[..., done : done + part.shape[-1]] = part
            done += part.shape[-1]
            report(done)
    return values


def _unit(bound: BoundFunction) -> int:
    # A vectorized function may round differently on a stack of another size.
    return bound.batch if bound.function.is_vectorized else 1
