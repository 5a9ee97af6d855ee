"""Summaries that round as R's do, for statistics whose ties with the estimate must be R's."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack import _core
from bootjack._engine.data.arrays import finite_vector, real_array
from bootjack._engine.data.samples import INDEPENDENT
from bootjack._engine.statistics import catalogue

_SUM, _MEAN, _VAR, _SD = (
    _core.RoundedAsR(catalogue.described(name).kernel()) for name in ("sum", "mean", "var", "std")
)


def _as_r(kernel: _core.Statistic, x: ArrayLike, is_spread: bool = False) -> np.float64:
    values = real_array("`x`", x).ravel(order="F")
    if is_spread and np.ndim(x) > 1 and len(values) != np.shape(x)[0]:
        raise ValueError(f"`x` must be a vector; got shape {np.shape(x)}")
    if not values.size:
        return np.float64(0.0 if kernel is _SUM else np.nan)
    if not np.isfinite(values).all():
        with np.errstate(invalid="ignore"):
            return np.float64(np.nan if is_spread else values.sum())
    batch = _core.Batch([([values[None]], [0, values.size])], INDEPENDENT, fewest=1)
    return np.float64(_core.bootstrap(kernel, batch).estimate[0, 0])


def total(x: ArrayLike) -> np.float64:
    """R's ``sum``, to the last bit."""
    return _as_r(_SUM, x)


def mean(x: ArrayLike) -> np.float64:
    """R's ``mean``, to the last bit."""
    return _as_r(_MEAN, x)


def var(x: ArrayLike) -> np.float64:
    """R's ``var`` of a vector, to the last bit."""
    return _as_r(_VAR, x, is_spread=True)


def sd(x: ArrayLike) -> np.float64:
    """R's ``sd``, to the last bit."""
    return _as_r(_SD, x, is_spread=True)


def corr(d: Any, w: ArrayLike | None = None) -> np.float64:
    """The weighted correlation of the first two columns of `d`; NaN if either is constant.

    Examples
    --------
    >>> import bootjack as bj
    >>> round(float(bj.r.corr([[1, 2], [2, 1], [3, 4], [4, 3]])), 6)
    0.6
    """
    if np.ndim(d) != 2 or np.shape(d)[1] < 2:
        raise ValueError(f"`d` must be a matrix or data frame of two columns; got {np.shape(d)}")
    x, y = real_array("`d`", np.asarray(d)[:, :2]).astype(np.float64).T
    weights = np.full(len(x), 1 / len(x)) if w is None else finite_vector("`w`", w, len(x))

    def average(values: Any) -> np.float64:
        return total(values * weights) / total(weights)

    def covariance(a: Any, b: Any) -> np.float64:
        return average(a * b) - average(a) * average(b)

    with np.errstate(invalid="ignore", divide="ignore"):
        # Raw moments round as R's do, which `abc_ci` magnifies. Where they cancel, accuracy wins.
        if any(covariance(c, c) < 1e-5 * average(c * c) for c in (x, y)):
            x, y = (c - c[np.argmax(weights)] for c in (x, y))
        return np.float64(covariance(x, y) / np.sqrt(covariance(x, x) * covariance(y, y)))
