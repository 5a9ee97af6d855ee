"""The blocks in which a series is resampled, and their length."""

from dataclasses import replace
from typing import Any

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Blocking, Data, Sample
from bootjack._engine.runtime import options
from bootjack._engine.types import Floats

BLOCKS = ("stationary", "circular", "moving")


def with_blocks(data: Data, blocks: object, block_length: Any, workers: int) -> Data:
    """Unless it is given, each series of each sample gets the length that it would get alone."""
    if blocks is None:
        if block_length is not None:
            raise ValueError('`block_length` needs `blocks`, such as blocks="stationary"')
        return data
    kind = options.choice("blocks", blocks, BLOCKS)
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
    samples = (
        replace(sample, blocks=_blocking(data, sample, size, kind, length, workers))
        for sample, size, length in zip(data.samples, data.sizes_used, given, strict=True)
    )
    return replace(data, samples=tuple(samples))


def _blocking(
    data: Data, sample: Sample, size: int, kind: str, length: object, workers: int
) -> Blocking:
    numbers = [c for c in sample.columns if not data.unfit or _is_finite_or_nan(c)]
    if numbers:
        if sample.missing is not None and len(numbers) < len(sample.columns):
            numbers[0] = np.where(sample.missing, np.nan, numbers[0])
        columns = replace(sample, columns=tuple(numbers)).for_kernels()
        found = _core.serial_dependence(
            _core.Batch([columns], _core.Independent(), workers=workers)
        )
        found = found.reshape(data.batch_shape)
    elif length is None:
        raise ValueError("only finite real numbers can choose their `block_length`; give one")
    correlation = found["correlation"].copy() if numbers else np.zeros(data.batch_shape)
    if length is not None:
        return Blocking(kind, _checked(length, kind, size, data), correlation, False)
    lengths = found["stationary_length"] if kind == "stationary" else np.ceil(found["fixed_length"])
    return Blocking(kind, np.array(lengths), correlation, True)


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
    if length == size and kind != "stationary" and not data.is_ragged:
        raise ValueError(
            f"`block_length` must be less than the {size:,} observations, or every resample "
            "would hold the same values"
        )
    return np.full(data.batch_shape, length)
