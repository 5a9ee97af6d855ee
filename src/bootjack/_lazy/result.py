"""The result of a method on Dask arrays."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.status import warn_of_problems
from bootjack._lazy.join import join

_SHARED = (
    "seed",
    "scheme",
    "labels",
    "pairs",
    "probabilities",
    "statistic",
    "confidence_level",
    "paired",
)


class Blocks(NamedTuple):
    tasks: list[Any]  # a delayed result for each block, in C order
    chunks: tuple[tuple[int, ...], ...]  # of the axes of the series; empty if they cannot be split
    n_resamples: Any


class LazyResult:
    """What a batched method returns for Dask arrays. Nothing has been computed yet.

    `compute` gives the result that NumPy arrays would. Its arrays, such as ``estimate`` and
    ``confidence_interval.low``, are also at hand under the same names as Dask arrays, chunked like
    the series, so they can be stored or reduced without coming to one machine.
    """

    __module__ = "bootjack"

    def __init__(self, blocks: Blocks, template: Any, path: tuple[str, ...] = ()) -> None:
        self._blocks, self._template, self._path = blocks, template, path

    def compute(self, **options: Any) -> Any:
        """Runs the tasks, and warns once. The options are those of `dask.compute`."""
        result = self.to_delayed().compute(**options)
        warn_of_problems(result)
        return result

    def to_delayed(self) -> Any:
        """The whole result as a `dask.delayed` object, to compute together with other work."""
        import dask

        grid = tuple(map(len, self._blocks.chunks))
        return dask.delayed(_follow)(dask.delayed(join)(self._blocks.tasks, grid), self._path)

    def __getitem__(self, measure: str) -> Any:
        if not isinstance(self._template, Mapping):
            raise TypeError("only the result of `two_sample` has measures")
        return self._part(self._template[measure], measure)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        value = getattr(self._template, name)
        # A test's `statistic` is a value for each series, and not a name.
        is_shared = name in _SHARED and not (name == "statistic" and _is_array(value))
        return value if is_shared or value is None else self._part(value, name)

    def __repr__(self) -> str:
        shape = tuple(map(sum, self._blocks.chunks))
        kind, count = type(self._template).__name__, len(self._blocks.tasks)
        layout = f"of series of shape {shape}, in {count:,} blocks" if shape else "in one block"
        return f"<lazy {kind} {layout}; call compute()>"

    def _part(self, value: Any, *names: str) -> Any:
        path = (*self._path, *names)
        if dataclasses.is_dataclass(value):
            return LazyResult(self._blocks, value, path)
        if hasattr(value, "_fields"):
            return type(value)(*(self._part(v, *names, k) for k, v in value._asdict().items()))
        if not _is_array(value) or names[-1] == "null_distribution":
            raise AttributeError(f"`{names[-1]}` needs the whole result; call `compute()` first")
        return self._array(value, path)

    def _array(self, value: Any, path: tuple[str, ...]) -> Any:
        import dask
        import dask.array as da

        tasks, chunks, count = self._blocks
        last = (int(count),) if path[-1] == "bootstrap_distribution" else ()
        first = value.shape[: value.ndim - len(chunks) - len(last)]
        grid = np.empty((1,) * len(first) + tuple(map(len, chunks)) + (1,) * len(last), object)
        for place, index in enumerate(np.ndindex(*map(len, chunks))):
            shape = (*first, *(sizes[i] for sizes, i in zip(chunks, index, strict=True)), *last)
            part = dask.delayed(_follow)(tasks[place], path)
            grid.flat[place : place + 1] = _boxed(da.from_delayed(part, shape, value.dtype))
        return da.block(grid.tolist())


def _is_array(value: Any) -> bool:
    return isinstance(value, np.ndarray | np.generic)


def _boxed(array: Any) -> Any:
    """NumPy would compute a Dask array that was assigned directly."""
    return np.fromiter([array], object, 1)


def _follow(result: Any, path: tuple[str, ...]) -> Any:
    for name in path:
        is_measure = isinstance(result, Mapping) and name in result
        result = result[name] if is_measure else getattr(result, name)
    return result
