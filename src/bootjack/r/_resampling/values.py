"""What a statistic returns: numbers, and perhaps a name for each."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bootjack._engine.runtime.imports import if_imported
from bootjack._engine.statistics.functions import as_floats
from bootjack._engine.types import Floats


def flatten(value: Any) -> tuple[Floats, tuple[str, ...] | None]:
    """A sequence of numbers and vectors is joined, as by R's c(). Unnamed values get ``""``."""
    if isinstance(value, float):
        return np.array([value]), None
    if type(value) is np.ndarray and value.dtype == np.float64 and value.size:
        return value.flatten("F"), None
    keys, parts = None, value if isinstance(value, list | tuple) else [value]
    if isinstance(value, Mapping):
        keys, parts = list(map(str, value)), list(value.values())
    elif isinstance(value, tuple) and hasattr(value, "_fields"):
        keys = list(value._fields)
    if parts and all(isinstance(part, float) for part in parts):
        return np.array(parts), None if keys is None else tuple(keys)
    flat = [_numbers(part) for part in parts]
    if not sum(map(len, flat)):
        raise ValueError("`statistic` returned no values")
    names = [
        name
        for key, part, numbers in zip(keys or [""] * len(parts), parts, flat, strict=True)
        for name in _names(key, part, len(numbers))
    ]
    return np.concatenate(flat), tuple(names) if any(names) else None


def _numbers(part: Any) -> Floats:
    if (pandas := if_imported("pandas")) is not None and part is pandas.NA:
        return np.array([np.nan])
    return as_floats(part).ravel(order="F")


def _names(key: str, part: Any, count: int) -> list[str]:
    """As in R, a vector named b gives b1, b2 and so on, or with names of its own b.x and b.y."""
    if inner := _own_names(part, count):
        return [f"{key}.{name}" if key else name for name in inner]
    return [f"{key}{i + 1}" for i in range(count)] if key and count > 1 else [key] * count


def _own_names(part: Any, count: int) -> list[str] | None:
    if not hasattr(part, "columns"):
        return _labels(part.index) if hasattr(part, "iloc") else None
    columns = list(part.columns)
    if len(columns) == count:  # a frame of one row, as Polars' `select` gives
        return columns if all(isinstance(label, str) for label in columns) else None
    if not hasattr(part, "iloc") or (rows := _labels(part.index)) is None:
        return None
    return [f"{row}.{column}" for column in _labels(part.columns) or columns for row in rows]


def _labels(index: Any) -> list[str] | None:
    if index.dtype.kind in "iu" and index.name is None:  # row numbers
        return None
    return [".".join(map(str, each)) if isinstance(each, tuple) else str(each) for each in index]
