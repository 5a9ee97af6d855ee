"""A Python callable on a batch of series, a bounded number of resamples at a time."""

import functools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bootjack import _core
from bootjack._engine.evaluator import (
    Acceleration,
    LeaveOneOut,
    Replicates,
    Resampling,
    require_replicate_memory,
)
from bootjack._engine.functions import Function
from bootjack._engine.inputs import Data
from bootjack._engine.progress import Progress, ProgressOption
from bootjack._engine.r_resamples import RResamples
from bootjack._engine.status import Status
from bootjack._engine.strata import Strata
from bootjack._engine.types import Array, Floats, Integers, Statuses

# Resampled values in one call of the statistic: few enough to stay in cache, and enough to hide
# the cost of the call.
_VALUES_PER_CALL = 2**17


class CallableEvaluator:
    """NaN reaches the function, which may know what to do with it."""

    labels: tuple[str, ...] = ()

    def __init__(self, function: Function, data: Data, batch: int | None) -> None:
        # Copies, because the jackknife may run after the caller has changed the arrays.
        samples = (replace(s, columns=tuple(map(np.array, s.columns))) for s in data.samples)
        self._function, self._data = function, replace(data, samples=tuple(samples))
        self._batch = batch or max(1, _VALUES_PER_CALL // max(1, sum(c.size for c in data.columns)))
        self.name = function.name
        self.estimate = function([column.copy() for column in data.columns])

    def degrees_of_freedom(self) -> Integers:
        # A statistic that combines series has an estimate of another shape than theirs.
        return np.asarray(self._data.degrees_of_freedom().max(initial=0))

    def replicate(self, resampling: Resampling) -> Replicates:
        require_replicate_memory(self.estimate.shape, resampling.count)
        values = np.empty((*self.estimate.shape, resampling.count))
        with Progress(resampling.progress, resampling.count) as progress:
            for begin, end, tables in self._resamples(resampling):
                columns = [
                    _take(column, indices)
                    for sample, indices in zip(self._data.samples, tables, strict=True)
                    for column in sample.columns
                ]
                values[..., begin:end] = self._function.on_stack(columns, self.estimate.shape)
                progress(end)
        # The user's own progress function counts resamples only.
        bar = False if callable(resampling.progress) else resampling.progress
        acceleration = functools.partial(self._acceleration, bar)
        return Replicates(self.estimate, values, self._status(), acceleration, joint=True)

    def jackknife(self) -> LeaveOneOut:
        values = self._leave_one_out(progress=None)
        (bias, error, _), status = self._summarize(values)
        return LeaveOneOut(self.estimate, values, bias, error, np.asarray(status | self._status()))

    def _status(self) -> Statuses:
        is_missing = np.isnan(self.estimate) & self._data.has_missing
        return np.asarray(is_missing * Status.MISSING.bit, np.uint32)

    def _batches(self, count: int) -> Iterator[tuple[int, int]]:
        return ((begin, min(begin + self._batch, count)) for begin in range(0, count, self._batch))

    def _resamples(self, resampling: Resampling) -> Iterator[tuple[int, int, list[Array]]]:
        """The range of each batch of replicates, with its indices into each sample."""
        stream, samples = resampling.stream, [sample.strata for sample in self._data.samples]
        if isinstance(stream, RResamples):
            tables = stream.draw(samples, resampling.count)
            for begin, end in self._batches(resampling.count):
                yield begin, end, [np.ascontiguousarray(t[begin:end], np.intp) for t in tables]
            return
        for begin, end in self._batches(resampling.count):
            first, count = resampling.first + begin, end - begin
            yield begin, end, [_draw(s, stream, i, first, count) for i, s in enumerate(samples)]

    def _acceleration(self, progress: ProgressOption) -> Acceleration:
        numbers, status = self._summarize(self._leave_one_out(progress))
        return Acceleration(numbers[2], numbers[1], status)

    def _leave_one_out(self, progress: ProgressOption) -> Floats:
        """Stratum by stratum within each sample."""
        samples, done = self._data.samples, 0
        values = np.empty((*self.estimate.shape, sum(self._data.sizes)))
        with Progress(progress, values.shape[-1], "jackknife samples") as report:
            for sample in samples:
                positions = sample.strata.arrange(np.arange(sample.size))
                for begin, end in self._batches(sample.size):
                    columns = [
                        _without(column, positions[begin:end])
                        if other is sample
                        else np.repeat(column[..., None, :], end - begin, axis=-2)
                        for other in samples
                        for column in other.columns
                    ]
                    stack = self._function.on_stack(columns, self.estimate.shape)
                    values[..., done + begin : done + end] = stack
                    report(done + end)
                done += sample.size
        return values

    def _summarize(self, values: Floats) -> tuple[list[Floats], Statuses]:
        shape = self.estimate.shape
        sizes = [size for sample in self._data.samples for size in sample.strata.sizes]
        numbers, status = _core.jackknife_summaries(
            values.reshape(-1, values.shape[-1]), self.estimate.ravel(), sizes
        )
        return [row.reshape(shape) for row in numbers], status.reshape(shape)


def _draw(strata: Strata, seed: int, sample: int, first: int, count: int) -> Integers:
    """Each observation is replaced by one of its own stratum."""
    indices = _core.draw_indices(strata.bounds, seed=seed, sample=sample, first=first, count=count)
    return indices if strata.order is None else strata.restore(strata.order[indices])


def _take(column: Array, indices: Integers) -> Array:
    # `take` is the faster for one series, and indexing for many.
    return column.take(indices) if column.ndim == 1 else column[..., indices]


def _without(column: Array, positions: Integers) -> Array:
    stack = np.repeat(column[..., None, 1:], len(positions), axis=-2)
    for row, position in enumerate(positions.tolist()):
        stack[..., row, :position] = column[..., :position]
    return stack
