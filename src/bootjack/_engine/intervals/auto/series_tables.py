"""The series of a batch, gathered into dense arrays of one size for NumPy to work on."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bootjack._engine.data.samples import Data, RaggedSample, Sample
from bootjack._engine.types import Array, Floats, Integers

_VALUES_PER_BLOCK = 2**18


class SeriesTable(NamedTuple):
    """One sample of several series, a row for each, with its observations stratum by stratum."""

    columns: tuple[Floats, ...]
    bounds: Integers  # of the strata; without copies, there may be a row for each series
    copies: Integers | None = None  # in a frequency table, how often each value counts

    @property
    def has_strata(self) -> bool:
        return bool(self.bounds.shape[-1] > 2)

    @property
    def size(self) -> int:
        return int(self.bounds.flat[-1] if self.copies is None else self.copies.sum())

    @property
    def sizes(self) -> Integers:
        if self.copies is None:
            return np.diff(self.bounds)
        return np.add.reduceat(self.copies, self.bounds[:-1])

    def total(self, values: Array) -> Array:
        """Over the observations."""
        return np.asarray(self._counted(values).sum(axis=-1))

    def mean(self, values: Array) -> Floats:
        return np.asarray(self.total(values) / self.size)

    def sums(self, values: Array) -> Floats:
        """Over each stratum."""
        starts = self.bounds[..., :-1] + values.shape[-1] * np.arange(len(values))[:, None]
        sums = np.add.reduceat(self._counted(values).ravel(), starts.ravel(), dtype=np.float64)
        return np.reshape(sums, starts.shape)

    def deviations(self, values: Array) -> Floats:
        """From each stratum's mean."""
        means = self.sums(values) / self.sizes
        rows = np.broadcast_to(np.diff(self.bounds), means.shape)
        return np.asarray(values - np.repeat(means, rows.ravel()).reshape(values.shape))

    def sorted(self, values: Floats) -> tuple[Floats, Integers | None]:
        """Each series in order, with its own order of the copies."""
        if self.copies is None:
            return np.sort(values, axis=-1), None
        order = np.argsort(values, axis=-1)
        return np.take_along_axis(values, order, -1), self.copies[order]

    def _counted(self, values: Array) -> Array:
        return values if self.copies is None else values * self.copies


def series_tables(data: Data) -> Iterator[tuple[Integers, list[SeriesTable]]]:
    """The numbers of some series, and their samples without what is omitted.

    Series that can have no interval are passed over.
    """
    counts = np.array([np.ravel(count) for count in data.counts()])
    is_usable = (counts > 1).all(axis=0)
    keys = list(counts)
    for sample in data.samples:
        if sample.missing is not None and not data.omit:
            is_usable &= np.ravel(sample.count_missing()) == 0
        if isinstance(sample, RaggedSample) and sample.strata.order is not None:
            keys.append(sample.over_strata(sample.stratum_sizes(True) > 0).astype(np.int64))
        elif data.omit and sample.missing is not None and sample.strata.order is not None:
            keys += list(sample.stratum_sizes(True).reshape(data.n_series, -1).T)
    usable = np.flatnonzero(is_usable)
    kinds = np.array(keys)[:, usable]
    order = np.lexsort(kinds)
    changes = np.flatnonzero(np.diff(kinds[:, order]).any(axis=0)) + 1
    sources = [(_RaggedSource if data.is_ragged else _Source)(s) for s in data.samples]
    for alike in np.split(usable[order], changes) if len(usable) else ():
        rows = sum(data.sizes) if data.is_table else int(counts[:, alike[0]].sum())
        # Series that have or lose other rows of a frequency table have other copies.
        is_alone = data.is_table and (data.has_missing or data.is_ragged)
        step = 1 if is_alone else max(1, _VALUES_PER_BLOCK // rows)
        for series in np.split(alike, range(step, len(alike), step)):
            yield series, [source.table(series) for source in sources]


class _Source:
    def __init__(self, sample: Sample) -> None:
        self._sample, self._columns = sample, sample.for_kernels()[0]

    def table(self, series: Integers) -> SeriesTable:
        columns = [np.ascontiguousarray(column[series]) for column in self._columns]
        strata, copies = self._sample.strata, self._sample.copies
        bounds, copies = np.array(strata.bounds), None if copies is None else strata.arrange(copies)
        if self._sample.missing is not None:
            kept = ~np.logical_or.reduce([np.isnan(column) for column in columns])
            columns = [column[kept].reshape(len(series), -1) for column in columns]
            bounds = np.unique(np.r_[0, np.cumsum(kept[0])][bounds])
            copies = None if copies is None else copies[kept[0]]
        return SeriesTable(tuple(columns), bounds, copies)


class _RaggedSource(_Source):
    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        assert isinstance(sample, RaggedSample)
        strata, self._offsets = sample.strata, sample.offsets
        self._copies = None if sample.copies is None else strata.arrange(sample.copies)
        self._bounds = np.union1d(strata.bounds, self._offsets)
        if sample.missing is not None:
            kept = strata.arrange(~sample.missing)
            self._columns = [column[:, kept] for column in self._columns]
            self._copies = None if self._copies is None else self._copies[kept]
            moved = np.append(0, np.cumsum(kept))
            self._offsets, self._bounds = moved[self._offsets], np.unique(moved[self._bounds])

    def table(self, series: Integers) -> SeriesTable:
        starts, end = self._offsets[series, None], self._offsets[series[0] + 1]
        places, firsts = starts + np.arange(end - starts[0, 0]), self._bounds.searchsorted(starts)
        n_strata = self._bounds.searchsorted(end) - firsts[0, 0]
        bounds = self._bounds[firsts + np.arange(n_strata + 1)] - starts
        columns = tuple(column[0, places] for column in self._columns)
        if self._copies is None:
            return SeriesTable(columns, bounds)
        return SeriesTable(columns, bounds[0], self._copies[places[0]])
