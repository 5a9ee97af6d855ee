"""The result of a method on Dask arrays."""

import dataclasses
import functools
import operator
import uuid
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bootjack._engine.results.batched import layout_of, name_series
from bootjack._engine.results.layout import as_variable
from bootjack._engine.results.names import UNNAMED, Names
from bootjack._engine.status import warn_of_problems
from bootjack._lazy.join import join

if TYPE_CHECKING:
    import xarray as xr

_SHARED = (
    "seed",
    "scheme",
    "labels",
    "pairs",
    "probabilities",
    "statistic",
    "name",
    "confidence_level",
    "alternative",
    "adjustment",
    "permutation_type",
    "paired",
)
# Arrays for a batch, but plain values for one series.
_PLAIN_ALONE = ("status", "cautions", "chosen_method", "reject")


class Blocks(NamedTuple):
    # A Dask array whose blocks are results. It has the axes of the series, if they can be split.
    results: Any
    asked: dict[str, Any]  # the options that the template was made without


class LazyResult:
    """What a batched method returns for Dask arrays. Nothing has been computed yet.

    `compute` gives the result that NumPy arrays would. Its arrays, such as ``estimate`` and
    ``confidence_interval.low``, are also at hand under the same names as Dask arrays, chunked like
    the series, so they can be stored or reduced without coming to one machine. `to_xarray` gathers
    them in a lazy Dataset. The result's other methods, such as ``to_frame``, compute it first.

    It is a Dask collection, so `dask.compute`, `dask.persist` and a client's methods take it.
    """

    __module__ = "bootjack"

    def __init__(
        self, blocks: Blocks, template: Any, path: tuple[str, ...] = (), names: Names = UNNAMED
    ) -> None:
        self._blocks, self._template, self._path, self._names = blocks, template, path, names

    def compute(self, **options: Any) -> Any:
        """Runs the tasks, and warns once. The options are those of `dask.compute`."""
        result = self.to_delayed().compute(**options)
        warn_of_problems(result)
        return result

    def persist(self, **options: Any) -> "LazyResult":
        """Runs the tasks and keeps each block where it is, for every later use to share."""
        return self._holding(self._blocks.results.persist(**options))

    def to_delayed(self) -> Any:
        """The whole result as a `dask.delayed` object, which gives no warning."""
        import dask

        gather = dask.delayed(self._gatherer(warns=False), name=f"join-{uuid.uuid4().hex}")
        return gather(self._blocks.results.to_delayed().ravel().tolist())

    def to_xarray(self) -> "xr.Dataset":
        """The result's Dataset, with Dask arrays as its variables."""
        layout = layout_of(self._template)
        tables = self._each(functools.partial(_columns, path=self._path), "columns")
        columns = {
            name: _array(tables, operator.itemgetter(name), name, as_variable(column))
            for name, column in layout.columns.items()
        }
        asked = {
            name: self._blocks.asked[name] for name in self._blocks.asked.keys() & layout.attributes
        }
        if "method" in asked:
            asked["method"] = "BCa"  # however it was spelt
        attributes = {**layout.attributes, **asked}
        return layout._replace(columns=columns, attributes=attributes).dataset(self._names)

    def __dask_graph__(self) -> Any:
        return self._blocks.results.__dask_graph__()

    def __dask_layers__(self) -> Any:
        return self._blocks.results.__dask_layers__()

    def __dask_keys__(self) -> list[Any]:
        results = self._blocks.results
        return [(results.name, *index) for index in np.ndindex(results.numblocks)]

    def __dask_tokenize__(self) -> Any:
        return self._blocks.results.name, self._path

    @property
    def __dask_optimize__(self) -> Any:
        return self._blocks.results.__dask_optimize__

    @property
    def __dask_scheduler__(self) -> Any:
        return self._blocks.results.__dask_scheduler__

    def __dask_postcompute__(self) -> tuple[Any, tuple[()]]:
        return self._gatherer(warns=True), ()

    def __dask_postpersist__(self) -> tuple[Any, tuple[()]]:
        rebuild, arguments = self._blocks.results.__dask_postpersist__()
        return lambda graph, **rename: self._holding(rebuild(graph, *arguments, **rename)), ()

    def __getitem__(self, measure: str) -> Any:
        if not isinstance(self._template, Mapping):
            raise TypeError("only the result of `two_sample` has measures")
        return self._part(self._template[measure], measure)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        # The template lacks the jackknife, which is slow.
        is_like_estimate = name == "acceleration" and hasattr(type(self._template), name)
        value = getattr(self._template, "estimate" if is_like_estimate else name)
        if name == "measures":
            return {measure: self[measure] for measure in value}
        if name in ("to_frame", "plot", "interval", "report"):
            return lambda *args, **kwargs: getattr(self.compute(), name)(*args, **kwargs)
        # A test's `statistic` is a value for each series, and not a name.
        is_shared = name in _SHARED and not (name == "statistic" and _is_array(value))
        return value if is_shared or value is None else self._part(value, name)

    def __repr__(self) -> str:
        shape, count = self._blocks.results.shape, self._blocks.results.npartitions
        layout = f"of series of shape {shape}, in {count:,} blocks" if shape else "in one block"
        return f"<lazy {type(self._template).__name__} {layout}; call compute()>"

    def _take_names(self, names: Names) -> None:
        self._names = names

    def _holding(self, results: Any) -> "LazyResult":
        blocks = self._blocks._replace(results=results)
        return LazyResult(blocks, self._template, self._path, self._names)

    def _gatherer(self, *, warns: bool) -> Callable[[Any], Any]:
        names = self._names.in_memory() if self._names.coordinates else self._names
        grid = self._blocks.results.numblocks
        return functools.partial(_gather, grid=grid, path=self._path, names=names, warns=warns)

    def _each(self, function: Callable[[Any], Any], name: str) -> Any:
        results = self._blocks.results
        return results.map_blocks(function, token=name, meta=results._meta)

    def _part(self, value: Any, *names: str) -> Any:
        path = (*self._path, *names)
        if dataclasses.is_dataclass(value):
            return LazyResult(self._blocks, value, path, self._names)
        if hasattr(value, "_fields"):
            return type(value)(*(self._part(v, *names, k) for k, v in value._asdict().items()))
        if not (_is_array(value) or path[-1] in _PLAIN_ALONE) or path[-1] == "null_distribution":
            raise AttributeError(f"`{path[-1]}` needs the whole result; call `compute()` first")
        last: tuple[int, ...] = ()
        if path[-1] == "bootstrap_distribution":
            last = (int(self._blocks.asked["n_resamples"]),)
        elif path[-1] == "values":
            last = value.shape[-1:]
        follow = functools.partial(_follow, path=path)
        return _array(self._blocks.results, follow, path[-1], value, last)


def in_one_task(task: Any, template: Any, n_resamples: int) -> LazyResult:
    """From a `dask.delayed` result."""
    import dask.array as da

    return LazyResult(
        Blocks(da.from_delayed(task, (), object), {"n_resamples": n_resamples}), template
    )


def _array(
    results: Any, read: Callable[[Any], Any], name: str, model: Any, last: tuple[int, ...] = ()
) -> Any:
    """What is read from each block, as a Dask array. `last` are axes after those of the series."""
    import dask.array as da

    model = np.asarray(model, object if isinstance(model, str) else None)
    first = model.shape[: model.ndim - results.ndim - len(last)]
    axes = tuple(range(model.ndim))
    series = axes[len(first) : len(first) + results.ndim]
    own = [axis for axis in axes if axis not in series]
    return da.blockwise(
        functools.partial(_read_array, read, model.dtype),
        axes,
        results,
        series,
        token=name,
        new_axes=dict(zip(own, first + last, strict=True)),
        meta=np.empty((0,) * model.ndim, model.dtype),
    )


def _read_array(read: Callable[[Any], Any], dtype: Any, result: Any) -> Any:
    return np.asarray(read(result), dtype)


def _gather(
    parts: Any, grid: tuple[int, ...], path: tuple[str, ...], names: Names, warns: bool
) -> Any:
    result = name_series(_follow(join(parts, grid), path), names)
    if warns:
        warn_of_problems(result)
    return result


def _columns(result: Any, path: tuple[str, ...]) -> Any:
    return layout_of(_follow(result, path)).columns


def _is_array(value: Any) -> bool:
    return isinstance(value, np.ndarray | np.generic)


def _follow(result: Any, path: tuple[str, ...]) -> Any:
    for name in path:
        is_measure = isinstance(result, Mapping) and name in result
        result = result[name] if is_measure else getattr(result, name)
    return result
