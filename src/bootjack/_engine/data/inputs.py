"""Checks the samples of a call, once."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import first_place, real_array
from bootjack._engine.data.samples import Data, Ragged, RaggedSample, Sample
from bootjack._engine.data.strata import Strata
from bootjack._engine.runtime import options
from bootjack._engine.types import Array

NAN_POLICIES = ("raise", "omit", "propagate")


def name_samples(data: Any) -> dict[str, object]:
    """The arrays in the `data` argument of `bootstrap` and `jackknife`."""
    advice = "`data` must be a sequence of samples, such as `(x,)` or `(x, y)`"
    if isinstance(data, str | Mapping) or hasattr(data, "columns"):
        raise ValueError(f"{advice}; got a {type(data).__name__}")
    try:
        count = len(data)
    except TypeError:
        raise ValueError(f"{advice}; got {type(data).__name__}") from None
    if count == 0:
        raise ValueError("`data` must contain at least one sample")
    if np.isscalar(next(iter(data))):
        raise ValueError(f"{advice}; got a sequence of single values")
    return {f"`data[{i}]`": sample for i, sample in enumerate(data)}


def prepare(
    arrays: Mapping[str, object],
    *,
    axis: object,
    paired: object,
    nan_policy: object,
    strata: Any = None,
    in_label_order: bool = False,
    min_size: int = 2,
) -> Data:
    policy = options.choice("nan_policy", nan_policy, NAN_POLICIES)
    if isinstance(next(iter(arrays.values())), Ragged):
        return _prepare_ragged(arrays, options.flag("paired", paired), policy)
    checked = {name: real_array(name, values) for name, values in arrays.items()}
    has_nan = [check_finite(name, array, policy) for name, array in checked.items()]
    axis = options.integer("axis", axis)
    columns = _broadcast(checked, axis, min_size)

    if options.flag("paired", paired):
        if len({column.shape[-1] for column in columns}) > 1:
            sizes = " and ".join(
                f"{n} has {c.shape[-1]}" for n, c in zip(arrays, columns, strict=True)
            )
            raise ValueError(f"paired samples must have the same length along `axis`, but {sizes}")
        groups = [list(range(len(columns)))]
    else:
        groups = [[i] for i in range(len(columns))]

    samples, given = [], list(arrays.items())
    if len(given) > 1 and columns[0].ndim == 2:  # the series of two data frames are paired too
        warn_if_misaligned({n: a for n, a in given if checked[n].ndim == 2}, axis=axis + 1)
    for group, labels in zip(groups, _labels_by_sample(strata, len(groups)), strict=True):
        warn_if_misaligned(dict(given[i] for i in group) | {"`strata`": labels}, axis=axis)
        masks = [np.isnan(columns[i]) for i in group if has_nan[i]]
        samples.append(
            Sample(
                tuple(columns[i] for i in group),
                Strata.from_labels(
                    labels, columns[group[0]].shape[-1], in_label_order=in_label_order
                ),
                np.logical_or.reduce(masks) if masks else None,
            )
        )
    data = Data(tuple(samples), tuple(arrays), policy == "omit")
    if data.omit and not data.batch_shape:
        for group, size in zip(groups, data.sizes_used, strict=True):
            if size < 2:
                raise ValueError(
                    f"{' with '.join(data.names[i] for i in group)} must contain two or more "
                    f"observations that are not missing; found {size}"
                )
    return data


def _prepare_ragged(arrays: Mapping[str, Any], paired: bool, policy: str) -> Data:
    """Whoever makes ragged series checks their values, and can say in which row one is wrong."""
    samples = []
    for group in [list(arrays.values())] if paired else [[one] for one in arrays.values()]:
        offsets = group[0].offsets
        if not all(np.array_equal(offsets, other.offsets) for other in group[1:]):
            raise ValueError("paired samples must have the same length in every group")
        columns = tuple(ragged.values for ragged in group)
        missing = np.logical_or.reduce([np.isnan(column) for column in columns])
        strata = Strata([0, int(np.diff(offsets).max(initial=1))])
        samples.append(
            RaggedSample(columns, strata, missing if missing.any() else None, offsets=offsets)
        )
    return Data(tuple(samples), tuple(arrays), policy == "omit")


def check_finite(name: str, array: Array, policy: str) -> bool:
    """Whether the array has NaN."""
    if array.dtype.kind != "f" or np.isfinite(array).all():
        return False
    if (infinite := np.isinf(array)).any():
        raise ValueError(
            f"{name} has an infinite value at {first_place(infinite)}; remove it, or replace it "
            'with NaN and use nan_policy="omit"'
        )
    if policy == "raise":
        raise ValueError(
            f"{name} has a missing value (NaN) at {first_place(np.isnan(array))}; "
            'use nan_policy="omit" to leave such values out'
        )
    return True


def _broadcast(arrays: Mapping[str, Array], axis: int, min_size: int) -> list[Array]:
    """Moves `axis` last, and broadcasts the other axes as SciPy does."""
    ndim = max(1, *(array.ndim for array in arrays.values()))
    if not -ndim <= axis < ndim:
        raise np.exceptions.AxisError(axis, ndim)
    columns = []
    for name, array in arrays.items():
        column = array.reshape((1,) * (ndim - array.ndim) + array.shape)
        if axis % ndim != ndim - 1:
            column = np.moveaxis(column, axis, -1)
        if column.shape[-1] < min_size:
            raise ValueError(
                f"{name} must contain two or more observations along `axis`={axis}; "
                f"its shape is {array.shape}"
            )
        columns.append(column)
    shapes = {column.shape[:-1] for column in columns}
    if len(shapes) == 1:
        return columns
    try:
        batch = np.broadcast_shapes(*shapes)
    except ValueError:
        found = " and ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise ValueError(f"the shapes of {found} do not broadcast, apart from `axis`") from None
    return [np.broadcast_to(column, batch + column.shape[-1:]) for column in columns]


def _labels_by_sample(strata: Any, count: int) -> Sequence[object]:
    if strata is None:
        return [None] * count
    is_one_for_each = (
        isinstance(strata, list | tuple)
        and len(strata) == count
        and all(labels is None or np.ndim(labels) > 0 for labels in strata)
    )
    if is_one_for_each:
        return list(strata)
    if count > 1:
        raise ValueError(
            f"with {count} independent samples, `strata` must be a list of {count} arrays of "
            "labels, with None for a sample that has no strata"
        )
    return [strata]
