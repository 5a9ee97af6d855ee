"""A Python function on the resamples of some data, a bounded number of them at a time."""

import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from bootjack import _core
from bootjack._engine.data.clusters import of_drawn_clusters
from bootjack._engine.data.samples import Data
from bootjack._engine.schemes.scheme import Draws, Scheme
from bootjack._engine.statistics.functions import Function
from bootjack._engine.types import Array, Floats, Integers, Records

# Resampled values in one call of the statistic: few enough to stay in cache, and enough to hide
# the cost of the call.
_VALUES_PER_CALL = 2**17

Report = Callable[[int], object]


def ignore(done: int) -> None:
    pass


class BoundFunction:
    def __init__(self, function: Function, data: Data, batch: int | None) -> None:
        self.function, self.data = function, data
        self.batch = batch or max(1, _VALUES_PER_CALL // max(1, sum(c.size for c in data.columns)))
        self.estimate = function([column.copy() for column in data.columns])

    def resampled(self, scheme: Scheme, first: int, count: int, report: Report = ignore) -> Floats:
        values, ranges = np.empty((*self.estimate.shape, count)), self._batches(0, count)
        if self.data.has_clusters:
            draws = scheme.draws(self.data, first, count)
            batch = self.data.rows_for_kernels(draws.scheme)
            for begin, end in ranges:
                values[..., begin:end] = self._on_clusters(batch, draws, begin, end)
                report(end)
            return values
        drawn = self.draw(scheme, first, count, self._batches(0, count))
        for (begin, end), tables in zip(ranges, drawn, strict=True):
            values[..., begin:end] = self.on_rows(tables)
            report(end)
        return values

    def _on_clusters(self, batch: _core.Batch, draws: Draws, begin: int, end: int) -> Floats:
        """Resamples that differ in size make a stack each."""
        count, parts, is_even = end - begin, [], True
        drawn = _core.draw_uneven_rows(
            batch, seed=draws.seed, first=draws.first + begin, count=count
        )
        for sample, (rows, ends) in zip(self.data.samples, drawn, strict=True):
            order = sample.strata.order
            parts.append((rows if order is None else order[rows], [0, *ends.tolist()]))
            is_even &= bool((np.diff(ends) == ends[0]).all())
        if is_even:
            return self.on_rows([rows.reshape(count, -1) for rows, _ in parts])
        each = ([rows[None, ends[i] : ends[i + 1]] for rows, ends in parts] for i in range(count))
        return np.concatenate(list(map(self.on_rows, each)), axis=-1)

    def on_rows(self, tables: list[Array]) -> Floats:
        """On the resamples that a table of indices for each sample lists."""
        columns = [
            _take(column, indices)
            for sample, indices in zip(self.data.samples, tables, strict=True)
            for column in sample.columns
        ]
        return self.function.on_stack(columns, self.estimate.shape)

    def of_each_resample(self, scheme: Scheme, first: int, count: int) -> Iterator["BoundFunction"]:
        """Takes the resamples as data in their turn."""
        if self.data.has_clusters:
            draws = scheme.draws(self.data, first, count)
            batch = self.data.rows_for_kernels(draws.scheme)
            for number in range(draws.first, draws.first + count):
                drawn = _core.draw_uneven_rows(batch, seed=draws.seed, first=number, count=1)
                data = of_drawn_clusters(self.data, [rows for rows, _ in drawn])
                yield BoundFunction(self.function, data, self.batch)
            return
        for tables in self.draw(scheme, first, count, self._batches(0, count)):
            for rows in zip(*tables, strict=True):
                samples = (
                    replace(sample, columns=tuple(_take(column, row) for column in sample.columns))
                    for sample, row in zip(self.data.samples, rows, strict=True)
                )
                yield BoundFunction(
                    self.function, replace(self.data, samples=tuple(samples)), self.batch
                )

    @functools.cached_property
    def _units(self) -> tuple[list[int], list[Array], Array]:
        groups, of_row, labels = _core.units(self.data.rows_for_kernels())
        pairs = zip(self.data.samples, of_row, strict=False)
        return groups, [sample.strata.restore(units) for sample, units in pairs], labels

    @property
    def n_units(self) -> tuple[int, ...]:
        """What the jackknife leaves out: the rows of each sample, or all clusters or blocks."""
        return (sum(self._units[0]),) if self.data.is_dependent else self.data.sizes

    def by_label(self, left_out: Floats) -> Floats:
        """With the value of each cluster at its number."""
        if not self.data.has_clusters:
            return left_out
        labels = self._units[2]
        placed = np.full((*self.estimate.shape, int(labels.max()) + 1), np.nan)
        placed[..., labels] = left_out
        return placed

    def left_out(self, report: Report = ignore) -> Floats:
        """Stratum by stratum within each sample."""
        values, done = np.empty((*self.estimate.shape, sum(self.n_units))), 0
        for number, size in enumerate(self.n_units):
            for part in self._stacks_without(number, 0, size):
                values[..., done : done + part.shape[-1]] = part
                done += part.shape[-1]
                report(done)
        return values

    def without_each(self, number: int, begin: int, end: int) -> Floats:
        """The part of `left_out` for a range of one sample's observations."""
        return np.concatenate(list(self._stacks_without(number, begin, end)), axis=-1)

    def _stacks_without(self, number: int, begin: int, end: int) -> Iterator[Floats]:
        if self.data.is_dependent:
            for unit in range(begin, end):
                yield self.on_rows(
                    [np.flatnonzero(units != unit)[None] for units in self._units[1]]
                )
            return
        sample = self.data.samples[number]
        positions = sample.strata.arrange(np.arange(sample.size))
        for low, high in self._batches(begin, end):
            columns = [
                _without(column, positions[low:high])
                if other is sample
                else np.repeat(column[..., None, :], high - low, axis=-2)
                for other in self.data.samples
                for column in other.columns
            ]
            yield self.function.on_stack(columns, self.estimate.shape)

    def summarize(self, left_out: Floats) -> Records:
        sizes = [size for sample in self.data.samples for size in sample.strata.sizes]
        sizes = self._units[0] if self.data.is_dependent else sizes
        rows = left_out.reshape(-1, left_out.shape[-1])
        return _core.summarize_jackknife(rows, self.estimate, sizes).reshape(self.estimate.shape)

    def _batches(self, begin: int, end: int) -> Iterator[tuple[int, int]]:
        return ((low, min(low + self.batch, end)) for low in range(begin, end, self.batch))

    def draw(
        self, scheme: Scheme, first: int, count: int, ranges: Iterable[tuple[int, int]]
    ) -> Iterator[list[Array]]:
        """Indices into each sample, for each range within the `count` replicates.

        R's generator advances at once, on this thread, whichever thread reads the tables.
        """
        data, kernel, seed, first = scheme.draws(self.data, first, count)
        strata = [sample.strata for sample in data.samples]
        batch = data.rows_for_kernels(kernel)

        def tables(begin: int, end: int) -> list[Array]:
            drawn = _core.draw_rows(batch, seed=seed, first=first + begin, count=end - begin)
            # The kernels number rows stratum by stratum.
            pairs = zip(strata, drawn, strict=True)
            return [r if s.order is None else s.restore(s.order[r]) for s, r in pairs]

        return (tables(begin, end) for begin, end in ranges)


def _take(column: Array, indices: Integers) -> Array:
    # `take` is the faster for one series, and indexing for many.
    return column.take(indices) if column.ndim == 1 else column[..., indices]


def _without(column: Array, positions: Integers) -> Array:
    stack = np.repeat(column[..., None, 1:], len(positions), axis=-2)
    for row, position in enumerate(positions.tolist()):
        stack[..., row, :position] = column[..., :position]
    return stack
