"""The small formulas that boot exports."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.arrays import first_place, real_array
from bootjack._engine.runtime import options
from bootjack.r._arithmetic import mean, total


def logit(p: ArrayLike) -> Any:
    """The log odds, ``log(p / (1 - p))``. A pandas object stays one, and NaN stays NaN.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.logit([0, 0.5, 0.8]).round(4)
    array([  -inf, 0.    , 1.3863])
    """
    values = real_array("`p`", p).astype(np.float64)
    if (is_outside := np.atleast_1d((values < 0) | (values > 1))).any():
        raise ValueError(f"`p` must be from 0 to 1, and is not at {first_place(is_outside)}")
    with np.errstate(divide="ignore"):
        return _labelled_as(p, np.log(values / (1 - values)))


def inv_logit(x: ArrayLike) -> Any:
    """The probability whose log odds are `x`. A pandas object stays one, and NaN stays NaN.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.inv_logit([-float("inf"), 0, 2]).round(4)
    array([0.    , 0.5   , 0.8808])
    """
    with np.errstate(over="ignore"):
        return _labelled_as(x, 1 / (1 + np.exp(-real_array("`x`", x).astype(np.float64))))


def _labelled_as(original: Any, values: Any) -> Any:
    if not hasattr(original, "iloc"):
        return values
    labels = {"columns": original.columns} if values.ndim == 2 else {"name": original.name}
    return type(original)(values, index=original.index, **labels)


def cum3(
    a: ArrayLike, b: ArrayLike | None = None, c: ArrayLike | None = None, unbiased: bool = True
) -> np.float64:
    """The third cumulant of `a`, or the joint one of three vectors. `b` and `c` default to `a`.

    Notes
    -----
    It is the sum of the products of the deviations from the means, times
    ``n / ((n - 1) * (n - 2))`` if `unbiased`, and otherwise ``1 / n``. A missing value gives NaN.

    Examples
    --------
    >>> import bootjack as bj
    >>> float(bj.r.cum3([1, 2, 6]))
    27.0
    """
    given = {"`a`": a, "`b`": a if b is None else b, "`c`": a if c is None else c}
    x, y, z = (real_array(name, values) for name, values in given.items())
    if x.ndim != 1 or not x.shape == y.shape == z.shape:
        raise ValueError(
            f"`a`, `b` and `c` must be vectors of one length; got {x.shape}, {y.shape}, {z.shape}"
        )
    n, fewest = len(x), 3 if options.flag("unbiased", unbiased) else 1
    if n < fewest:
        raise ValueError(f"`a` must have {fewest} or more values; got {n}")
    factor = n / ((n - 1) * (n - 2)) if unbiased else 1 / n
    return factor * total((x - mean(x)) * (y - mean(y)) * (z - mean(z)))
