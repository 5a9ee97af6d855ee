"""One series that stays in its Dask chunks. Dask itself is imported only once that is asked for."""

import functools
import inspect
from collections.abc import Callable, Iterable
from typing import Any, ParamSpec, TypeVar

from bootjack._engine.data.arguments import Arguments
from bootjack._engine.data.arrays import is_dask, is_data_array
from bootjack._engine.runtime import options
from bootjack._labelled import takes_labels

_P = ParamSpec("_P")
_R = TypeVar("_R")

# These never change a result, and the scheduler does their job.
_IGNORED = ("split", "batch", "joint", "n_inner", "workers", "processes", "progress")


def if_split(in_chunks: Callable[..., Any]) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Hands a call with ``split=True`` to `in_chunks`, and refuses the options that it lacks."""

    def decorate(method: Callable[_P, _R]) -> Callable[_P, _R]:
        @functools.wraps(method)
        def dispatch(*args: _P.args, **kwargs: _P.kwargs) -> _R:
            if "split" not in kwargs or not options.flag("split", kwargs["split"]):
                return method(*args, **kwargs)
            signature, taken = inspect.signature(method), inspect.signature(in_chunks).parameters
            given = signature.bind(*args, **kwargs)
            given.apply_defaults()
            for name, value in given.arguments.items():
                if (
                    name not in (*taken, *_IGNORED)
                    and value is not signature.parameters[name].default
                ):
                    raise ValueError(f"`{name}` cannot go with split=True")
            chosen = {name: given.arguments[name] for name in taken}
            samples = Arguments.of(in_chunks, (), chosen).samples.values()
            run = _by_labels(in_chunks, samples) if any(map(is_data_array, samples)) else in_chunks
            lazy: _R = run(**chosen)
            return lazy

        return dispatch

    return decorate


def _by_labels(in_chunks: Callable[..., Any], samples: Iterable[Any]) -> Callable[..., Any]:
    if any(is_dask(sample) and hasattr(type(sample), "columns") for sample in samples):
        raise ValueError(
            "with split=True, a DataArray cannot be lined up with a column of a Dask data frame; "
            "pass its `.data` to pair them by position"
        )
    return takes_labels(in_chunks)
