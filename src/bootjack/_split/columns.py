"""The arrays of a call as Dask vectors, with those of a sample chunked alike."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bootjack._engine.data.values import read_values
from bootjack._engine.runtime import options
from bootjack._split.job import Source
from bootjack._split.partitions import as_vectors


def chunked(
    arrays: Mapping[str, object], paired: bool, axis: object
) -> tuple[tuple[Source, ...], list[list[Any]]]:
    """What each array is, and the vectors of each sample."""
    if not any(hasattr(array, "__dask_graph__") for array in arrays.values()):
        raise ValueError(
            "split=True needs a Dask array or a column of a Dask data frame; data that are in "
            "memory need no splitting"
        )
    samples = [arrays] if paired else [{name: array} for name, array in arrays.items()]
    groups = [
        {name: _vector(name, array) for name, array in {**sample, **as_vectors(sample)}.items()}
        for sample in samples
    ]
    vectors = {name: vector for group in groups for name, vector in group.items()}
    if options.integer("axis", axis) not in (0, -1):
        raise np.exceptions.AxisError(options.integer("axis", axis), 1)
    sources = tuple(
        Source(name, 0 if paired else i, vector.dtype, _title(arrays[name]))
        for i, (name, vector) in enumerate(vectors.items())
    )
    return sources, [_aligned(group) for group in groups]


def _title(given: object) -> object:
    """A Dask array's name is that of its tasks."""
    return getattr(given, "name", None) if hasattr(given, "index") else None


def _vector(name: str, given: Any) -> Any:
    if not hasattr(given, "__dask_graph__"):
        given = read_values(name, given, "propagate", any_kind=True).array
    if getattr(given, "ndim", None) != 1:
        raise ValueError(
            f"with split=True, {name} must be one series: an array of one dimension, or a column. "
            "Give each column as a sample of its own, as in `tuple(X.T)`, or leave out `split` "
            "if each series fits in memory"
        )
    return given


def _aligned(group: dict[str, Any]) -> list[Any]:
    import dask.array as da

    vectors = list(group.values())
    lazy = [vector for vector in vectors if isinstance(vector, da.Array)]
    if any(np.isnan(vector.size) for vector in lazy):
        # Columns of one frame pair up chunk by chunk, which each task checks.
        if len(lazy) == len(vectors) and len({vector.npartitions for vector in lazy}) == 1:
            return vectors
        vectors = [v.copy().compute_chunk_sizes() if np.isnan(v.size) else v for v in vectors]
        lazy = [vector for vector in vectors if isinstance(vector, da.Array)]
    if len({len(vector) for vector in vectors}) > 1:
        sizes = " and ".join(f"{n} has {len(v):,}" for n, v in zip(group, vectors, strict=True))
        raise ValueError(f"paired samples must have the same length, but {sizes}")
    if len({vector.chunks for vector in lazy}) == 1:
        chunks = lazy[0].chunks
    else:  # cutting wherever any does moves no rows between workers
        ends = np.unique(np.concatenate([[0], *(np.cumsum(v.chunks[0]) for v in lazy)]))
        chunks = (tuple(np.diff(ends).tolist()) or (len(vectors[0]),),)
    return [_in_chunks(vector, chunks) for vector in vectors]


def _in_chunks(vector: Any, chunks: tuple[tuple[int, ...]]) -> Any:
    import dask.array as da

    if isinstance(vector, da.Array):
        return vector if vector.chunks == chunks else vector.rechunk(chunks, method="tasks")
    return da.from_array(vector, chunks)
