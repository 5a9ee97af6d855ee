"""A Python function in its compiled form, once that is seen to agree with the function."""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np

from bootjack import _core
from bootjack._engine.data.counts import in_miniature
from bootjack._engine.data.samples import INDEPENDENT, Data
from bootjack._engine.evaluation.by_series import SeriesEvaluator
from bootjack._engine.evaluation.compiled import CompiledEvaluator
from bootjack._engine.evaluation.evaluator import Jackknifed
from bootjack._engine.intervals.bootstrapped import Bootstrapped
from bootjack._engine.intervals.request import Resampling
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.runtime.processes import Pool
from bootjack._engine.statistics.functions import Function
from bootjack._engine.tracing.tape import Obstacle
from bootjack._engine.tracing.trace import Program, Trace, trace
from bootjack._engine.types import Integers

_CHECKED_RESAMPLES = 2
_CHECKED_SERIES = 3


class RaisedInCheck(Obstacle):
    """The function itself gave no value to compare with."""


class TracedEvaluator:
    """Raises `Obstacle` if the function has no compiled form on these data."""

    def __init__(
        self, function: Function, data: Data, workers: int, batch: int | None, pool: Pool
    ) -> None:
        found = trace(function, data)
        self._data, self._is_exception = data, found.is_exception
        if (
            found.is_exception.any() if data.is_table else found.is_exception.all()
        ) and data.n_series:
            raise Obstacle(found.why_exceptions)
        if found.ran_own_code:
            check_trace(function, data, found)
        self._compiled = CompiledEvaluator(found.statistic, found.data, workers)
        self._exceptions, self.obstacle, self.subject = None, "", Subject(data)
        if found.is_exception.any():
            self._exceptions = SeriesEvaluator(function, data, batch, pool, found.is_exception)
            self.obstacle = f"{found.why_exceptions}, in some series; the others ran compiled"
        elif found.built_in and (data.omit or not data.has_missing):
            self.subject = Subject.of(found.built_in, found.data)

    def degrees_of_freedom(self) -> Integers:
        return self._data.degrees_of_freedom()

    def replicate(self, resampling: Resampling) -> Bootstrapped:
        # A function has always seen the series of a batch under the same indices.
        is_batch = bool(self._data.batch_shape) and not self._data.is_ragged
        run = self._compiled.replicate(resampling._replace(joint=resampling.joint or is_batch))
        if self._exceptions is None:
            return run
        rest = self._exceptions.replicate(resampling._replace(progress=False))
        return self._merged(run._replace(shares_draws=False), rest)  # type: ignore[no-any-return]

    def jackknife(self) -> Jackknifed:
        run = self._compiled.jackknife()
        return run if self._exceptions is None else self._merged(run, self._exceptions.jackknife())

    def _merged(self, compiled: Any, rest: Any) -> Any:
        def merge(name: str, whole: Any, part: Any) -> Any:
            if callable(whole):
                return lambda: merge(name, whole(), part() if callable(part) else part)
            if isinstance(whole, np.ndarray):
                where: Any = (
                    ...,
                    self._is_exception,
                    *[slice(None)] * (name in ("values", "second_level")),
                )
                whole[where] = part[where]
            return whole

        return type(compiled)._make(map(merge, compiled._fields, compiled, rest))


def check_trace(function: Function, data: Data, found: Trace) -> None:
    """A guard against a faulty twin, and against a form that rounding would spoil on these data.

    In a degenerate series the function itself may return mere rounding, so a few are tried.
    """
    indices = (index for index in np.ndindex(data.batch_shape) if not found.is_exception[index])
    pairs: Any = ((data.series(index), found.data.series(index)) for index in indices)
    if not data.batch_shape and not data.has_missing:
        pairs = [(data, found.data)]
    usable = (tuple(map(in_miniature, pair)) for pair in pairs if all(pair))
    tried = list(itertools.islice(usable, _CHECKED_SERIES))
    if tried and not any(_agrees(function, a, b, found.statistic) for a, b in tried):
        raise Obstacle("its compiled form did not agree with it closely enough on these data")


def _agrees(function: Function, given: Data, derived: Data, statistic: Program) -> bool:
    """On the data and on some resamples."""
    bare = _core.Batch([((), [0, size]) for size in given.sizes], INDEPENDENT)
    rows = _core.draw_rows(bare, seed=0, first=0, count=1 + _CHECKED_RESAMPLES)
    for table in rows:
        table[0] = np.arange(table.shape[1])
    stacks = [c.take(r) for s, r in zip(given.samples, rows, strict=True) for c in s.columns]
    try:
        expected = function.on_stack(stacks, statistic.shape).reshape(-1, len(rows[0]))
    except Exception as failure:
        name = type(failure).__name__
        raise RaisedInCheck(f"it raised {name} when its compiled form was checked") from None
    plain, program = derived, statistic.program
    if any(sample.strata.order is not None for sample in derived.samples):
        plain = replace(derived, samples=tuple(s.unstratified() for s in derived.samples))
    request = _core.Resampling(count=len(rows[0]))
    listed = plain.for_kernels(1, _core.Listed(rows))
    found = _core.bootstrap(program, listed, request, True).values[:, 0]
    with np.errstate(all="ignore"):
        error = np.abs(found - expected)
        agrees = (error / np.abs(expected) < 1e-9) | (found == expected)
        agrees |= np.isnan(found) & np.isnan(expected)
        if agrees.all():
            return True
        # The function's own rounding is larger where it cancels, as a difference of large means
        # does. That is harmless while it is nothing beside the spread of the replicates.
        more = _core.bootstrap(program, plain.for_kernels(), _core.Resampling(count=32), True)
        values = more.values[:, 0]
        spread = np.ptp(np.where(np.isfinite(values), values, more.estimate), axis=-1)
        return bool((agrees | (error < 2e-4 * spread[:, None])).all())
