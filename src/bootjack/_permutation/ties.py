"""How near a replicate must be to the observed value to count as equal to it.

SciPy allows 100 roundings of the observed value. That misses ties where the statistic cancels: at
0, or for data far from 0. A mean of n values of magnitude m and spread s is rounded by about
eps * m, while its replicates spread by s / sqrt(n). So rounding is eps * (m / s) * sqrt(n) times
the spread of the replicates, and in that form the estimate suits a statistic in any unit.
"""

import math
from collections.abc import Iterable

import numpy as np

from bootjack._engine.data.samples import Data
from bootjack._engine.types import Array, Floats

# Values that are enough to judge a spread by.
GLIMPSE = 64
# The most of the replicates' spread that is ever put down to rounding.
_WIDEST = 1e-3


def spread_near(observed: Floats, values: Array) -> Floats:
    """Of the first finite values: from the first to the last decile, or failing that the range.

    A statistic that cancels takes both signs. One that does not, such as a ratio, may span many
    orders of magnitude, and its largest values say nothing about the rounding of its smallest.
    """
    first = values[..., :GLIMPSE]
    finite = np.where(np.isfinite(first), first, 0)
    on_both_sides = np.minimum(finite.max(axis=-1), -finite.min(axis=-1))
    with np.errstate(over="ignore"):
        return np.asarray(
            np.fmin(_deciles(first)[1], 16 * np.maximum(abs(observed), on_both_sides))
        )


def precision_of(samples: Iterable[object]) -> float:
    """Of the data as given, before they were widened."""
    kinds = (getattr(sample, "dtype", None) for sample in samples)
    floats = (kind for kind in kinds if isinstance(kind, np.dtype) and kind.kind in "fc")
    return max([math.ulp(1), *(float(np.finfo(kind).eps) for kind in floats)])


def tolerance(observed: Floats, spread: Floats, data: Data, eps: float) -> Floats:
    offset = np.ones(data.batch_shape)
    with np.errstate(all="ignore"):
        for column in data.columns:
            if column.dtype.kind in "iuf":
                size, width = _deciles(column[..., :: column.shape[-1] // GLIMPSE + 1])
                offset = np.maximum(offset, np.where(width > 0, size / width, 1))
        if observed.shape[observed.ndim - offset.ndim :] != offset.shape:  # it combines series
            offset = np.asarray(offset.max(initial=1))
        share = np.minimum(16 * eps * offset * math.sqrt(sum(data.sizes)), _WIDEST)
        found = np.maximum(100 * math.ulp(1) * np.abs(observed), share * spread)
    return np.where(np.isfinite(found), found, 0)


def _deciles(values: Array) -> tuple[Floats, Floats]:
    """The larger magnitude of the two, and the spread."""
    is_finite = np.isfinite(values)
    ordered = np.sort(np.where(is_finite, values, np.nan).astype(np.float64), axis=-1)
    last = np.maximum(is_finite.sum(axis=-1, keepdims=True) - 1, 0)
    ranks = np.concatenate([0 * last, last // 10, last - last // 10, last], axis=-1)
    least, low, high, most = np.moveaxis(np.take_along_axis(ordered, ranks, -1), -1, 0)
    with np.errstate(over="ignore"):
        return np.maximum(-low, high), np.where(high > low, high - low, most - least)
