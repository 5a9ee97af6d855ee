"""Checks the samples of a call, once."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import title_of
from bootjack._engine.data.clusters import labels_by_sample, with_clusters
from bootjack._engine.data.counts import counts_by_sample, unseen_rows_blanked, with_counts
from bootjack._engine.data.samples import Data, Ragged, RaggedSample, Sample, flat
from bootjack._engine.data.strata import Strata
from bootjack._engine.data.values import Unfit, Values, read_values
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
    if (getattr(data, "ndim", 0) == 1 and data.dtype != object) or np.isscalar(next(iter(data))):
        raise ValueError(f"{advice}; got a sequence of single values")
    return {f"`data[{i}]`": sample for i, sample in enumerate(data)}


def prepare(
    arrays: Mapping[str, object],
    *,
    axis: object,
    paired: object,
    nan_policy: object,
    strata: Any = None,
    clusters: Any = None,
    counts: Any = None,
    in_label_order: bool = False,
    min_size: int = 2,
    any_kind: bool = False,
) -> Data:
    """`any_kind` admits values that only a Python statistic takes; `Data.unfit` then says so."""
    policy = options.choice("nan_policy", nan_policy, NAN_POLICIES)
    if counts is not None and clusters is not None:
        raise ValueError("`clusters` cannot go with `counts`; give a row for each observation")
    if isinstance(next(iter(arrays.values())), Ragged):
        data = _prepare_ragged(arrays, options.flag("paired", paired), policy, strata)
        if counts is not None:
            return with_counts(data, counts_by_sample(counts, len(data.samples)))
        return data if clusters is None else with_clusters(data, clusters)
    seen = arrays if counts is None else unseen_rows_blanked(arrays, counts, paired, axis)
    read = [read_values(name, given, policy, any_kind=any_kind) for name, given in seen.items()]
    checked = {name: values.array for name, values in zip(arrays, read, strict=True)}
    axis = options.integer("axis", axis)
    columns = _broadcast(checked, axis, min_size if counts is None else 1)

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
        masks = [
            np.broadcast_to(_axis_last(mask, columns[i].ndim, axis), columns[i].shape)
            for i in group
            if (mask := read[i].missing) is not None
        ]
        samples.append(
            Sample(
                tuple(columns[i] for i in group),
                Strata.from_labels(
                    labels, columns[group[0]].shape[-1], in_label_order=in_label_order
                ),
                np.logical_or.reduce(masks) if masks else None,
            )
        )
    titles = tuple([title_of(array) for array in arrays.values()])
    data = Data(tuple(samples), tuple(arrays), policy == "omit", _first_unfit(read), titles=titles)
    if counts is not None:
        each = counts_by_sample(counts, len(groups))
        for group, own in zip(groups, each, strict=True):
            warn_if_misaligned(*(dict([given[i], ("`counts`", own)]) for i in group), axis=axis)
        data = with_counts(data, each)
    if data.omit and not data.batch_shape:
        for group, size in zip(groups, data.sizes_used, strict=True):
            if size < 2:
                raise ValueError(
                    f"{' with '.join(data.names[i] for i in group)} must contain two or more "
                    f"observations that are not missing; found {size}"
                )
    if clusters is None:
        return data
    for group, labels in zip(groups, labels_by_sample(clusters, len(groups)), strict=True):
        warn_if_misaligned(*(dict([given[i], ("`clusters`", labels)]) for i in group), axis=axis)
    return with_clusters(data, clusters)


def _prepare_ragged(arrays: Mapping[str, Any], paired: bool, policy: str, strata: Any) -> Data:
    """Whoever makes ragged series checks their values, and can say in which row one is wrong."""
    samples = []
    read = {n: read_values(n, one.values, "propagate", any_kind=True) for n, one in arrays.items()}
    groups = [list(arrays)] if paired else [[name] for name in arrays]
    for group, labels in zip(groups, _labels_by_sample(flat(strata), len(groups)), strict=True):
        offsets = arrays[group[0]].offsets
        if not all(np.array_equal(offsets, arrays[name].offsets) for name in group[1:]):
            raise ValueError("paired samples must have the same length in every group")
        columns = tuple(read[name].array for name in group)
        masks = [mask for name in group if (mask := read[name].missing) is not None]
        missing = np.logical_or.reduce(masks) if masks else None
        own = Strata([0, len(columns[0])]) if labels is None else Strata.of_ragged(labels, offsets)
        samples.append(RaggedSample(columns, own, missing, offsets=offsets))
    return Data(tuple(samples), tuple(arrays), policy == "omit", _first_unfit(read.values()))


def check_finite(name: str, array: Array, policy: str) -> bool:
    """Whether the array has NaN."""
    return read_values(name, array, policy, any_kind=False).missing is not None


def _first_unfit(read: Iterable[Values]) -> Unfit | None:
    for values in read:
        if values.unfit:
            return values.unfit
    return None


def _axis_last(array: Array, ndim: int, axis: int) -> Array:
    padded = array.reshape((1,) * (ndim - array.ndim) + array.shape)
    return padded if axis % ndim == ndim - 1 else np.moveaxis(padded, axis, -1)


def _broadcast(arrays: Mapping[str, Array], axis: int, min_size: int) -> list[Array]:
    """Moves `axis` last, and broadcasts the other axes as SciPy does."""
    ndim = max(1, *(array.ndim for array in arrays.values()))
    if not -ndim <= axis < ndim:
        raise np.exceptions.AxisError(axis, ndim)
    columns = []
    for name, array in arrays.items():
        column = _axis_last(array, ndim, axis)
        if column.shape[-1] < min_size:
            is_beside_matrix = array.ndim == 1 and ndim == 2 and axis % ndim == 0
            if is_beside_matrix:
                _refuse_matrix(arrays, name)
            hint = ". To give each column of a matrix as a sample, unpack it, as in `(y, *X.T)`"
            raise ValueError(
                f"{name} must contain two or more observations along `axis`={axis}; "
                f"its shape is {array.shape}{hint * is_beside_matrix}"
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


def _refuse_matrix(arrays: Mapping[str, Array], vector: str) -> None:
    """A matrix with a row for each value of a vector is most likely one of predictors."""
    for name, array in arrays.items():
        if array.ndim == 2 and len(array) == len(arrays[vector]) > 1:
            raise ValueError(
                f"{name} is a matrix of shape {array.shape}, but {vector} is one column. Each "
                "predictor must be a sample of its own, so unpack it: `(y, *X.T)`, or for a data "
                "frame `(y, *(X[c] for c in X.columns))`. For a separate result from each column, "
                "pass `y[:, None]`"
            )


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
