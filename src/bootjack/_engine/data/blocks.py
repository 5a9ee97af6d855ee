"""The blocks in which a series is resampled, and their length."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Blocking, Data, Sample
from bootjack._engine.runtime import options
from bootjack._engine.types import Floats, Records

BLOCKS = ("stationary", "circular", "moving")
# A statistic's leave-one-out values on some data, or None if they would take too long.
LeftOut: TypeAlias = Callable[[Data], Floats | None]
_NO_DEPENDENCE = np.array(
    (np.nan, np.nan, 0.0, 0.0),
    [(name, float) for name in ("stationary_length", "fixed_length", "correlation", "sd")],
)[()]


def with_blocks(
    data: Data, blocks: object, block_length: Any, workers: int, left_out: LeftOut | None = None
) -> Data:
    """Unless it is given, each series of each sample gets the length that it would get alone."""
    if blocks is None:
        if block_length is not None:
            raise ValueError('`block_length` needs `blocks`, such as blocks="stationary"')
        return data
    kind = options.choice("blocks", blocks, BLOCKS)
    if data.is_tallied:
        raise ValueError("`blocks` cannot go with `counts`, since a table has no order in time")
    if data.has_clusters:
        raise ValueError("`blocks` and `clusters` cannot be combined; choose one")
    if any(sample.strata.order is not None for sample in data.samples):
        raise ValueError(
            "`blocks` and `strata` cannot be combined; pass separate series as separate samples"
        )
    count = len(data.samples)
    given = list(block_length) if np.ndim(block_length) == 1 else [block_length] * count
    if len(given) != count:
        raise ValueError(
            f"`block_length` must be a number, or one for each of the {count} independent "
            f"samples; got {len(given)}"
        )
    # A column such as a time or a weight may be smooth and yet add no error.
    is_indirect = any(len(s.columns) > 1 or _counts_rows(s.columns[0]) for s in data.samples)
    found = _of_influence(data, left_out, workers) if left_out and is_indirect else None
    found = found or [_of_columns(data, s, workers, bool(left_out)) for s in data.samples]
    samples = (
        replace(sample, blocks=_blocking(data, own, size, kind, length))
        for sample, own, size, length in zip(
            data.samples, found, data.sizes_used, given, strict=True
        )
    )
    return replace(data, samples=tuple(samples))


def _blocking(data: Data, found: Records, size: int, kind: str, length: object) -> Blocking:
    suited = np.array(found["stationary_length"])
    if length is not None:
        lengths = _checked(length, kind, size, data)
    elif np.isnan(suited).any():
        raise ValueError(
            "only finite real numbers, other than row numbers, can choose their `block_length`; "
            "give one"
        )
    else:
        lengths = suited if kind == "stationary" else np.array(np.ceil(found["fixed_length"]))
    correlation, sd = np.array(found["correlation"]), np.array(found["sd"])
    return Blocking(kind, lengths, correlation, np.nan_to_num(suited), sd, length is None)


def _dependence(sample: Sample, workers: int) -> Records:
    batch = _core.Batch([sample.for_kernels()], _core.Independent(), workers=workers)
    return _core.serial_dependence(batch).reshape(sample.batch_shape)


def _of_columns(data: Data, sample: Sample, workers: int, may_index: bool = False) -> Records:
    numbers = [c for c in sample.columns if not data.unfit or _is_finite_or_nan(c)]
    numbers = [c for c in numbers if not (may_index and _counts_rows(c))]
    if not numbers:
        return np.broadcast_to(_NO_DEPENDENCE, data.batch_shape)
    if sample.missing is not None and len(numbers) < len(sample.columns):
        numbers[0] = np.where(sample.missing, np.nan, numbers[0])
    return _dependence(replace(sample, columns=tuple(numbers)), workers)


def _of_influence(data: Data, left_out: LeftOut, workers: int) -> list[Records] | None:
    """A statistic varies as a mean of its leave-one-out values does, so they stand in for it."""
    if data.is_ragged:  # its values would be padded to the longest series
        found = [_of_columns(data, sample, workers).copy() for sample in data.samples]
        for index in np.ndindex(data.batch_shape):
            if (series := data.series(index)) and (own := _of_influence(series, left_out, workers)):
                for whole, part in zip(found, own, strict=True):
                    whole[index] = part
        return found
    if (values := left_out(data)) is None:
        return None
    shape = (*data.batch_shape, values.shape[-1])
    if values.shape[-len(shape) :] == shape:
        rows = values.reshape(-1, *shape)
    else:  # the statistic combines the series
        rows = np.array([np.broadcast_to(row, shape) for row in values.reshape(-1, shape[-1])])
    rows = np.where(np.isinf(rows), np.nan, rows)
    parts = np.split(rows, np.cumsum(data.sizes)[:-1], axis=-1)
    found = [
        _dependence(replace(sample, columns=tuple(part)), workers)
        for sample, part in zip(data.samples, parts, strict=True)
    ]
    for each in found:  # so that a function's rounding does not change its resamples
        each["stationary_length"] = np.round(each["stationary_length"], 1)
    return found


def _counts_rows(column: Any) -> bool:
    """Whether it rises evenly, as row numbers and times do."""
    if column.dtype.kind not in "iuf" or column.shape[-1] < 3:
        return False
    return all(
        (np.diff(part, 2) == 0).all() and (part[..., 1] > part[..., 0]).all()
        for part in (column[..., :3], column)
    )


def _is_finite_or_nan(column: Any) -> bool:
    return column.dtype.kind in "biuf" and not np.isinf(column).any()


def _checked(given: object, kind: str, size: int, data: Data) -> Floats:
    length = options.real("block_length", given)
    if not 1 <= length < np.inf:
        raise ValueError(f"`block_length` must be at least 1, and finite; got {given}")
    if kind != "stationary" and length % 1:
        raise ValueError(f"`block_length` must be a whole number for {kind} blocks; got {given}")
    # Among series of several lengths, one that is too short gets a status.
    if length > size and not data.is_ragged:
        raise ValueError(
            f"`block_length` is {length:g}, but the series has only {size:,} observations"
        )
    if length == size and not data.is_ragged:
        raise ValueError(
            f"`block_length` must be less than the {size:,} observations, or resamples would "
            "hardly vary"
        )
    return np.full(data.batch_shape, length)
