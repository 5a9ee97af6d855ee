"""One result from those of neighbouring blocks of series."""

import dataclasses
import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from bootjack._engine.results.result import STORED_OF_JACKKNIFE, stored_jackknife

# Every other array in a result ends with the axes of the series.
_ENDS_WITH_REPLICATES = ("bootstrap_distribution", "_second_level", "values")
_SHARED = ("probabilities",)


def join(parts: Sequence[Any], grid: tuple[int, ...]) -> Any:
    """`parts` lists the blocks of a grid of this shape, in C order."""
    if len(parts) == 1:
        return parts[0]
    step = len(parts) // grid[0]
    rows = [join(parts[i : i + step], grid[1:]) for i in range(0, len(parts), step)]
    return _along(rows, -len(grid), "")


def _jackknives(parts: Sequence[Any], axis: int) -> Any:
    """Those that were put off until they are needed."""
    known = [stored_jackknife(part()) if callable(part) else part for part in parts]
    return dict(zip(STORED_OF_JACKKNIFE, _along(known, axis, "_acceleration"), strict=True))


def _along(parts: Sequence[Any], axis: int, name: str) -> Any:
    first = parts[0]
    if name == "_acceleration" and any(map(callable, parts)) and all(parts):
        return functools.partial(_jackknives, parts, axis)
    if name in _SHARED or any(part is None or callable(part) for part in parts):
        return first if name in _SHARED else None
    if name == "null_distribution":  # a series with fewer permutations than the others ends in NaN
        most = max(map(len, parts))
        widths = [[(0, most - len(part))] + [(0, 0)] * (part.ndim - 1) for part in parts]
        parts = [np.pad(*pair, constant_values=np.nan) for pair in zip(parts, widths, strict=True)]
    if isinstance(first, np.ndarray):
        return np.concatenate(parts, axis - (name in _ENDS_WITH_REPLICATES))
    if dataclasses.is_dataclass(first) and not isinstance(first, type):
        return dataclasses.replace(first, **_along([vars(part) for part in parts], axis, ""))
    if isinstance(first, dict):
        return {key: _along([part[key] for part in parts], axis, key) for key in first}
    if isinstance(first, bool):
        return any(parts)  # flags are worded so that they hold if they do for any series
    if name == "_obstacle":
        return max(parts, key=len)
    if name == "patterns":
        return tuple(dict.fromkeys(pattern for part in parts for pattern in part))[:2]
    if name == "_acceleration":  # a plain tuple, once pickled
        return tuple(np.concatenate(arrays, axis) for arrays in zip(*parts, strict=True))
    if isinstance(first, tuple) and hasattr(first, "_fields"):
        return type(first)(**_along([part._asdict() for part in parts], axis, ""))
    return first
