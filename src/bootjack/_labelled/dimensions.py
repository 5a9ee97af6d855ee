"""DataArrays lined up by the names of their dimensions."""

import sys
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from bootjack._engine.data.alignment import has_named_dimensions, warn_if_misaligned
from bootjack._engine.data.arguments import Arguments, ndim_of
from bootjack._engine.data.arrays import is_data_array


def in_one_order(given: Arguments) -> Arguments:
    """With a number as `axis`, which then counts the dimensions of the first DataArray."""
    named = {name: one for name, one in given.samples.items() if has_named_dimensions(one)}
    order = next(iter(named.values())).dims if named else ()
    turned = {name: one.transpose(*order) for name, one in named.items() if {*one.dims} == {*order}}
    return replace(given, samples=given.samples | turned)


def by_name(given: Arguments) -> Arguments:
    """With the same dimensions in every sample, their labels in one order, and `axis` last."""
    axis, samples = given.options["axis"], _as_data_arrays(given)
    for name, sample in samples.items():
        if axis not in sample.dims and name != "`weights`":
            raise ValueError(f"{name} has no dimension {axis!r}; its dimensions are {sample.dims}")
    series = list(dict.fromkeys(d for one in samples.values() for d in one.dims if d != axis))
    for dimension in series + [axis] * given.is_paired:
        holders = {name: one for name, one in samples.items() if dimension in one.dims}
        first = max(holders, key=lambda name: dimension in holders[name].indexes)
        for name, one in holders.items():
            samples[name] = _matched(name, one, first, holders[first], dimension)
    options = given.options | _companions(given, samples, axis) | {"axis": -1}
    length = next(iter(samples.values())).sizes[axis]
    for name, one in samples.items():
        lacking = {d: length if d == axis else 1 for d in (*series, axis) if d not in one.dims}
        samples[name] = one.expand_dims(lacking).transpose(*series, axis)
    return replace(given, samples=samples, options=options)


def _as_data_arrays(given: Arguments) -> dict[str, Any]:
    """A plain vector lies along `axis`. Any other array is laid out as the DataArrays are."""
    axis = given.options["axis"]
    labelled = {name: one for name, one in given.samples.items() if is_data_array(one)}
    if not labelled:
        raise TypeError(
            f"`axis` must be an integer; got {axis!r}. Only a DataArray has named dimensions"
        )
    fullest = max(labelled, key=lambda name: labelled[name].ndim)
    model, bare, samples = labelled[fullest], given.unlabelled().samples, dict(given.samples)
    for name, one in given.samples.items():
        if name in labelled:
            continue
        if (ndim := ndim_of(bare[name])) > 1 and ndim != model.ndim:
            raise ValueError(
                f"{name} has {ndim} axes without names, and {fullest} has the dimensions "
                f"{model.dims}; make it a DataArray, to say which are which"
            )
        dimensions = model.dims if ndim > 1 else (axis,) * ndim
        for dimension in dimensions:
            if dimension in model.dims and (given.is_paired or dimension != axis):
                pair = {fullest: model, name: one}
                warn_if_misaligned(pair, axis=model.dims.index(dimension))
        title = getattr(one, "name", None) if hasattr(one, "rename") and ndim == 1 else None
        samples[name] = sys.modules["xarray"].DataArray(bare[name], dims=dimensions).rename(title)
    return samples


def _companions(given: Arguments, samples: dict[str, Any], axis: Hashable) -> dict[str, Any]:
    def matched(name: str, labels: Any, owner: str) -> Any:
        if not is_data_array(labels):
            return labels
        if labels.dims != (axis,):
            raise ValueError(
                f"`{name}` must have the one dimension {axis!r}; its dimensions are {labels.dims}"
            )
        return _matched(f"`{name}`", labels, owner, samples[owner], axis)

    owners = list(samples)
    if given.is_paired:
        owners = [max(samples, key=lambda name: axis in samples[name].indexes)] * len(samples)
    found: dict[str, Any] = {}
    for name, each in given.companions():
        shared = given.options[name]
        if each is not None:
            found[name] = type(shared)(
                matched(name, *pair) for pair in zip(each, owners, strict=False)
            )
        elif is_data_array(shared):
            copies = [matched(name, shared, owner) for owner in dict.fromkeys(owners)]
            found[name] = copies if len(copies) > 1 else copies[0]
    return found


def _matched(name: str, array: Any, other: str, model: Any, dimension: Hashable) -> Any:
    """In the order of the model's labels."""
    wanted, labels = model.indexes.get(dimension), array.indexes.get(dimension)
    sizes = model.sizes[dimension], array.sizes[dimension]
    if sizes[0] != sizes[1]:
        problem = f"have {sizes[0]:,} and {sizes[1]:,} entries"
    elif wanted is None or labels is None or wanted.equals(labels):
        return array
    elif not (wanted.is_unique and labels.is_unique):
        problem = "have different coordinates, some of them repeated,"
    elif (places := labels.get_indexer(wanted)).min() >= 0:
        return array.isel({dimension: places})
    else:
        lone = wanted[places < 0][0]
        problem = f"have different coordinates (only the first has {lone})"
    raise ValueError(
        f"{other} and {name} {problem} along {dimension!r}. To keep the labels that they share, "
        f"use `xarray.align`; to pair them by position, `.drop_vars({dimension!r})`"
    )
