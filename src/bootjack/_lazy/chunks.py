"""Samples cut into blocks of whole series, each worth one task."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import dask
import dask.array as da
import numpy as np

Chunks: TypeAlias = tuple[tuple[int, ...], ...]

# About a second of drawing and summing in the kernels.
_MOST_DRAWS = 2**32
# Splitting stops here, or at four tasks for each chunk of the data, to spare the scheduler.
_MOST_TASKS = 2**14


def observations_last(samples: Mapping[str, Any], axis: int) -> list[Any]:
    """With as many axes each. They are not broadcast, which would drop their masks."""
    if any(np.isnan(array.shape).any() for array in samples.values()):
        raise ValueError("the sizes of the chunks must be known; call `compute_chunk_sizes()`")
    ndim = max(array.ndim for array in samples.values())
    moved = []
    for name, array in samples.items():
        is_along_axis = name == "`weights`" and array.ndim == 1
        padded = array[(None,) * (ndim - array.ndim)]
        moved.append(padded if is_along_axis else np.moveaxis(padded, axis, -1))
    try:
        series_shape(moved)
    except ValueError:
        found = " and ".join(f"{name} {array.shape}" for name, array in samples.items())
        raise ValueError(f"the shapes of {found} do not broadcast, apart from `axis`") from None
    return moved


def series_shape(arrays: Sequence[Any]) -> tuple[int, ...]:
    return np.broadcast_shapes(*(array.shape[:-1] for array in arrays))


def finest_chunks(arrays: Sequence[Any]) -> Chunks:
    """Along each axis of the series, those of the sample that has most."""
    lazy = [array for array in arrays if isinstance(array, da.Array)]
    found = []
    for axis, length in enumerate(series_shape(arrays)):
        own = [array.chunks[axis] for array in lazy if array.shape[axis] == length]
        found.append(tuple(filter(None, max(own, key=len, default=()))) or (length,))
    return tuple(found)


def sized_by_cost(arrays: Sequence[Any], *, n_draws: int, n_kept: int) -> Chunks:
    """The chunks are split until a task's data and replicates fit in one of Dask's usual size, and
    its work takes seconds. `n_draws` is for each observation, and `n_kept` for each series.
    """
    chunks, length = finest_chunks(arrays), sum(array.shape[-1] for array in arrays)
    budget = dask.utils.parse_bytes(dask.config.get("array.chunk-size"))
    most = min(budget // (8 * (length + n_kept)), _MOST_DRAWS // max(n_draws * length, 1))
    n_tasks = max(_MOST_TASKS, *(4 * getattr(array, "npartitions", 1) for array in arrays))
    most = max(most, math.prod(map(sum, chunks)) // n_tasks, 1)
    split = list(chunks)
    for axis, sizes in enumerate(chunks):
        others = math.prod(max(own) for i, own in enumerate(split) if i != axis)
        longest = max(most // max(others, 1), 1)
        split[axis] = tuple(part for size in sizes for part in _even_parts(size, longest))
    return tuple(split)


def _even_parts(size: int, longest: int) -> list[int]:
    count = max(-(-size // longest), 1)
    return [size // count + (i < size % count) for i in range(count)]


def in_blocks(array: Any, chunks: Chunks) -> Any:
    """Without `chunks`, in one. An axis that is to broadcast stays as it is."""
    own = [sizes if sum(sizes) == n else -1 for sizes, n in zip(chunks, array.shape, strict=False)]
    wanted = (*own, -1) if chunks else -1
    if isinstance(array, da.Array):
        return array.rechunk(wanted)
    return da.from_array(array, wanted, name=False, asarray=False)
