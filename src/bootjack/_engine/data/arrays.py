"""Array-likes as arrays of real numbers, with NaN for whatever marks a missing value."""

import decimal
import numbers
import sys
from typing import Any

import numpy as np

from bootjack._engine.types import Array, Floats


class NotRealError(TypeError):
    """An array, but of something other than real numbers."""


def is_dask(values: object) -> bool:
    """Whether it is one of Dask's own arrays, columns or frames."""
    return hasattr(type(values), "__dask_graph__") and not is_data_array(values)


def is_data_array(values: object) -> bool:
    return isinstance(values, getattr(sys.modules.get("xarray"), "DataArray", ()))


def is_frame(values: object) -> bool:
    """Of pandas, Polars, Arrow or Dask, whose Series has `columns` too."""
    return hasattr(type(values), "columns") and not hasattr(type(values), "dtype")


def column_names(frame: Any) -> Any:
    """The `columns` of an Arrow table are the values."""
    return frame.column_names if hasattr(type(frame), "column_names") else frame.columns


def title_of(values: object) -> Any:
    """The name of a Series or a DataArray. That of a Dask array is only a key in its graph."""
    if type(values) is np.ndarray or is_frame(values):
        return None
    is_key = is_dask(values) and hasattr(type(values), "chunks")
    return None if is_key else getattr(values, "name", None)


def as_words(*titles: object) -> tuple[str, ...]:
    """For the axes of a figure. A column's number says nothing there."""
    return tuple([title if isinstance(title, str) else "" for title in titles])


def computed(values: Any) -> Any:
    """Anything lazy, in memory and with its masks, which `numpy.asarray` would drop.

    So would it those of the rows in a list.
    """
    kind = type(values)
    if kind is np.ndarray:
        return values
    if hasattr(kind, "__dask_graph__"):
        inner = values.data if is_data_array(values) else values
        return inner.compute() if is_dask(inner) else np.asarray(values)
    if kind in (list, tuple) and values and not np.isscalar(values[0]):
        if not any(getattr(row, "ndim", 0) for row in values):
            return values
        rows = [computed(row) for row in values]
        is_masked = any(map(np.ma.is_masked, rows)) and len({np.shape(row) for row in rows}) == 1
        return np.ma.stack(rows) if is_masked else rows
    return values


def columns_computed(*arrays: Any) -> list[Any]:
    """Dask's columns and frames in one pass, as shuffled rows may come in a new order each time."""
    lazy = {id(one): one for one in arrays if is_dask(one) and hasattr(type(one), "columns")}
    known = sys.modules["dask"].compute(lazy)[0] if lazy else {}
    return [known.get(id(one), one) for one in arrays]


def real_array(name: str, values: object) -> Array:
    """Floats become float64; integers and booleans keep their type. Infinities are not checked."""
    values = computed(values)
    if (
        isinstance(values, np.ndarray)
        and type(values) is not np.ndarray
        and hasattr(values, "mask")
        and values.dtype.kind in "biufO"
    ):
        mask = np.ma.getmaskarray(values)
        unmasked = real_array(name, np.ma.filled(values, 0) if mask.any() else np.asarray(values))
        return np.where(mask, np.nan, unmasked) if mask.any() else unmasked
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths; pad them with NaN") from None
    if array.dtype.kind in "biu":
        return array
    if array.dtype.kind == "f":
        return array.astype(np.float64, copy=False)
    if array.dtype.kind == "O":
        return _from_objects(name, array)
    kinds = dict.fromkeys("UST", "text") | {"c": "complex numbers", "M": "dates", "m": "durations"}
    found = kinds.get(array.dtype.kind, f"values of type {array.dtype}")
    raise NotRealError(f"{name} must hold real numbers, not {found}")


def finite_vector(name: str, values: object, length: int | None = None) -> Floats:
    """A number counts as a vector of one."""
    vector = np.atleast_1d(real_array(name, values)).astype(np.float64)
    if vector.ndim != 1 or length not in (None, len(vector)):
        wanted = "a vector" if length is None else f"a vector of length {length}"
        raise ValueError(f"{name} must be {wanted}; got shape {vector.shape}")
    if not (is_finite := np.isfinite(vector)).all():
        raise ValueError(f"{name} has a missing or infinite value at {first_place(~is_finite)}")
    return vector


def _from_objects(name: str, array: Array) -> Array:
    if array.ndim == 0:
        raise TypeError(f"{name} must be an array or a list, not {type(array.item()).__name__}")
    pandas_na = getattr(sys.modules.get("pandas"), "NA", None)
    floats = np.empty(array.shape)
    for position, value in np.ndenumerate(array):
        if value is None or value is pandas_na or value is np.ma.masked:
            floats[position] = np.nan
        elif is_real(value):
            floats[position] = float(value)
        else:
            raise NotRealError(
                f"{name} must hold real numbers, but has {value!r} at {_place(position)}"
            )
    return floats


def is_real(value: object) -> bool:
    is_number = isinstance(value, numbers.Real | decimal.Decimal | np.bool_)
    return is_number and not isinstance(value, np.timedelta64)  # which NumPy counts as an integer


def first_place(mask: Array) -> str:
    """Words for the position of the first true element."""
    return _place(np.unravel_index(int(np.argmax(mask)), mask.shape))


def _place(position: tuple[int | np.intp, ...]) -> str:
    indices = tuple(map(int, position))
    return f"position {indices[0] if len(indices) == 1 else indices}"
