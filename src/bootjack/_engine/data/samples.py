"""The samples of a call, with observations along the last axis."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.data.strata import Strata
from bootjack._engine.data.values import Unfit
from bootjack._engine.types import Array, Floats, Integers

INDEPENDENT = _core.Independent()


class Ragged(NamedTuple):
    """Series of different lengths, end to end. The batched methods take it in place of an array."""

    values: Array
    offsets: Integers  # where each series starts, and the last ends


@dataclass(frozen=True)
class Sample:
    """Columns that are resampled with the same indices."""

    columns: tuple[Array, ...]
    strata: Strata
    missing: Array | None = None  # where any column lacks a value; None if nowhere

    @property
    def size(self) -> int:
        """Of the longest series."""
        return self.strata.bounds[-1]

    @property
    def batch_shape(self) -> tuple[int, ...]:
        return self.columns[0].shape[:-1]

    def lengths(self) -> Integers:
        return np.full(self.batch_shape, self.size)

    def count_missing(self) -> Integers:
        if self.missing is None:
            return np.zeros(self.batch_shape, np.int64)
        return np.asarray(self.missing.sum(axis=-1))

    def degrees_of_freedom(self, omit: bool) -> Integers:
        if not omit or self.missing is None:
            return np.full(self.batch_shape, self.size - (len(self.strata.bounds) - 1))
        return np.asarray(np.maximum(self.stratum_sizes(omit) - 1, 0).sum(axis=-1))

    def stratum_sizes(self, omit: bool) -> Integers:
        """Along the last axis. They differ between series only where values are omitted."""
        if not omit or self.missing is None:
            return np.diff(self.strata.bounds)
        kept = self.strata.arrange(~self.missing)
        return np.asarray(np.add.reduceat(kept, self.strata.bounds[:-1], axis=-1, dtype=np.int64))

    def series(self, index: tuple[int, ...]) -> "Sample":
        return self._part(index, self.strata)

    def unstratified(self) -> "Sample":
        return replace(self, strata=Strata([0, self.size]))

    def complete(self) -> "Sample":
        """One series without its missing values."""
        if self.missing is None:
            return self
        kept = ~self.missing
        return Sample(tuple(column[kept] for column in self.columns), self.strata.subset(kept))

    def for_kernels(self) -> tuple[list[Floats], Any]:
        arranged = (np.asarray(self.strata.arrange(column), np.float64) for column in self.columns)
        return [column.reshape(-1, self.size) for column in arranged], self.strata.bounds

    def _part(self, where: Any, strata: Strata) -> "Sample":
        missing = None if self.missing is None else self.missing[where]
        columns = tuple(column[where] for column in self.columns)
        return Sample(columns, strata, missing if np.any(missing) else None)


@dataclass(frozen=True, kw_only=True)
class RaggedSample(Sample):
    offsets: Integers

    @property
    def batch_shape(self) -> tuple[int, ...]:
        return (len(self.offsets) - 1,)

    def lengths(self) -> Integers:
        return np.diff(self.offsets)

    def count_missing(self) -> Integers:
        if self.missing is None:
            return super().count_missing()
        return np.diff(np.searchsorted(np.flatnonzero(self.missing), self.offsets))

    def degrees_of_freedom(self, omit: bool) -> Integers:
        return np.maximum(self.lengths() - omit * self.count_missing() - 1, 0)

    def series(self, index: tuple[int, ...]) -> Sample:
        begin, end = self.offsets[index[0] : index[0] + 2].tolist()
        return self._part(slice(begin, end), Strata([0, end - begin]))

    def for_kernels(self) -> tuple[list[Floats], Any]:
        return [np.asarray(column, np.float64)[None] for column in self.columns], self.offsets


@dataclass(frozen=True)
class Data:
    samples: tuple[Sample, ...]
    names: tuple[str, ...]  # of the columns, for messages
    omit: bool
    unfit: Unfit | None = None  # None if the kernels can take these data
    titles: tuple[object, ...] = ()  # the names that the columns came with, as series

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
    def sizes(self) -> tuple[int, ...]:
        return tuple([sample.size for sample in self.samples])

    @property
    def sizes_used(self) -> tuple[int, ...]:
        """Less what is omitted; but in a batch, where series may differ, the full sizes."""
        if self.batch_shape or not self.has_missing:
            return self.sizes
        return tuple(map(int, self.counts()))

    @property
    def columns(self) -> list[Array]:
        return [column for sample in self.samples for column in sample.columns]

    @property
    def has_missing(self) -> bool:
        return any(sample.missing is not None for sample in self.samples)

    def series(self, index: tuple[int, ...]) -> "Data | None":
        """One series, without what is to be omitted; or None if too little is left."""
        samples = [sample.series(index) for sample in self.samples]
        samples = [sample.complete() if self.omit else sample for sample in samples]
        is_enough = all(sample.size > 1 for sample in samples)
        return replace(self, samples=tuple(samples)) if is_enough else None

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
        """The observations used, less one for each stratum."""
        total = self.samples[0].degrees_of_freedom(self.omit)
        for sample in self.samples[1:]:
            total += sample.degrees_of_freedom(self.omit)
        return total

    def for_kernels(self, workers: int = 1, scheme: _core.Scheme = INDEPENDENT) -> _core.Batch:
        self.require_fit()
        samples = [sample.for_kernels() for sample in self.samples]
        return _core.Batch(samples, scheme, omit_missing=self.omit, workers=workers)
