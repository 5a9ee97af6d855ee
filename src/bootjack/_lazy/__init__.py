"""Dask arrays in place of NumPy's. Dask itself is imported only once one is given."""

import functools
import sys
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

_P = ParamSpec("_P")
_R = TypeVar("_R")


def lazy_for_dask(method: Callable[_P, _R]) -> Callable[_P, _R]:
    @functools.wraps(method)
    def dispatch(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        array_type = getattr(sys.modules.get("dask.array"), "Array", None)
        if array_type is None or not _holds(array_type, args, kwargs):
            return method(*args, **kwargs)
        from bootjack._lazy.arrays import run_lazily

        lazy: _R = run_lazily(dispatch, args, kwargs)
        return lazy

    return dispatch


def _holds(array_type: type, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool:
    data = kwargs.get("data", args[0] if args else ())
    samples = data[:16] if isinstance(data, list | tuple) else ()
    return any(isinstance(value, array_type) for value in (*args, *kwargs.values(), *samples))
