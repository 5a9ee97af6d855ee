"""The little that `grouped` needs from a pandas or a Polars frame."""

import datetime
import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from bootjack import _core
from bootjack._engine.data.arrays import computed, title_of
from bootjack._engine.data.strata import is_missing_label
from bootjack._engine.runtime.imports import if_imported
from bootjack._engine.types import Array, Integers


class Split(NamedTuple):
    """The groups in order of their keys, with missing keys last. Rows keep their order."""

    keys: Any  # a frame with a row for each group
    rows: Integers
    offsets: Integers  # into `rows`


class PandasFrame:
    """Dask's frames have the same methods for making keys."""

    def __init__(self, frame: Any) -> None:
        self.frame = frame

    def other_names(self) -> list[Hashable]:
        """Those of the index's levels."""
        frame = self.frame._meta if is_lazy(self.frame) else self.frame
        return [name for name in frame.index.names if name is not None]

    def labels_of(self, key: Any) -> Any:
        """A label for each row, unless the key is a name to look for among the columns."""
        if _is_vector(key):
            return key
        if key in list(self.frame.columns) or key not in self.other_names():
            return None
        if is_lazy(self.frame):
            return self.frame.map_partitions(_level, key, meta=_level(self.frame._meta, key))
        return _level(self.frame, key)

    def with_column(self, name: str, labels: Any) -> tuple[Self, Hashable]:
        """The second is what the labels are called. A Series lines up by its index."""
        import pandas as pd

        title = title_of(labels)
        if is_lazy(self.frame):
            if not is_lazy(labels):
                raise TypeError(
                    "for a Dask frame, `by` takes names of columns or index levels, or Dask "
                    f"Series made from the frame; got {type(labels).__name__}"
                )
            labels = labels.to_series() if hasattr(labels, "to_series") else labels
        elif isinstance(labels := computed(labels), pd.Series):
            index = self.frame.index
            if not index.equals(labels.index) and not (
                labels.index.is_unique and index.isin(labels.index).all()
            ):
                raise ValueError(
                    "a Series in `by` must have one label for each entry of the frame's index; "
                    "to pair them by position, pass `.to_numpy()`"
                )
        else:
            _require_one_each(labels, len(self.frame))
            if not isinstance(labels, pd.Index | pd.api.extensions.ExtensionArray):
                labels = _exact(labels)
                labels = pd.array(labels) if labels.dtype == object else labels
        return type(self)(self.frame.assign(**{name: labels})), title

    def split(self, by: Sequence[Hashable], workers: int = 1) -> Split:
        keys = self.frame[list(by)]
        ordered = None
        if not by:
            ordered = _core.order_by_group(np.zeros(len(keys), np.int64), workers)
        elif len(by) == 1 and _is_plain_integer(keys.dtypes.iloc[0]):
            ordered = _core.order_by_group(keys.iloc[:, 0].to_numpy(), workers)
        elif len(by) == 1 and hasattr(keys.iloc[:, 0], "cat"):
            codes = keys.iloc[:, 0].cat.codes.to_numpy()
            if codes.min(initial=0) >= 0:  # a missing key is -1, but must come last
                ordered = _core.order_by_group(codes, workers)
        if ordered is None:
            groups = keys.reset_index(drop=True).groupby(list(by), dropna=False, observed=True)
            ordered = _core.order_by_group(groups.ngroup().to_numpy(), workers)
        assert ordered is not None
        rows, offsets = ordered
        return Split(keys.iloc[rows[offsets[:-1]]], rows, offsets)

    def equals(self, name: Hashable, value: object) -> Array:
        return np.asarray((self.frame[name] == value).fillna(False), bool)

    def labels(self, name: Hashable) -> Array:
        return _exact(self.frame[name])

    @staticmethod
    def renamed(frame: Any, titles: Mapping[Hashable, Hashable]) -> Any:
        return frame.rename(columns=titles)

    @staticmethod
    def build(keys: Any, groups: Integers, columns: Mapping[str, Array]) -> Any:
        import pandas as pd

        typed = {
            name: pd.Series(column, dtype=str if column.dtype == object else None, copy=False)
            for name, column in columns.items()
        }
        return pd.concat([keys.take(groups).reset_index(drop=True), pd.DataFrame(typed)], axis=1)


class PolarsFrame:
    def __init__(self, frame: Any) -> None:
        self.frame = frame.collect() if hasattr(frame, "collect") else frame

    def other_names(self) -> list[Hashable]:
        return []

    def labels_of(self, key: Any) -> Any:
        if isinstance(key, sys.modules["polars"].Expr):
            return self.frame.select(key).to_series()
        return key if _is_vector(key) else None

    def with_column(self, name: str, labels: Any) -> tuple[Self, Hashable]:
        import polars as pl

        title, labels = title_of(labels), computed(labels)
        _require_one_each(labels, len(self.frame))
        column = labels
        if not isinstance(labels, pl.Series):
            array = _exact(labels)
            is_listed = array.dtype == object
            column = pl.Series(
                [None if is_missing_label(x) else x for x in array] if is_listed else array
            )
        return type(self)(self.frame.with_columns(column.alias(name))), title and str(title)

    def split(self, by: Sequence[Hashable], workers: int = 1) -> Split:
        """Polars has threads of its own."""
        if not by or not len(self.frame):
            whole = np.arange(len(self.frame))
            return Split(self.frame.select(by), whole, np.unique([0, len(whole)]))
        numbered = self.frame.select(by).with_row_index("__row")
        groups = numbered.group_by(by).agg("__row").sort(by, nulls_last=True)
        offsets = np.r_[0, np.cumsum(groups["__row"].list.len().to_numpy(), dtype=np.int64)]
        rows = numbered.sort(by, nulls_last=True, maintain_order=True)["__row"].to_numpy()
        return Split(groups.select(by), rows.astype(np.int64), offsets)

    def equals(self, name: Hashable, value: object) -> Array:
        """Polars' own comparison would round a time to microseconds."""
        import polars as pl

        column = self.frame[name]
        if column.dtype not in (pl.Datetime, pl.Date, pl.Duration):
            return np.asarray(_exact(column) == value, bool)
        import pandas as pd

        times = pd.Series(column.to_numpy())
        if zone := getattr(column.dtype, "time_zone", None):
            times = times.dt.tz_localize("UTC").dt.tz_convert(zone)
        wanted: Any = pd.Timestamp(value) if type(value) is datetime.date else value
        return np.asarray(times == wanted, bool)

    def labels(self, name: Hashable) -> Array:
        return _exact(self.frame[name])

    @staticmethod
    def renamed(frame: Any, titles: Mapping[Hashable, Hashable]) -> Any:
        return frame.rename(dict(titles))

    @staticmethod
    def build(keys: Any, groups: Integers, columns: Mapping[str, Array]) -> Any:
        import polars as pl

        series = [
            pl.Series(name, c.tolist(), pl.String) if c.dtype == object else pl.Series(name, c)
            for name, c in columns.items()
        ]
        return keys[groups].with_columns(series) if keys.width else pl.DataFrame(series)


def is_lazy(frame: object) -> bool:
    dd = if_imported("dask.dataframe")
    return dd is not None and isinstance(frame, dd.DataFrame | dd.Series | dd.Index)


def _level(frame: Any, name: Hashable) -> Any:
    return frame.index.get_level_values(name).to_series(index=frame.index)


def _is_plain_integer(dtype: object) -> bool:
    return isinstance(dtype, np.dtype) and np.can_cast(dtype, np.int64)


def _is_vector(key: Any) -> bool:
    if hasattr(key, "shape") and not np.isscalar(key):
        return True
    if not isinstance(key, Hashable) or callable(key) or hasattr(key, "freq"):
        raise TypeError(
            "`by` takes names of columns or index levels, or a Series or array with a label for "
            f"each row; got {type(key).__name__}"
        )
    return False


def _require_one_each(labels: Any, count: int) -> None:
    if tuple(labels.shape) != (count,):
        raise ValueError(
            f"`by` must have a label for each of the {count:,} rows; got shape {labels.shape}"
        )


def _exact(column: Any) -> Array:
    """NumPy makes floats of integers among missing values, which merges those above 2**53."""
    if isinstance(column, np.ma.MaskedArray) and column.mask.any():
        return np.array(column.tolist(), object)
    array = np.asarray(column)
    is_rounded = array.dtype.kind == "f" and (np.abs(array) >= np.float64(2**53)).any()
    return (
        np.array(column.to_list(), object) if is_rounded and hasattr(column, "to_list") else array
    )


def wrap(frame: Any) -> PandasFrame | PolarsFrame:
    libraries = {kind.__module__.partition(".")[0] for kind in type(frame).__mro__}
    if libraries & {"pandas", "polars"} and hasattr(type(frame), "columns"):
        return PandasFrame(frame) if "pandas" in libraries else PolarsFrame(frame)
    raise TypeError(
        f"`frame` must be a pandas, Polars or Dask data frame; got {type(frame).__name__}"
    )
