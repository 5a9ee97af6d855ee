"""The names of the series, from the samples."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from bootjack._engine.data.alignment import labels_along
from bootjack._engine.data.arguments import Arguments, ndim_of
from bootjack._engine.data.arrays import is_data_array, is_frame
from bootjack._engine.results.names import UNNAMED, Names
from bootjack._engine.status import warn


def names_of(given: Arguments) -> Names:
    """Each axis is named by the first sample that has labels for all of it."""
    batches = [one for one in given.samples.values() if ndim_of(one) > 1]
    shapes = [_shape(one) for one in batches]
    shape, dimensions, indexes = [], [], []
    for axis in range(-max(map(len, shapes), default=0), 0):
        if axis == given.axis:
            continue
        lengths = [own[axis] if len(own) >= -axis else None for own in shapes]
        shape.append(next((n for n in lengths if n not in (None, 1)), 1))
        whole = [one for one, n in zip(batches, lengths, strict=True) if n == shape[-1]]
        found = [_axis_of(one, axis) for one in whole]
        name, index = max(found, key=lambda pair: (pair[1] is not None, pair[0] is not None))
        dimensions.append(None if name in dimensions else name)
        indexes.append(index)
    names = Names(tuple(shape), tuple(dimensions), tuple(indexes))
    if arrays := {name: one for name, one in given.samples.items() if is_data_array(one)}:
        return _with_coordinates(names, arrays)
    return names if any(part is not None for part in (*dimensions, *indexes)) else UNNAMED


def _shape(sample: Any) -> tuple[Any, ...]:
    """Only the columns of a Dask frame are known."""
    is_lazy = is_frame(sample) and hasattr(type(sample), "__dask_graph__")
    return (1, len(sample.columns)) if is_lazy else tuple(np.shape(sample))


def _axis_of(sample: Any, axis: int) -> tuple[Hashable | None, Any]:
    index = labels_along(sample, axis)
    name = sample.dims[axis] if is_data_array(sample) else getattr(index, "name", None)
    if index is None:
        return name, None
    if type(index).__module__.startswith("xarray") or str(index.dtype).startswith("str"):
        import pandas as pd

        # So that a pickle needs neither xarray nor PyArrow.
        index = pd.Index(index.to_numpy(object), dtype=np.dtype(object), name=index.name)
    return name, index


def _with_coordinates(names: Names, arrays: dict[str, Any]) -> Names:
    """Those that do not lie along `axis`. Where samples disagree, there is none, as in xarray."""
    sizes = dict(zip(names.dimensions, names.shape, strict=True))
    found: dict[Hashable, tuple[str, Any]] = {}
    disputed, attributes = set(), dict[Hashable, dict[Any, Any]]()
    for owner, array in arrays.items():
        for name, coordinate in array.coords.variables.items():
            if any(sizes.get(d) != length for d, length in coordinate.sizes.items()):
                continue
            attributes.setdefault(name, dict(coordinate.attrs))
            if name in array.xindexes or name in sizes:
                continue
            first, known = found.setdefault(name, (owner, coordinate))
            # A sample that is broadcast, such as a control, does not speak for every series.
            if known.ndim != coordinate.ndim:
                found[name] = max(found[name], (owner, coordinate), key=lambda pair: pair[1].ndim)
            elif name not in disputed and not known.broadcast_equals(coordinate):
                disputed.add(name)
                if not all(d in array.indexes and d in arrays[first].indexes for d in known.dims):
                    warn([_DISPUTED.format(first, owner, name)])
    kept = tuple((n, c.dims, _values(c)) for n, (_, c) in found.items() if n not in disputed)
    return names._replace(coordinates=kept, attributes=tuple(attributes.items()))


_DISPUTED = (
    "{0} and {1} differ in the coordinate {2!r}, but their series were paired by position. If that "
    "is right, drop it with `.drop_vars({2!r})`."
)


def _values(coordinate: Any) -> Any:
    return coordinate.data if coordinate.chunks else coordinate.to_numpy().copy()
