"""Calling a user's Python statistic on stacks of samples, and checking what it returns."""

import datetime
import functools
import inspect
import sys
import types
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np

from bootjack._engine.data.arrays import is_real, real_array
from bootjack._engine.runtime import options
from bootjack._engine.types import Array, Floats

Vectorized: TypeAlias = bool | Literal["series"] | None


class Function:
    """The statistic along the last axis. Its own axes, if any, come first in the result."""

    def __init__(
        self, function: Callable[..., Any], vectorized: Vectorized, argument: str = "statistic"
    ) -> None:
        self.original, self._argument = function, argument
        takes_axis = takes_keyword(function, "axis") if vectorized is None else vectorized
        self.is_vectorized = bool(takes_axis)

    @property
    def name(self) -> str:
        return function_name(self.original)

    def __call__(self, columns: Sequence[Array]) -> Floats:
        if self.is_vectorized:
            return np.array(as_floats(self.original(*columns, axis=-1)))
        leading = columns[0].shape[:-1]
        rows = zip(*(column.reshape(-1, column.shape[-1]) for column in columns), strict=True)
        values = as_floats([_snapshot(self.original(*row)) for row in rows])
        return np.moveaxis(values, 0, -1).reshape(values.shape[1:] + leading)

    def on_stack(self, columns: Sequence[Array], shape: tuple[int, ...]) -> Floats:
        """On a stack of samples, each of which should give a value of the given shape."""
        values, count = self(columns), columns[0].shape[-2]
        if values.shape != (*shape, count):
            raise ValueError(
                f"`{self._argument}` returned shape {values.shape} for {count} resamples, where "
                f"its value on the data calls for {(*shape, count)}; it must return the same "
                "shape for every sample and, if vectorized, remove `axis` and no other axis"
            )
        return values


def check_vectorized(value: object) -> Vectorized:
    if isinstance(value, str) and value == "series":
        return "series"
    return None if value is None else options.flag("vectorized", value)


def is_library_reduction(function: Any) -> bool:
    """Whether it is one of NumPy's or SciPy's own, whose `axis` leaves the other axes apart."""
    if type(function) is functools.partial:
        # An array among the arguments may have an entry for each series.
        fixed = (*function.args, *function.keywords.values())
        return all(map(np.isscalar, fixed)) and is_library_reduction(function.func)
    name = getattr(function, "__name__", "")
    return any(getattr(m, name, None) is function for m in (np, sys.modules.get("scipy.stats")))


def _snapshot(value: Any) -> Any:
    """A statistic may return the same array each time, filled afresh."""
    return value if isinstance(value, float) else np.array(as_floats(value))


def function_name(function: object, default: str = "statistic") -> str:
    inner = function.func if isinstance(function, functools.partial) else function
    name: str = getattr(inner, "__name__", "")
    return name if name.isidentifier() else default


def takes_keyword(function: Callable[..., Any], name: str) -> bool:
    if type(function) is types.FunctionType and not function.__dict__:  # the quick, common case
        code = function.__code__
        return name in code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    try:
        return name in inspect.signature(function).parameters
    except (TypeError, ValueError):  # some built-in functions have no signature
        return False


def as_floats(values: Any) -> Floats:
    # A function that lacks a `return` must not pass for one whose value is missing.
    if values is None:
        raise TypeError("`statistic` returned None; it must return a number or an array")
    try:
        return real_array("the value of `statistic`", values).astype(np.float64, copy=False)
    except ValueError:
        raise ValueError("`statistic` must return the same shape for every sample") from None
    except TypeError as error:
        if is_real(values):  # such as a Fraction, which NumPy holds as an object
            return np.array(float(values))
        raise TypeError(f"{error}{_remedy(np.asarray(values))}") from None


def _remedy(values: Array) -> str:
    first = next(iter(values.flat), None)
    if isinstance(first, complex | np.complexfloating):
        return "; return its parts, as in `(z.real, z.imag)`, or its modulus"
    if isinstance(first, np.timedelta64 | datetime.timedelta):
        return '; divide it by a unit, such as `np.timedelta64(1, "s")`'
    if isinstance(first, np.datetime64 | datetime.date):
        return '; subtract a date from it, and divide by a unit such as `np.timedelta64(1, "D")`'
    return ""
