"""A Python function on the resamples of some data, a bounded number of them at a time."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data
from bootjack._engine.schemes.scheme import Scheme
from bootjack._engine.statistics.functions import Function
from bootjack._engine.types import Array, Floats, Integers, Records

# Resampled values in one call of the statistic: few enough to stay in cache, and enough to hide
# the cost of the call.
_VALUES_PER_CALL = 2**17

Report = Callable[[int], object]


def _ignore(done: int) -> None:
    pass


class BoundFunction:
    def __init__(self, function: Function, data: Data, batch: int | None) -> None:
        self.function, self.data = function, data
        self.batch = batch or max(1, _VALUES_PER_CALL // max(1, sum(c.size for c in data.columns)))
        self.estimate = function([column.copy() for column in data.columns])

    def resampled(self, scheme: Scheme, first: int, count: int, report: Report = _ignore) -> Floats:
        values = np.empty((*self.estimate.shape, count))
        for begin, end, tables in self._resamples(scheme, first, count):
            columns = [
                _take(column, indices)
                for sample, indices in zip(self.data.samples, tables, strict=True)
                for column in sample.columns
            ]
            values[..., begin:end] = self.function.on_stack(columns, self.estimate.shape)
            report(end)
        return values

    def of_each_resample(self, scheme: Scheme, count: int) -> Iterator["BoundFunction"]:
        """Takes the resamples as data in their turn."""
        for _, _, tables in self._resamples(scheme, 0, count):
            for rows in zip(*tables, strict=True):
                samples = (
                    replace(sample, columns=tuple(_take(column, row) for column in sample.columns))
                    for sample, row in zip(self.data.samples, rows, strict=True)
                )
                yield BoundFunction(
                    self.function, replace(self.data, samples=tuple(samples)), self.batch
                )

    def left_out(self, report: Report = _ignore) -> Floats:
        """Stratum by stratum within each sample."""
        samples, done = self.data.samples, 0
        values = np.empty((*self.estimate.shape, sum(self.data.sizes)))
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
                stack = self.function.on_stack(columns, self.estimate.shape)
                values[..., done + begin : done + end] = stack
                report(done + end)
            done += sample.size
        return values

    def summarize(self, left_out: Floats) -> Records:
        sizes = [size for sample in self.data.samples for size in sample.strata.sizes]
        rows = left_out.reshape(-1, left_out.shape[-1])
        return _core.summarize_jackknife(rows, self.estimate, sizes).reshape(self.estimate.shape)

    def _batches(self, count: int) -> Iterator[tuple[int, int]]:
        return ((begin, min(begin + self.batch, count)) for begin in range(0, count, self.batch))

    def _resamples(
        self, scheme: Scheme, first: int, count: int
    ) -> Iterator[tuple[int, int, list[Array]]]:
        """The range of each batch of replicates, with its indices into each sample."""
        data, kernel, seed, first = scheme.draws(self.data, first, count)
        strata = [sample.strata for sample in data.samples]
        batch = _core.Batch([((), each.bounds) for each in strata], kernel)
        for begin, end in self._batches(count):
            drawn = _core.draw_rows(batch, seed=seed, first=first + begin, count=end - begin)
            # The kernels number rows stratum by stratum.
            pairs = zip(strata, drawn, strict=True)
            yield begin, end, [r if s.order is None else s.restore(s.order[r]) for s, r in pairs]


def _take(column: Array, indices: Integers) -> Array:
    # `take` is the faster for one series, and indexing for many.
    return column.take(indices) if column.ndim == 1 else column[..., indices]


def _without(column: Array, positions: Integers) -> Array:
    stack = np.repeat(column[..., None, 1:], len(positions), axis=-2)
    for row, position in enumerate(positions.tolist()):
        stack[..., row, :position] = column[..., :position]
    return stack
