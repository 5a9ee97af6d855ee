"""Columns of Dask frames as Dask vectors whose rows stay together."""

import itertools
import operator
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from bootjack._engine.data.alignment import share_labels_elsewhere
from bootjack._engine.types import Array


def as_vectors(arrays: Mapping[str, Any]) -> dict[str, Any]:
    """Of paired arrays, those that are columns.

    Dask plans each column that is converted alone afresh. After a sort, a merge or a shuffle, its
    rows then come in an order of their own. So columns that may be of one frame share a task.
    """
    groups: list[dict[str, Any]] = []
    for name, given in arrays.items():
        if not _is_column(given):
            continue
        group = next((g for g in groups if any(_are_related(given, c) for c in g.values())), None)
        if group is None:
            groups.append(group := {})
        group[name] = given
    return {name: vector for group in groups for name, vector in _together(group).items()}


def _is_column(given: Any) -> bool:
    return hasattr(given, "to_dask_array") and given.ndim == 1


def _are_related(a: Any, b: Any) -> bool:
    """Unrelated columns must stay apart: Dask merges the partitions of each source as it likes."""
    from dask.base import tokenize

    first, second = (
        {tokenize(step) for step in column.expr.walk() if not step.dependencies()}
        for column in (a, b)
    )
    return a.npartitions == b.npartitions and not first.isdisjoint(second)


def _together(columns: dict[str, Any]) -> dict[str, Any]:
    import dask.dataframe as dd

    types = {name: _numpy_type(column.dtype) for name, column in columns.items()}
    # A Dask array in name only: each block holds an array for each column.
    blocks = dd.map_partitions(
        _read,
        *(_as_series(column).clear_divisions() for column in columns.values()),
        types=types,
        meta=np.empty(0, object),
        enforce_metadata=False,
        align_dataframes=False,
    )
    return {
        name: blocks.map_blocks(operator.itemgetter(name), meta=np.empty(0, dtype))
        for name, dtype in types.items()
    }


def _as_series(column: Any) -> Any:
    return column.to_series() if hasattr(type(column), "to_series") else column


def _numpy_type(dtype: Any) -> np.dtype[Any]:
    """Integers must be of one type in every partition, whether or not it has missing values."""
    types = sys.modules["pandas"].api.types
    if isinstance(dtype, np.dtype):
        return dtype
    if (labels := getattr(dtype, "categories", None)) is not None:
        return np.dtype(np.float64 if labels.dtype.kind in "biuf" else object)
    if types.is_bool_dtype(dtype):
        return np.dtype(bool)
    if dtype.kind in "mM":
        return np.asarray(sys.modules["pandas"].array([], dtype)).dtype
    return np.dtype(np.float64 if types.is_numeric_dtype(dtype) else object)


def _read(*parts: Any, types: dict[str, np.dtype[Any]]) -> dict[str, Array]:
    named = dict(zip(types, parts, strict=True))
    for (first, a), (second, b) in itertools.pairwise(named.items()):
        differ = len(a) == len(b) and not a.index.equals(b.index)
        if differ and share_labels_elsewhere(a.index, b.index):
            raise ValueError(
                f"{first} and {second} have the same labels in different places. To pair them by "
                "label, join them in one frame; if position is right, pass their `.values`"
            )
    return {name: _values(part, types[name]) for name, part in named.items()}


def _values(part: Any, dtype: np.dtype[Any]) -> Array:
    if isinstance(part.dtype, np.dtype) or dtype.kind in "mM":
        return np.asarray(part)
    if dtype.kind == "b" and part.hasnans:  # as in memory, only then are they no longer a mask
        dtype = np.dtype(np.float64)
    return np.asarray(part.astype(dtype))
