"""A table of censored cases: its times, indicators and strata."""

import functools
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from bootjack._engine.data.arrays import finite_vector
from bootjack._engine.data.strata import Strata
from bootjack._engine.runtime import options
from bootjack._engine.types import Array, Floats
from bootjack.r._arguments import r_strata
from bootjack.r._resampling.blocks import rows_of


@dataclass(frozen=True)
class Cases:
    table: Any
    columns: tuple[int, int]  # of the times and the censoring indicators

    @classmethod
    def of(cls, table: Any, index: Any) -> Self:
        if len(table.shape) != 2 or table.shape[1] < 2:
            raise ValueError(
                "`data` must be a matrix or data frame with columns of times and of censoring "
                f"indicators; got shape {table.shape}"
            )
        if np.ndim(index) != 1 or len(index) != 2:
            raise ValueError(f"`index` must give two columns, times and indicators; got {index!r}")
        titles = list(getattr(table, "columns", ()))

        def position(column: Any) -> int:
            if isinstance(column, str) and column in titles:
                return titles.index(column)
            if isinstance(column, str) or options.integer("index", column, 0) >= table.shape[1]:
                raise ValueError(f"`data` has no column {column!r}; `index` counts from 0")
            return int(column)

        time, indicator = map(position, index)
        if time == indicator:
            raise ValueError("`index` must give two different columns")
        return cls(table, (time, indicator))

    def times(self) -> Floats:
        return finite_vector("the column of times", self._column(0))

    def failed(self, only_0_or_1: bool) -> Array:
        indicators = finite_vector("the column of censoring indicators", self._column(1))
        if only_0_or_1 and not np.isin(indicators, (0, 1)).all():
            raise ValueError(
                "the censoring indicators must be 1 for a failure and 0 for a censored time; got "
                f"{indicators[~np.isin(indicators, (0, 1))][0]:g}. Check `index`, which counts "
                "from 0"
            )
        return np.asarray(indicators == 1)

    def narrowed(self) -> "Cases":
        """Only the two columns."""
        return Cases(self._by_position()[:, list(self.columns)], (0, 1))

    def with_outcomes(self, rows: Array, times: Floats, failed: Array) -> Any:
        """The table's `rows`, with other times and indicators."""
        table, indicators = rows_of(self.table, rows), failed.astype(self._indicator_type)
        if isinstance(table, np.ndarray):
            table = table.astype(np.promote_types(table.dtype, np.float64), copy=False)
        for column, values in zip(self.columns, (times, indicators), strict=True):
            if isinstance(table, np.ndarray):
                table[:, column] = values
            elif hasattr(table, "iloc"):
                table.isetitem(column, values)
            else:
                table = table.with_columns(**{table.columns[column]: values})
        return table

    @functools.cached_property
    def _indicator_type(self) -> Any:
        found = np.asarray(self._column(1)).dtype
        return found if found.kind in "biuf" else np.int64

    def _by_position(self) -> Any:
        return getattr(self.table, "iloc", self.table)

    def _column(self, which: int) -> Any:
        return self._by_position()[:, self.columns[which]]


@dataclass(frozen=True)
class LabelledStrata:
    labels: Any  # for each case, or None
    groups: Strata

    def names(self) -> list[Any]:
        """A label for each stratum. A lone stratum without one has R's 1."""
        if self.labels is None:
            return [1]
        return list(np.asarray(self.labels)[[rows[0] for rows in self.groups.members()]].tolist())


def split_strata(strata: Any, size: int) -> tuple[LabelledStrata, LabelledStrata]:
    """Those of the failure times, and those of the censoring times."""
    columns = [strata, None]
    if strata is not None and np.ndim(strata) == 2:
        if np.shape(strata) != (size, 2):
            raise ValueError(
                f"`strata` must be a vector, or have {size} rows and two columns; got shape "
                f"{np.shape(strata)}"
            )
        table = strata if hasattr(strata, "shape") else np.array(strata, object)
        columns = [getattr(table, "iloc", table)[:, j] for j in range(2)]
    first, second = (LabelledStrata(labels, r_strata(labels, size)) for labels in columns)
    return first, second
