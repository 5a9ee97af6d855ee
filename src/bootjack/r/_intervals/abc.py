"""The nonparametric ABC interval (DiCiccio and Efron 1992)."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.runtime import options
from bootjack._engine.status import warn
from bootjack._engine.types import Floats
from bootjack.r._arguments import column_index, levels, r_strata
from bootjack.r._arithmetic import total
from bootjack.r._resampling.statistic import RStatistic, own_data


def abc_ci(
    data: Any,
    statistic: Callable[..., Any],
    *,
    index: int | str = 0,
    strata: ArrayLike | None = None,
    conf: ArrayLike = 0.95,
    eps: float | None = None,
    **keywords: Any,
) -> Floats:
    """An approximation to the BCa interval that needs no resampling.

    `statistic` is a smooth function of the data and weights, which is differentiated numerically
    with step `eps` (by default ``0.001 / n``). The result is the level and the two ends, or a row
    of them for each of several levels.

    Notes
    -----
    The statistic must change smoothly with the weights, so this does not suit quantiles.

    References
    ----------
    T. J. DiCiccio and B. Efron (1996), "Bootstrap confidence intervals", *Statistical Science* 11,
    189–228.

    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.abc_ci([3, 5, 7, 18, 43, 85, 91, 130], lambda d, w: (d * w).sum()).round(2)
    array([ 0.95, 20.56, 84.47])
    """
    from scipy.special import ndtri

    warn_if_misaligned({"`data`": data, "`strata`": strata})
    data, confidence = own_data(data), levels("conf", conf)
    function, n = RStatistic(statistic, keywords), len(data)
    if function.compiled is not None:
        raise ValueError("`abc_ci` needs a Python statistic of the data and weights")
    step = 0.001 / n if eps is None else options.positive("eps", eps)
    codes, uniform = r_strata(strata, n).codes(), np.full(n, 1 / n)

    def at(weights: Floats) -> np.float64:
        values = function(data, weights / np.bincount(codes, weights)[codes])
        return np.float64(values[column_index(index, len(values), function.names)])

    def towards(i: int, distance: float) -> np.float64:
        return at((1 - distance) * uniform + distance * (np.arange(n) == i))

    estimate = at(uniform)
    ahead, behind = (np.array([towards(i, d) for i in range(n)]) for d in (step, -step))
    slopes = (ahead - behind) / (2 * step)
    if not np.isfinite([estimate, *slopes]).all():
        raise ValueError("`statistic` is not finite at or near equal weights")
    ends = np.full((len(confidence), 2), estimate)
    if slopes.any():
        error = np.sqrt(total(slopes**2)) / n
        acceleration = total((slopes / error / n) ** 3) / 6
        bias = total((ahead - 2 * estimate + behind) / step**2) / (2 * n * n)
        steepest = slopes / (n * n * error)
        bend = at(uniform + step * steepest) - 2 * estimate + at(uniform - step * steepest)
        bias_z = acceleration - (bias / error - bend / (2 * step * step * error))
        z = bias_z + ndtri(np.column_stack([(1 - confidence) / 2, (1 + confidence) / 2]))
        distances = z / (1 - acceleration * z) ** 2
        ends = np.array([[at(uniform + d * steepest) for d in row] for row in distances])
        warn(
            ["An end is not finite: it lies where some weights are negative."]
            * (not np.isfinite(ends).all())
        )
    else:
        warn(["The statistic does not change with the weights, so the interval has no width."])
    rows = np.column_stack([confidence, ends])
    return rows[0] if len(rows) == 1 else rows
