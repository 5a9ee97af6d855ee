"""Raw values or frequency tables, reduced to their distinct values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import real_array
from bootjack._engine.data.counts import counts_by_sample, whole_counts
from bootjack._engine.data.inputs import NAN_POLICIES, check_finite
from bootjack._engine.data.samples import Data, Sample
from bootjack._engine.data.strata import Strata
from bootjack._engine.runtime import options
from bootjack._engine.types import Array, Floats, Integers


@dataclass(frozen=True)
class Table:
    """Distinct values in rising order, each with a positive count."""

    values: Floats
    counts: Integers

    @classmethod
    def of(cls, values: Floats, counts: Integers | None) -> "Table":
        if counts is None:
            return cls(*np.unique(values, return_counts=True))
        distinct, codes = np.unique(values, return_inverse=True)
        return cls(distinct, np.bincount(codes, counts).astype(np.int64))

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    def counts_at(self, values: Floats) -> Integers:
        """The counts on a finer grid of values."""
        counts = np.zeros(len(values), np.int64)
        counts[np.searchsorted(values, self.values)] = self.counts
        return counts


@dataclass(frozen=True)
class Groups:
    """The complete observations of each group. Paired groups have matching rows."""

    values: list[Floats]
    counts: list[Integers | None]
    tables: list[Table]
    n_missing: list[int]
    n_omitted: int
    is_spoilt: Array  # whether a missing value was to propagate to the group's results

    def as_data(self, paired: bool) -> Data:
        parts: Any = [((table.values,), table.counts) for table in self.tables]
        if paired:
            parts = [(tuple(self.values), self.counts[0])]
        elif all(counts is None for counts in self.counts):
            parts = [((values,), None) for values in self.values]
        samples = (Sample(c, Strata([0, len(c[0])]), copies=copies) for c, copies in parts)
        return Data(tuple(samples), tuple(sample_names(len(self.tables))), omit=True)


def sample_names(count: int) -> list[str]:
    return ["`x`", "`y`", *(f"sample {i + 1}" for i in range(2, count))]


def check_labels(samples: Sequence[Any], counts: Any, paired: bool, axis: int = 0) -> None:
    named = dict(zip(sample_names(len(samples)), samples, strict=True))
    if paired:
        warn_if_misaligned(named | {"`counts`": counts}, axis=axis)
    elif isinstance(counts, list | tuple):
        each = zip(named, counts, strict=False)
        warn_if_misaligned(*({n: named[n], "its `counts`": c} for n, c in each), axis=axis)
    warn_if_misaligned({n: a for n, a in named.items() if hasattr(a, "columns")}, axis=axis + 1)


def read_groups(
    samples: Sequence[Any], counts: Any, nan_policy: str, paired: bool = False
) -> Groups:
    policy = options.choice("nan_policy", nan_policy, NAN_POLICIES)
    names = sample_names(len(samples))
    columns = [_column(name, sample, policy) for name, sample in zip(names, samples, strict=True)]
    if paired and len({len(column) for column in columns}) > 1:
        lengths = ", ".join(str(len(column)) for column in columns)
        raise ValueError(f"paired samples must have the same length; got {lengths}")
    weights = _counts(counts, names, columns, paired)
    missing = [np.isnan(column) for column in columns]
    if paired:
        missing = [np.logical_or.reduce(missing)] * len(columns)
    lost = [
        int(m.sum() if w is None else w[m].sum()) for m, w in zip(missing, weights, strict=True)
    ]
    for i, weight in enumerate(weights):
        kept = ~missing[i] if weight is None else ~missing[i] & (weight > 0)
        columns[i], weights[i] = columns[i][kept], None if weight is None else weight[kept]
    tables = list(map(Table.of, columns, weights))
    for name, table in zip(names, tables, strict=True):
        if table.size < 2:
            raise ValueError(f"{name} must contain two or more observations; found {table.size}")
    if policy == "propagate":
        return Groups(columns, weights, tables, lost, 0, np.array(lost) > 0)
    n_omitted = lost[0] if paired else sum(lost)
    return Groups(columns, weights, tables, lost, n_omitted, np.zeros(len(tables), bool))


def _column(name: str, sample: object, policy: str) -> Floats:
    array = real_array(name, sample).astype(np.float64, copy=False)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional; got shape {array.shape}")
    check_finite(name, array, policy)
    return array


def _counts(
    counts: Any, names: list[str], columns: list[Array], paired: bool
) -> list[Integers | None]:
    if counts is None:
        return [None] * len(columns)
    if paired:
        return [whole_counts("with paired=True, `counts`", counts, len(columns[0]))] * len(columns)
    return [
        None if item is None else whole_counts(f"the `counts` of {name}", item, len(column))
        for name, column, item in zip(
            names, columns, counts_by_sample(counts, len(columns)), strict=True
        )
    ]
