"""Dask arrays in place of NumPy's. Dask itself is imported only once one is given."""

import functools
import sys
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from bootjack._labelled import takes_labels

_P = ParamSpec("_P")
_R = TypeVar("_R")


def lazy_for_dask(method: Callable[_P, _R]) -> Callable[_P, _R]:
    """The method also takes labelled arrays."""
    return takes_labels(_lazily(method))


def lazy_for_data_arrays(method: Callable[_P, _R]) -> Callable[_P, _R]:
    """For a method that computes a bare Dask array at once, as its callers rely on."""
    return takes_labels(method, _lazily(method))


def _lazily(method: Callable[_P, _R]) -> Callable[_P, _R]:
    @functools.wraps(method)
    def dispatch(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        array_type = getattr(sys.modules.get("dask.array"), "Array", None)
        if array_type is None or not _holds(array_type, args, kwargs):
            return method(*args, **kwargs)
        from bootjack._lazy.arrays import run_lazily

        # Only the function with all its decorators pickles by name.
        public = getattr(sys.modules[method.__module__], method.__name__)
        lazy: _R = run_lazily(public, args, kwargs)
        return lazy

    return dispatch


def _holds(array_type: type, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool:
    data = kwargs.get("data", args[0] if args else ())
    samples = data[:64] if isinstance(data, list | tuple) else ()
    return any(isinstance(value, array_type) for value in (*args, *kwargs.values(), *samples))
