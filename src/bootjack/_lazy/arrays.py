"""A batched method on Dask arrays: a task for each block of whole series."""

import math
import uuid
from collections.abc import Callable
from typing import Any

import dask
import dask.array as da
import numpy as np
from dask.sizeof import sizeof

from bootjack._engine.data.arguments import Arguments, signature_of
from bootjack._engine.data.arrays import computed
from bootjack._engine.data.inputs import name_samples, prepare
from bootjack._engine.evaluation.bind import (
    MOST_HELD_TOGETHER,
    has_compiled_form,
    keeps_series_apart,
)
from bootjack._engine.intervals.request import TWO_LEVEL_METHODS
from bootjack._engine.results.batched import Batched, layout_of
from bootjack._engine.runtime import options
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.schemes.streams import either_source, resolve_seed
from bootjack._engine.statistics.functions import check_vectorized
from bootjack._engine.statistics.resolve import is_python_function, of_classes
from bootjack._engine.status import held_warnings
from bootjack._labelled import without_labels
from bootjack._lazy.chunks import (
    Chunks,
    finest_chunks,
    in_blocks,
    observations_last,
    series_shape,
    sized_by_cost,
)
from bootjack._lazy.result import Blocks, LazyResult

# Roughly how many times as long as the kernels a Python statistic takes.
_PYTHON_COST = 32


def _size_of_result(result: Batched) -> int:
    """So that a worker knows when to spill its results to disk."""
    return int(sum(map(sizeof, vars(result).values())))


sizeof.register(Batched, _size_of_result)


def run_lazily(method: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    arguments = Arguments.of(method, args, kwargs)
    if arguments.options.get("bootstrap_result") is not None:
        raise ValueError("`bootstrap_result` cannot go with Dask arrays")
    arguments = arguments.with_each(computed, samples=False)
    arguments.warn_if_misaligned()
    arguments = without_labels(arguments)
    arrays = observations_last(arguments.samples, arguments.axis)
    parameters = signature_of(method).parameters
    given = {k: computed(v) if isinstance(v, da.Array) else v for k, v in arguments.options.items()}
    given = {k: v for k, v in task_options(given).items() if k in parameters} | {"axis": -1}
    defaults = {name: parameter.default for name, parameter in parameters.items()}
    settings = defaults | given

    vectorized = check_vectorized(given.get("vectorized"))
    is_known = keeps_series_apart(given.get("statistic"), vectorized, given.get("standard_error"))
    is_known = is_known or _compiles(given, arrays, arguments.is_paired)
    # One task has all the series, and its result need not have their axes.
    is_whole = not is_known and _numbers_held(arrays, settings) <= MOST_HELD_TOGETHER

    # A made-up series checks the options now, and shows the shapes of the result's fields.
    shape = series_shape(arrays) if is_whole else (1,) * (arrays[0].ndim - 1)
    cheap = _cheapest(settings)
    template = _try_out(_Call(method, arguments.takes_list, given | cheap), arrays, shape)
    chunks = () if is_whole else _chunks(arrays, settings, template, is_known)
    results = _each_block(_Call(method, arguments.takes_list, given), arrays, chunks)
    return LazyResult(Blocks(results, {name: settings[name] for name in cheap}), template)


def _chunks(arrays: list[Any], settings: dict[str, Any], template: Any, is_known: bool) -> Chunks:
    if str(settings.get("adjustment")).lower() == "max-statistic":
        is_split = any(len(sizes) > 1 for sizes in finest_chunks(arrays))
        if is_split and sum(array.size for array in arrays) > MOST_HELD_TOGETHER:
            raise ValueError(
                "the max-statistic adjustment needs all series in one block; rechunk them into "
                "one, and pass keep_distribution=False to save memory"
            )
        return tuple((length,) for length in series_shape(arrays))
    if not is_known and all(getattr(array, "numblocks", [1])[-1] == 1 for array in arrays):
        return finest_chunks(arrays)  # which may have been chosen to suit the function
    length = sum(array.shape[-1] for array in arrays)
    if "n_resamples" not in settings:  # the jackknife
        count, n_draws = length, 1 if template.compiled else length
    else:
        count = n_draws = _n_resamples(settings) * (template.seed is not None)
    if str(settings.get("interval") or settings.get("method")).lower() in TWO_LEVEL_METHODS:
        count, n_draws = 2 * count, n_draws * options.integer("n_inner", settings["n_inner"])
    n_outputs = math.prod(layout_of(template).shape)
    return sized_by_cost(
        arrays,
        n_draws=n_draws * (1 if getattr(template, "compiled", True) else _PYTHON_COST),
        n_kept=n_outputs * count * bool(settings.get("keep_distribution", True)),
    )


def _each_block(call: "_Call", arrays: list[Any], chunks: Chunks) -> Any:
    """A Dask array in name only: each of its blocks is the result for those series."""
    series = tuple(range(len(chunks)))
    operands: list[Any] = []
    for number, array in enumerate(arrays):
        own = [number * array.ndim + axis for axis in range(len(chunks), array.ndim)]
        operands += [in_blocks(array, chunks), (*series, *own)]
    return da.blockwise(
        call,
        series,
        *operands,
        name=f"{call.method.__name__}-{uuid.uuid4().hex}",
        adjust_chunks=dict(enumerate(chunks)),
        align_arrays=False,
        meta=np.empty((0,) * len(chunks), object),
    )


def _compiles(given: dict[str, Any], arrays: list[Any], paired: bool) -> bool:
    if not given.get("compile", True) or callable(given.get("standard_error")):
        return False
    if any(array.dtype.kind not in "biuf" for array in arrays):
        return False
    made_up = name_samples([np.arange(2).astype(array.dtype) for array in arrays])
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

    def __call__(self, *blocks: Any) -> Any:
        samples = [_only(block) for block in blocks]
        try:
            with held_warnings():  # the joined result gives one
                return self.method(*([samples] if self.takes_list else samples), **self.options)
        except ValueError as error:
            if " position " in str(error):
                error.add_note("The position is within one Dask block, with `axis` moved last.")
            raise


def _only(block: Any) -> Any:
    """Dask lists the blocks along each axis that the result lacks, and there is one."""
    return _only(block[0]) if isinstance(block, list) else block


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


def _cheapest(settings: dict[str, Any]) -> dict[str, Any]:
    """The options that differ in a trial."""
    has_statistic = "statistic" in settings
    if "n_resamples" not in settings or (settings["n_resamples"] == np.inf and not has_statistic):
        return {}
    cheap = {"n_resamples": min(_n_resamples(settings), 2)}
    # Only BCa needs the jackknife, which takes a Python statistic n calls.
    if has_statistic and str(settings.get("method")).lower() == "bca":
        return cheap | {"method": "BC"}
    return cheap


def _n_resamples(settings: dict[str, Any]) -> int:
    """How many an exact test needs is not known yet, so it counts as the usual number."""
    count = settings.get("n_resamples", 0)
    return 9999 if count == np.inf else options.integer("n_resamples", count, 0)


def _numbers_held(arrays: list[Any], settings: dict[str, Any]) -> int:
    for_each = sum(array.shape[-1] for array in arrays) + _n_resamples(settings)
    return int(math.prod(series_shape(arrays)) * for_each)
