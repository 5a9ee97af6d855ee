"""A batched method on Dask arrays: a task for each block of whole series."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import dask
import dask.array as da
import numpy as np

from bootjack._engine.data.inputs import name_samples, prepare
from bootjack._engine.evaluation.bind import (
    MOST_HELD_TOGETHER,
    has_compiled_form,
    keeps_series_apart,
)
from bootjack._engine.runtime import options
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.schemes.streams import either_source, resolve_seed
from bootjack._engine.statistics.functions import check_vectorized
from bootjack._engine.statistics.resolve import is_python_function, of_classes
from bootjack._engine.status import held_warnings
from bootjack._lazy.result import Blocks, LazyResult


def run_lazily(method: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    given = dict(inspect.signature(method).bind(*args, **kwargs).arguments)
    takes_list = "data" in given
    if takes_list:
        samples = list(given.pop("data"))
    else:
        second = "y" if "y" in given else "weights"
        samples = [given.pop("x"), given.pop(second), *given.pop("more", ())]
    if given.get("bootstrap_result") is not None:
        raise ValueError("`bootstrap_result` cannot go with Dask arrays")
    for name in ("strata", "clusters"):
        if isinstance(labels := given.get(name), da.Array | list | tuple):
            (given[name],) = dask.compute(labels)
    arrays = _aligned(samples, given.pop("axis", 0), method.__name__ == "weighted_mean")
    call = _Call(method, takes_list, task_options(given) | {"axis": -1})

    # A made-up series checks the options now, and shows the shapes of the result's fields.
    chunks = arrays[0].chunks[:-1]
    shape = (1,) * len(chunks)
    vectorized = check_vectorized(given.get("vectorized"))
    is_known = keeps_series_apart(given.get("statistic"), vectorized, given.get("standard_error"))
    is_known = is_known or _compiles(given, arrays)
    if not is_known and _numbers_held(arrays, given) <= MOST_HELD_TOGETHER:
        # One task, whose result need not have the axes of the series.
        arrays, chunks, shape = [array.rechunk(-1) for array in arrays], (), arrays[0].shape[:-1]
    is_adjusted = str(given.get("adjustment")).lower() == "max-statistic"
    if is_adjusted and arrays[0].npartitions > 1:
        raise ValueError(
            "the max-statistic adjustment needs all series in one block; rechunk them into one, "
            "and pass keep_distribution=False to save memory"
        )
    trial = _Call(method, takes_list, call.options | _cheapest(method, call.options))
    template = _try_out(trial, arrays, shape)
    pieces = [array.to_delayed().ravel() for array in arrays]
    task = dask.delayed(call, name=f"{method.__name__}-{dask.base.tokenize(object())}")
    blocks = [task(*block) for block in zip(*pieces, strict=True)]
    default = inspect.signature(method).parameters["n_resamples"].default
    count = given.get("n_resamples", default)
    return LazyResult(Blocks(blocks, chunks, count), template)


def _compiles(given: dict[str, Any], arrays: list[Any]) -> bool:
    if not given.get("compile", True) or callable(given.get("standard_error")):
        return False
    if any(array.dtype.kind not in "biuf" for array in arrays):
        return False
    made_up = name_samples([np.arange(2).astype(array.dtype) for array in arrays])
    kind = str(given.get("permutation_type", "independent")).lower()
    paired = given.get("paired", kind != "independent")
    data = prepare(made_up, axis=0, paired=paired, nan_policy="propagate")
    return has_compiled_form(given["statistic"], given.get("vectorized"), data)


def task_options(given: dict[str, Any]) -> dict[str, Any]:
    """Every task gets one seed; and one thread, because the scheduler runs a task on each core."""
    fixed = {name: value for name, value in given.items() if name != "processes"}
    source = either_source(fixed.pop("rng", None), fixed.pop("random_state", None))
    if isinstance(source, RNG):
        raise ValueError("Dask cannot use R's stream; give an integer as `rng`")
    seed = resolve_seed(source)
    return fixed | {"rng": seed, "workers": fixed.get("workers") or 1, "progress": False}


class _Call:
    def __init__(
        self, method: Callable[..., Any], takes_list: bool, options: dict[str, Any]
    ) -> None:
        self.method, self.takes_list, self.options = method, takes_list, options

    def __call__(self, *samples: Any) -> Any:
        try:
            with held_warnings():  # the joined result gives one
                return self.method(*([samples] if self.takes_list else samples), **self.options)
        except ValueError as error:
            if " position " in str(error):
                error.add_note("The position is within one Dask block, with `axis` moved last.")
            raise


def _try_out(trial: _Call, arrays: list[Any], shape: tuple[int, ...]) -> Any:
    statistic = trial.options.get("statistic")
    # Only numbers can be made up.
    if all(a.dtype.kind in "biuf" for a in arrays) or not is_python_function(statistic):
        made_up = [np.linspace(1, 2, a.shape[-1]).astype(a.dtype) for a in arrays]
        if metric := of_classes(statistic):
            label, count = (
                1 if metric.positive is None else metric.positive,
                len(metric.class_columns),
            )
            made_up[:count] = [np.full(len(series), label) for series in made_up[:count]]
        try:
            with np.errstate(all="ignore"):
                return trial(*(np.tile(series, (*shape, 1)) for series in made_up))
        except Exception:
            # A function may be defined only on data like the real ones.
            if not callable(statistic):
                raise
    return trial(*dask.compute(*(array[tuple(map(slice, shape))] for array in arrays)))


def _cheapest(method: Callable[..., Any], given: dict[str, Any]) -> dict[str, Any]:
    count = given.get("n_resamples", 2)
    if count == np.inf and "statistic" not in given:
        return {}
    cheap = {"n_resamples": min(_n_resamples(given, 2), 2)}
    # Only BCa needs the jackknife, which takes a Python statistic n calls.
    has_interval = "statistic" in given and "method" in inspect.signature(method).parameters
    if has_interval and str(given.get("method", "BCa")).lower() == "bca":
        return cheap | {"method": "BC"}
    return cheap


def _aligned(samples: Sequence[Any], axis: int, shares_vector: bool) -> list[Any]:
    """With the observations last and in one chunk, and the series chunked alike."""
    arrays = [da.asanyarray(sample) for sample in samples]
    if any(np.isnan(array.shape).any() for array in arrays):
        raise ValueError("the sizes of the chunks must be known; call `compute_chunk_sizes()`")
    ndim, axis = max(array.ndim for array in arrays), options.integer("axis", axis)
    if not -ndim <= axis < ndim:
        raise np.exceptions.AxisError(axis, ndim)
    moved = [da.moveaxis(array[(None,) * (ndim - array.ndim)], axis, -1) for array in arrays]
    if shares_vector and arrays[1].ndim == 1:
        moved[1] = arrays[1][(None,) * (ndim - 1)]
    try:
        shape = np.broadcast_shapes(*(array.shape[:-1] for array in moved))
    except ValueError:
        found = " and ".join(str(array.shape) for array in arrays)
        raise ValueError(f"the shapes {found} do not broadcast, apart from `axis`") from None
    moved = [da.broadcast_to(array, (*shape, array.shape[-1])) for array in moved]
    finest = max(moved, key=lambda array: np.prod(array.numblocks[:-1]))
    chunks = finest.chunks[:-1]
    # Whole series would make its blocks larger than was intended. Dask cannot size objects.
    if finest.numblocks[-1] > 1 and not finest.dtype.hasobject:
        chunks = finest.rechunk(("auto",) * len(shape) + (-1,)).chunks[:-1]
    return [array.rechunk((*chunks, -1)) for array in moved]


def _n_resamples(given: dict[str, Any], default: int) -> int:
    """How many an exact test needs is not known yet, so it counts as the default."""
    count = given.get("n_resamples", default)
    return default if count == np.inf else options.integer("n_resamples", count, 0)


def _numbers_held(arrays: list[Any], given: dict[str, Any]) -> int:
    count = _n_resamples(given, 9999)
    return int(sum(a.size for a in arrays) + np.prod(arrays[0].shape[:-1]) * count)
