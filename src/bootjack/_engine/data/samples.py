"""The samples of a call, with observations along the last axis."""

import functools
import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.data.strata import Strata
from bootjack._engine.data.values import Unfit
from bootjack._engine.types import Array, Floats, Integers, Records

INDEPENDENT = _core.Independent()
_CLUSTERED = _core.Clustered()
_BLOCKS = {name: _core.Blocks(kind) for name, kind in _core.BlockKind.__members__.items()}
# Shorter series cannot show serial correlation plainly.
_SHORTEST_SCREENED = 50


class Ragged(NamedTuple):
    """Series of different lengths, end to end. The batched methods take it in place of an array."""

    values: Array
    offsets: Integers  # where each series starts, and the last ends

    def totals(self) -> Array:
        """Of each series, for whole numbers."""
        return np.diff(np.append(0, np.cumsum(self.values))[self.offsets])

    def only(self, series: Integers) -> "Ragged":
        lengths = np.diff(self.offsets)[series]
        offsets = np.append(0, np.cumsum(lengths))
        rows = np.arange(offsets[-1]) + np.repeat(self.offsets[series] - offsets[:-1], lengths)
        return Ragged(self.values[rows], offsets)


def flat(given: Any) -> Any:
    """Labels or counts as a vector, if they are ragged; likewise each of a list."""
    if type(given) is list and any(isinstance(item, Ragged) for item in given[:1]):
        return list(map(flat, given))
    return given.values if isinstance(given, Ragged) else given


class Blocking(NamedTuple):
    """The blocks of one sample. The arrays have an element for each series."""

    kind: str
    lengths: Floats
    correlation: Floats  # at lag one
    suited: Floats  # the mean length of stationary blocks that would be chosen
    sd: Floats
    is_chosen: bool

    def series(self, index: tuple[int, ...]) -> "Blocking":
        where: Any = (*index, ...)
        return Blocking._make(
            part[where] if isinstance(part, np.ndarray) else part for part in self
        )


@dataclass(frozen=True)
class Sample:
    """Columns that are resampled with the same indices."""

    columns: tuple[Array, ...]
    strata: Strata
    missing: Array | None = None  # where any column lacks a value; None if nowhere
    clusters: Array | None = None  # a number for each row, which means the same in all samples
    blocks: Blocking | None = None
    copies: Integers | None = None  # in a frequency table, the observations in each row; none is 0

    @property
    def size(self) -> int:
        """The rows of the longest series."""
        return self.strata.bounds[-1]

    @property
    def n_observations(self) -> int:
        return self.size if self.copies is None else int(self.copies.sum())

    @property
    def batch_shape(self) -> tuple[int, ...]:
        return self.columns[0].shape[:-1]

    @property
    def n_strata(self) -> Any:
        """In each series, before any value is omitted."""
        return len(self.strata.bounds) - 1

    def over_strata(self, values: Array) -> Array:
        """Each series' total, from a number for each stratum."""
        return np.asarray(values.sum(axis=-1))

    def lengths(self) -> Integers:
        return np.full(self.batch_shape, self.n_observations)

    def count_missing(self) -> Integers:
        if self.missing is None:
            return np.zeros(self.batch_shape, np.int64)
        return np.asarray(self.counted(self.missing).sum(axis=-1))

    def counted(self, values: Array) -> Array:
        """Each row's value, times its observations."""
        return values if self.copies is None else values * self.copies

    def degrees_of_freedom(self, omit: bool) -> Integers:
        if not omit or self.missing is None:
            return np.full(self.batch_shape, self.n_observations - (len(self.strata.bounds) - 1))
        return self.over_strata(np.maximum(self.stratum_sizes(omit) - 1, 0))

    def stratum_sizes(self, omit: bool) -> Integers:
        """Along the last axis. They differ between series only where values are omitted."""
        missing = self.missing if omit else None
        if missing is None and self.copies is None:
            return np.diff(self.strata.bounds)
        is_kept = np.ones(self.strata.bounds[-1], bool) if missing is None else ~missing
        kept = self.strata.arrange(self.counted(is_kept))
        return np.asarray(np.add.reduceat(kept, self.strata.bounds[:-1], axis=-1, dtype=np.int64))

    def series(self, index: tuple[int, ...]) -> "Sample":
        return self._part(index, index, self.strata, slice(None))

    def unstratified(self) -> "Sample":
        return replace(self, strata=Strata([0, self.size]))

    def complete(self) -> "Sample":
        """One series without its missing values."""
        if self.missing is None:
            return self
        kept = ~self.missing
        columns = tuple(column[kept] for column in self.columns)
        clusters, copies = (None if a is None else a[kept] for a in (self.clusters, self.copies))
        return Sample(columns, self.strata.subset(kept), None, clusters, self.blocks, copies)

    def repeated(self, times: Integers) -> "Sample":
        """With each row that many times, and no table. It must have no clusters or blocks."""
        columns = tuple(np.repeat(column, times, axis=-1) for column in self.columns)
        missing = None if self.missing is None else np.repeat(self.missing, times, axis=-1)
        strata = Strata([0, columns[0].shape[-1]])
        if self.strata.order is not None:
            strata = Strata.from_codes(np.repeat(self.strata.codes(), times))
        return Sample(columns, strata, missing if np.any(missing) else None)

    def for_kernels(self) -> tuple[list[Floats], Any]:
        arranged = (np.asarray(self.strata.arrange(column), np.float64) for column in self.columns)
        return [column.reshape(-1, self.size) for column in arranged], self.strata.bounds

    def _part(self, index: tuple[int, ...], where: Any, strata: Strata, rows: slice) -> "Sample":
        missing = None if self.missing is None else self.missing[where]
        columns = tuple(column[where] for column in self.columns)
        clusters, copies = (None if a is None else a[rows] for a in (self.clusters, self.copies))
        blocks = self.blocks and self.blocks.series(index)
        missing = missing if np.any(missing) else None
        return Sample(columns, strata, missing, clusters, blocks, copies)


@dataclass(frozen=True, kw_only=True)
class RaggedSample(Sample):
    """Its series lie end to end, and so do their strata, clusters and copies."""

    offsets: Integers

    @property
    def size(self) -> int:
        return int(np.diff(self.offsets).max(initial=1))

    @property
    def n_observations(self) -> int:
        return int(self.lengths().max(initial=1))

    @property
    def batch_shape(self) -> tuple[int, ...]:
        return (len(self.offsets) - 1,)

    @property
    def n_strata(self) -> Any:
        if self.strata.order is None:
            return 1
        return np.diff(np.searchsorted(self.strata.bounds, self.offsets))

    def over_strata(self, values: Array) -> Array:
        series = np.repeat(np.arange(len(self.offsets) - 1), self.n_strata)
        return np.bincount(series, values, len(self.offsets) - 1)

    def lengths(self) -> Integers:
        if self.copies is None:
            return np.diff(self.offsets)
        return Ragged(self.copies, self.offsets).totals()

    def count_missing(self) -> Integers:
        if self.missing is None:
            return super().count_missing()
        if self.copies is None:
            return np.diff(np.searchsorted(np.flatnonzero(self.missing), self.offsets))
        return Ragged(self.counted(self.missing), self.offsets).totals()

    def degrees_of_freedom(self, omit: bool) -> Integers:
        if self.strata.order is None:
            return np.maximum(self.lengths() - omit * self.count_missing() - 1, 0)
        return self.over_strata(np.maximum(self.stratum_sizes(omit) - 1, 0)).astype(np.int64)

    def series(self, index: tuple[int, ...]) -> Sample:
        begin, end = self.offsets[index[0] : index[0] + 2].tolist()
        rows = slice(begin, end)
        return self._part(index, rows, self.strata.between(begin, end), rows)

    def repeated(self, times: Integers) -> "Sample":
        whole, offsets = super().repeated(times), np.append(0, np.cumsum(times))[self.offsets]
        strata = whole.strata
        if self.strata.order is not None and strata.order is None:  # one is left
            strata = Strata(strata.bounds, np.arange(offsets[-1]))
        return RaggedSample(whole.columns, strata, whole.missing, offsets=offsets)

    def for_kernels(self) -> tuple[list[Floats], Any]:
        arranged = (np.asarray(self.strata.arrange(column), np.float64) for column in self.columns)
        return [column[None] for column in arranged], self.offsets


@dataclass(frozen=True)
class Data:
    samples: tuple[Sample, ...]
    names: tuple[str, ...]  # of the columns, for messages
    omit: bool
    unfit: Unfit | None = None  # None if the kernels can take these data
    titles: tuple[object, ...] = ()  # the names that the columns came with, as series
    is_partial: bool = False  # whether the rows are one chunk of a longer series
    is_tallied: bool = False  # whether they came with counts, so that their order means nothing

    def require_fit(self) -> None:
        if self.unfit:
            raise self.unfit.error(
                f"{self.unfit.reason}. A compiled statistic needs finite real numbers, but a "
                "Python function takes any values."
            )

    @property
    def batch_shape(self) -> tuple[int, ...]:
        return self.samples[0].batch_shape

    @property
    def n_series(self) -> int:
        return math.prod(self.batch_shape)

    @property
    def is_ragged(self) -> bool:
        return isinstance(self.samples[0], RaggedSample)

    @property
    def is_table(self) -> bool:
        return self.samples[0].copies is not None

    @property
    def sizes(self) -> tuple[int, ...]:
        """In rows."""
        return tuple([sample.size for sample in self.samples])

    @property
    def sizes_used(self) -> tuple[int, ...]:
        """Less what is omitted; but in a batch, where series may differ, the full sizes."""
        if self.batch_shape or not self.has_missing:
            return tuple([sample.n_observations for sample in self.samples])
        return tuple(map(int, self.counts()))

    @property
    def columns(self) -> list[Array]:
        return [column for sample in self.samples for column in sample.columns]

    @property
    def has_missing(self) -> bool:
        return any(sample.missing is not None for sample in self.samples)

    @property
    def has_uneven_series(self) -> bool:
        return self.is_ragged or (self.omit and self.has_missing)

    @property
    def has_clusters(self) -> bool:
        return self.samples[0].clusters is not None

    @property
    def blockings(self) -> list[Blocking]:
        return [sample.blocks for sample in self.samples if sample.blocks]

    @property
    def is_dependent(self) -> bool:
        return self.samples[0].clusters is not None or self.samples[0].blocks is not None

    @property
    def scheme(self) -> _core.Scheme:
        if blocks := self.samples[0].blocks:
            return _BLOCKS[blocks.kind]
        return _CLUSTERED if self.has_clusters else INDEPENDENT

    @functools.cached_property
    def cluster_sizes(self) -> Records:
        """`ClusterSizes` in csrc/dependence/cluster_sizes.hpp, for each series."""
        if not self.has_uneven_series:
            return np.broadcast_to(
                _core.cluster_sizes(self.rows_for_kernels())[0], self.batch_shape
            )
        samples = []
        for sample in self.samples:
            is_gap = sample.missing if self.omit and sample.missing is not None else False
            gaps = np.broadcast_to(np.where(is_gap, np.nan, 0), sample.columns[0].shape)
            samples.append(replace(sample, columns=(gaps,)))
        batch = replace(self, samples=tuple(samples), unfit=None).for_kernels()
        return _core.cluster_sizes(batch).reshape(self.batch_shape)

    def weighted_cluster_sizes(self) -> Records:
        return _core.cluster_sizes(self.for_kernels(), True).reshape(self.batch_shape)

    @functools.cached_property
    def looks_serial(self) -> Any:
        """Whether the order of each series' rows plainly shows serial correlation."""
        if self.unfit or self.is_tallied or max(self.sizes) < _SHORTEST_SCREENED:
            return False
        found = _core.looks_serial(self.for_kernels())
        return found.reshape(self.batch_shape) if np.count_nonzero(found) else False

    def series(self, index: tuple[int, ...]) -> "Data | None":
        """One series, without what is to be omitted; or None if too little is left."""
        samples = [sample.series(index) for sample in self.samples]
        samples = [sample.complete() if self.omit else sample for sample in samples]
        if any(s.n_observations < 2 or (s.blocks and s.size <= s.blocks.lengths) for s in samples):
            return None
        if self.has_clusters and self.cluster_sizes["status"][index]:
            return None
        return replace(self, samples=tuple(samples))

    def copy(self) -> "Data":
        """For work that may run after the caller has changed the arrays."""
        samples = (replace(s, columns=tuple(map(np.array, s.columns))) for s in self.samples)
        return replace(self, samples=tuple(samples))

    def counts(self) -> list[Integers]:
        """For each sample, how many observations each series uses."""
        return [sample.lengths() - self.omit * sample.count_missing() for sample in self.samples]

    def n_omitted(self) -> Integers:
        if not (self.omit and self.has_missing):
            return np.zeros(self.batch_shape, np.int64)
        return np.asarray(sum(sample.count_missing() for sample in self.samples))

    def degrees_of_freedom(self) -> Integers:
        """The observations, clusters or whole blocks that are used, less one for each stratum."""
        if self.has_clusters:
            return np.asarray(self.cluster_sizes["count"] - self.cluster_sizes["parts"])
        if self.samples[0].blocks:
            pairs = zip(self.counts(), self.blockings, strict=True)
            return np.asarray(sum(np.maximum(n // b.lengths - 1, 0) for n, b in pairs), np.int64)
        total = self.samples[0].degrees_of_freedom(self.omit)
        for sample in self.samples[1:]:
            total += sample.degrees_of_freedom(self.omit)
        return total

    def for_kernels(self, workers: int = 1, scheme: _core.Scheme | None = None) -> _core.Batch:
        self.require_fit()
        samples = [sample.for_kernels() for sample in self.samples]
        strata = []
        if self.is_ragged and any(sample.strata.order is not None for sample in self.samples):
            strata = [sample.strata.bounds for sample in self.samples]
        if not self.is_dependent:
            copies = [s.strata.arrange(s.copies) for s in self.samples if s.copies is not None]
            return _core.Batch(
                samples,
                scheme or INDEPENDENT,
                omit_missing=self.omit,
                workers=workers,
                copies=copies,
                ragged_strata=strata,
            )
        return _core.Batch(
            samples,
            scheme or self.scheme,
            omit_missing=self.omit,
            workers=workers,
            labels=self._labels(scheme),
            block_lengths=[blocking.lengths for blocking in self.blockings],
            ragged_strata=strata,
        )

    def rows_for_kernels(self, scheme: _core.Scheme | None = None) -> _core.Batch:
        """Without values, for drawing the rows that all series share."""
        return _core.Batch(
            [((), sample.strata.bounds) for sample in self.samples],
            scheme or self.scheme,
            labels=self._labels(scheme),
            block_lengths=[np.array([b.lengths.max(initial=1)]) for b in self.blockings],
        )

    def _labels(self, scheme: _core.Scheme | None) -> list[Array]:
        if scheme not in (None, _CLUSTERED):
            return []
        return [s.strata.arrange(s.clusters) for s in self.samples if s.clusters is not None]
