"""Samples of any kind of value, as a Python statistic takes them, and which values are missing."""

import decimal
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.data.arrays import NotRealError, computed, first_place, real_array
from bootjack._engine.runtime.imports import if_imported
from bootjack._engine.types import Array

_MAY_BE_NAN = (float, complex, np.inexact, np.datetime64, np.timedelta64)


class Unfit(NamedTuple):
    """Why the kernels cannot take some data: they need finite real numbers, or NaN."""

    reason: str  # names the argument
    error: type[Exception]


class Values(NamedTuple):
    array: Array
    missing: Array | None  # None if nowhere
    unfit: Unfit | None


def read_values(name: str, given: object, policy: str, *, any_kind: bool) -> Values:
    """Real numbers are as `real_array` gives them, and all else as NumPy does."""
    given = computed(given)
    try:
        array, unfit = real_array(name, given), None
    except NotRealError as error:
        if not any_kind:
            raise
        array, unfit = _other_array(given), Unfit(str(error), TypeError)
    if unfit is None:
        if array.dtype.kind != "f" or np.isfinite(array).all():
            return Values(array, None, None)
        if (infinite := np.isinf(array)).any():
            unfit = Unfit(
                f"{name} has an infinite value at {first_place(infinite)}; remove it, or replace "
                'it with NaN and use nan_policy="omit"',
                ValueError,
            )
            if not any_kind:
                raise ValueError(unfit.reason)
    missing = _missing(array)
    if not missing.any():
        return Values(array, None, unfit)
    if policy == "raise":
        mark = "NaN" if array.dtype.kind in "fc" else array[missing][0]
        raise ValueError(
            f"{name} has a missing value ({mark}) at {first_place(missing)}; "
            'use nan_policy="omit" to leave such values out'
        )
    return Values(array, missing, unfit)


def _other_array(given: Any) -> Array:
    array = np.asarray(given)
    if isinstance(given, np.ma.MaskedArray) and (mask := _in_any_field(given.mask)).any():
        mark = {"c": np.nan, "m": "NaT", "M": "NaT"}.get(array.dtype.kind)
        array = array.astype(object if mark is None else array.dtype)
        array[mask] = mark
    elif isinstance(given, list | tuple) and array.dtype.kind in "US":
        # NumPy turns the NaN in a list of text into the label "nan".
        objects = np.array(given, object)
        return objects if _missing(objects).any() else array
    return array


def _missing(array: Array) -> Array:
    if array.dtype.kind in "fcmM":
        return np.asarray(np.isnan(array))
    if array.dtype.names:
        return _in_any_field(array, _missing)
    if array.dtype.kind != "O" and not hasattr(array.dtype, "na_object"):
        return np.zeros(array.shape, bool)
    pd = if_imported("pandas")
    marks = {id(mark) for mark in (None, np.ma.masked, *((pd.NA, pd.NaT) if pd else ()))}
    if hasattr(array.dtype, "na_object") and not isinstance(array.dtype.na_object, str):
        marks.add(id(array.dtype.na_object))
    found = (id(value) in marks or _is_nan(value) for value in array.astype(object).flat)
    return np.fromiter(found, bool, array.size).reshape(array.shape)


def _is_nan(value: object) -> bool:
    # An object of another type may answer `!=` with anything, such as an array.
    if isinstance(value, decimal.Decimal):
        return value.is_nan()
    return isinstance(value, _MAY_BE_NAN) and bool(value != value)


def _in_any_field(array: Any, test: Any = np.asarray) -> Array:
    if not array.dtype.names:
        return np.asarray(test(array))
    fields = (_in_any_field(array[name], test) for name in array.dtype.names)
    return np.asarray(np.any([f.reshape(*array.shape, -1).any(axis=-1) for f in fields], axis=0))
