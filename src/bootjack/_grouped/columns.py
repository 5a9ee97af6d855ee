"""A frame's columns, checked once and laid out group by group."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Ragged
from bootjack._engine.data.values import read_values
from bootjack._engine.types import Array, Integers
from bootjack._grouped.call import LABELS, MATRICES, SAMPLES, Call, listed
from bootjack._grouped.frames import PandasFrame, PolarsFrame, Split


class _Rows(NamedTuple):
    rows: Integers
    offsets: Integers


def _totals(counts: Ragged) -> Array:
    through: Array = np.r_[0, np.nancumsum(counts.values)]
    return np.diff(through[counts.offsets])


class GroupedColumns:
    """`arguments` has a `Ragged`, or a list of them, for each keyword that names columns."""

    def __init__(self, table: PandasFrame | PolarsFrame, split: Split, call: Call) -> None:
        self._table, self._call = table, call
        parts = [self._level(split, level) for level in call.compare[1:]]
        self._parts = parts or [_Rows(split.rows, split.offsets)]
        self._is_used = np.zeros(len(split.rows), bool)  # among the compared levels
        for part in parts:
            self._is_used[part.rows] = True
        self.has_infinities = False
        self.arguments = {key: self._argument(key, names) for key, names in call.columns.items()}

    def of_group(self, group: int) -> dict[str, Any]:
        def cut(one: Ragged) -> Array:
            return one.values[one.offsets[group] : one.offsets[group + 1]]

        return {
            key: cut(value) if isinstance(value, Ragged) else list(map(cut, value))
            for key, value in self.arguments.items()
        }

    def of_groups(self, groups: Integers) -> dict[str, Any]:
        """They must be in order."""
        if len(groups) == len(self._parts[0].offsets) - 1:
            return self.arguments
        return {
            key: value.only(groups)
            if isinstance(value, Ragged)
            else [v.only(groups) for v in value]
            for key, value in self.arguments.items()
        }

    def n_observations(self) -> Integers:
        """In each group, before any is omitted. A pair, or a curve, counts once."""
        rows = np.sum([np.diff(part.offsets) for part in self._parts], axis=0)
        columns = self._call.columns
        samples = sum(len(listed(columns[key])) for key in SAMPLES if key in columns)
        samples += sum(key in columns for key in MATRICES)
        if "counts" in self.arguments:
            totals = [_totals(counts) for counts in listed(self.arguments["counts"])]
            return np.asarray(np.sum(totals, axis=0), np.int64)
        return np.asarray(rows * (1 if self._call.has_paired_rows else max(samples, 1)))

    def _level(self, split: Split, level: object) -> _Rows:
        is_chosen = self._table.equals(self._call.compare[0], level)[split.rows]
        return _Rows(split.rows[is_chosen], np.r_[0, np.cumsum(is_chosen)][split.offsets])

    def _argument(self, keyword: str, names: Any) -> Any:
        columns = [self._column(keyword, name) for name in listed(names)]
        if keyword in MATRICES:
            columns = [np.column_stack(columns)]
        ragged = [self._laid_out(column, part) for column in columns for part in self._parts]
        return ragged[0] if len(ragged) == 1 else ragged

    def _laid_out(self, column: Array, part: _Rows) -> Ragged:
        if column.dtype == np.float64 and column.ndim == 1:
            return Ragged(_core.take_rows(column, part.rows, self._call.workers), part.offsets)
        return Ragged(column[part.rows], part.offsets)

    def _column(self, keyword: str, name: Hashable) -> Array:
        if keyword in LABELS:
            return self._table.labels(name)
        column, what = self._table.frame[name], f"column {name!r}"
        any_kind = self._call.takes_any_values and keyword not in ("weights", "counts")
        values, _, unfit = read_values(what, column, "propagate", any_kind=True)
        used = values
        if self._call.compare:
            used = values.copy()
            used[~self._is_used] = np.zeros((), values.dtype)
        if unfit and values.dtype.kind != "f" and not any_kind:
            raise unfit.error(unfit.reason)
        unfit = read_values(what, used, self._call.nan_policy, any_kind=any_kind).unfit
        self.has_infinities |= unfit is not None and values.dtype.kind == "f"
        if keyword == "weights" and (used < 0).any():
            raise ValueError(f"{what} has a negative weight at position {np.argmax(used < 0)}")
        return values
