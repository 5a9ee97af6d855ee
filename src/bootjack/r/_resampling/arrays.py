"""The resamples behind a result."""

import numpy as np
from numpy.typing import ArrayLike

from bootjack import _core
from bootjack._engine.data.arrays import real_array
from bootjack._engine.runtime import options
from bootjack._engine.types import Integers
from bootjack.r._resampling.result import (
    Boot,
    frequencies_of,
    indices_of,
    is_series,
    require_boot,
)


def boot_array(boot_out: Boot, indices: bool | None = None) -> Integers:
    """How often each resample (a row) holds each observation, or with `indices` its indices.

    As in R, `indices` defaults to true for a result of `tsboot`, and false otherwise.

    Notes
    -----
    The resamples are not stored, but drawn again from the result's seed.

    Examples
    --------
    >>> import bootjack as bj
    >>> out = bj.r.boot([3, 5, 7], "mean", R=2, rng=bj.r.RNG(1))
    >>> bj.r.boot_array(out)
    array([[3, 0, 0],
           [0, 1, 2]])
    """
    boot_out = require_boot(boot_out)
    as_indices = is_series(boot_out) if indices is None else options.flag("indices", indices)
    return (indices_of(boot_out) if as_indices else frequencies_of(boot_out)).astype(np.int64)


def freq_array(i_array: ArrayLike) -> Integers:
    """Turns rows of indices, from 0, into rows of frequencies.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.freq_array([[0, 0, 2], [1, 1, 1]])
    array([[2, 0, 1],
           [0, 3, 0]])
    """
    table = real_array("`i_array`", i_array)
    if table.ndim != 2:
        raise ValueError(f"`i_array` must have a resample in each row; got shape {table.shape}")
    size = table.shape[1]
    if not ((table >= 0) & (table < size) & (table == np.floor(table))).all():
        raise ValueError(f"`i_array` must hold indices from 0 to {size - 1}; R's are one higher")
    return _core.count_rows(table, size).astype(np.int64)
