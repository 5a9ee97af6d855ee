"""Data frames and xarray's DataArrays in place of NumPy's arrays, with their labels kept."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any, ParamSpec, TypeVar

import numpy as np

from bootjack._engine.data.arguments import Arguments
from bootjack._engine.data.arrays import columns_computed, is_data_array, is_frame
from bootjack._engine.results.batched import name_series
from bootjack._engine.statistics.regression import Regression
from bootjack._engine.statistics.resolve import as_compiled
from bootjack._labelled.dimensions import by_name, in_one_order
from bootjack._labelled.names import names_of

_P = ParamSpec("_P")
_R = TypeVar("_R")
_SAMPLES = ("x", "y", "weights")


def takes_labels(
    method: Callable[_P, _R], for_data_arrays: Callable[..., Any] | None = None
) -> Callable[_P, _R]:
    """The method itself only ever gets a number as `axis`, and no DataArray as a sample."""

    @functools.wraps(method)
    def dispatch(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        if not (_has_labels(args, kwargs) or isinstance(kwargs.get("axis"), str)):
            return method(*args, **kwargs)
        result: _R = _run(method, for_data_arrays or method, Arguments.of(method, args, kwargs))
        return result

    return dispatch


def _has_labels(args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool:
    first = kwargs.get("data", args[0] if args else ())
    listed = first[:64] if type(first) in (list, tuple) else ()
    counts = kwargs.get("counts")  # a Dask column's labels are checked once it is computed
    counts = counts[:64] if isinstance(counts, list | tuple) else (counts,)
    for value in (*listed, *args, *map(kwargs.get, _SAMPLES), *counts):
        kind = type(value)
        if kind not in _PLAIN and (hasattr(kind, "columns") or is_data_array(value)):
            return True
    return False


_PLAIN = frozenset({np.ndarray, type(None), float, int, str, list, tuple})


def _run(method: Callable[..., Any], for_data_arrays: Callable[..., Any], given: Arguments) -> Any:
    given = _with_columns_computed(given)
    axis = given.options.get("axis")
    if isinstance(axis, list | tuple) and any(map(is_data_array, given.samples.values())):
        raise TypeError(
            f"`axis` must be one dimension; got {axis!r}. To pool several, join them first, as in "
            '`x.stack(cell=("lat", "lon"))`, and give that name'
        )
    is_named = isinstance(axis, str)
    if not is_named and not any(map(is_data_array, given.samples.values())):
        result = given.passed_to(method)
        has_names = any(map(is_frame, given.samples.values()))
        return name_series(result, names_of(given)) if has_names else result
    given = by_name(given) if is_named else in_one_order(given)
    given.warn_if_misaligned()
    names = names_of(given)
    try:
        return name_series(without_labels(given).passed_to(for_data_arrays), names)
    except ValueError as error:
        if is_named and " position (" in str(error):
            order = ", ".join(map(str, names.dimensions))
            error.add_note(f"The position is along {order} and then the dimension `axis`.")
        raise


def without_labels(given: Arguments) -> Arguments:
    """Of the labels, only the names of a regression's predictors go on to the method."""
    bare, statistic = given.unlabelled(), given.options.get("statistic")
    if statistic is not None and isinstance(model := as_compiled(statistic), Regression):
        return replace(bare, options=bare.options | {"statistic": model.titled(given.titles)})
    return bare


def _with_columns_computed(given: Arguments) -> Arguments:
    found: list[Any] = []
    given.with_each(found.append, samples=True)
    known = iter(columns_computed(*found))
    return given.with_each(lambda _: next(known), samples=True)
