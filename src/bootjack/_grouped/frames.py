"""The little that `grouped` needs from a pandas or a Polars frame."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.types import Array, Integers


class Split(NamedTuple):
    """The groups in order of their keys, with missing keys last. Rows keep their order."""

    keys: Any  # a frame with a row for each group
    rows: Integers
    offsets: Integers  # into `rows`


class PandasFrame:
    def __init__(self, frame: Any) -> None:
        self.frame = frame

    def split(self, by: Sequence[Hashable]) -> Split:
        codes = np.zeros(len(self.frame), np.int64)
        if by:
            keys = self.frame[list(by)].reset_index(drop=True)
            codes = keys.groupby(list(by), dropna=False, observed=True).ngroup().to_numpy()
        rows = _core.order_by_group(codes)
        sizes = np.bincount(codes)
        offsets = np.r_[0, np.cumsum(sizes[sizes > 0])]
        return Split(self.frame[list(by)].iloc[rows[offsets[:-1]]], rows, offsets)

    def equals(self, name: Hashable, value: object) -> Array:
        return np.asarray((self.frame[name] == value).fillna(False), bool)

    @staticmethod
    def build(keys: Any, groups: Integers, columns: Mapping[str, Array]) -> Any:
        table = keys.iloc[groups].reset_index(drop=True).assign(**columns)
        return table.astype({name: str for name, c in columns.items() if c.dtype == object})


class PolarsFrame:
    def __init__(self, frame: Any) -> None:
        self.frame = frame.collect() if hasattr(frame, "collect") else frame

    def split(self, by: Sequence[Hashable]) -> Split:
        if not by or not len(self.frame):
            whole = np.arange(len(self.frame))
            return Split(self.frame.select(by), whole, np.unique([0, len(whole)]))
        numbered = self.frame.select(by).with_row_index("__row")
        groups = numbered.group_by(by).agg("__row").sort(by, nulls_last=True)
        offsets = np.r_[0, np.cumsum(groups["__row"].list.len().to_numpy(), dtype=np.int64)]
        rows = numbered.sort(by, nulls_last=True, maintain_order=True)["__row"].to_numpy()
        return Split(groups.select(by), rows.astype(np.int64), offsets)

    def equals(self, name: Hashable, value: object) -> Array:
        return np.asarray(self.frame[name].to_numpy() == value, bool)

    @staticmethod
    def build(keys: Any, groups: Integers, columns: Mapping[str, Array]) -> Any:
        import polars as pl

        series = [
            pl.Series(name, c.tolist(), pl.String) if c.dtype == object else pl.Series(name, c)
            for name, c in columns.items()
        ]
        return keys[groups].with_columns(series) if keys.width else pl.DataFrame(series)


def wrap(frame: Any) -> PandasFrame | PolarsFrame:
    libraries = {kind.__module__.partition(".")[0] for kind in type(frame).__mro__}
    if libraries & {"pandas", "polars"} and hasattr(type(frame), "columns"):
        return PandasFrame(frame) if "pandas" in libraries else PolarsFrame(frame)
    raise TypeError(
        f"`frame` must be a pandas, Polars or Dask data frame; got {type(frame).__name__}"
    )
