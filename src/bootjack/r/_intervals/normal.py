"""The normal interval, corrected for bias."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.status import warn
from bootjack._engine.types import Floats
from bootjack.r._arguments import column_index, levels, replicate_vector, scalar
from bootjack.r._arithmetic import mean, var
from bootjack.r._influence import chosen_replicates, var_linear
from bootjack.r._intervals.ends import finite_replicates
from bootjack.r._intervals.scale import Scale, Transform, undefined_ends
from bootjack.r._resampling.result import Boot, require_boot


def norm_ci(
    boot_out: Boot | None = None,
    conf: ArrayLike = 0.95,
    *,
    index: int | str = 0,
    var_t0: ArrayLike | None = None,
    t0: ArrayLike | None = None,
    t: ArrayLike | None = None,
    L: ArrayLike | None = None,
    h: Transform = None,
    hdot: Transform = None,
    hinv: Transform = None,
) -> Floats:
    """Normal intervals, as rows of the level and the two ends.

    With replicates, the bias is subtracted. The variance is `var_t0`, or else that of the
    replicates, or else that of the linear approximation `L`. The transforms are as in `boot_ci`.

    Notes
    -----
    The ``"normal"`` interval of `bootjack.bootstrap` differs: it does not subtract the bias.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.norm_ci(t0=10, var_t0=4).round(2)
    array([[ 0.95,  6.08, 13.92]])
    """
    confidence, scale = levels("conf", conf), Scale.check(h, hdot, hinv)
    if boot_out is not None:
        t = chosen_replicates(require_boot(boot_out), index, t)
    replicates = None if t is None else finite_replicates(replicate_vector("t", t, None))
    if var_t0 is None and replicates is None:
        if L is None:
            raise ValueError("the variance is not known; give `var_t0`, `L` or replicates")
        var_t0 = var_linear(L)
    rows = normal_rows(chosen_estimate(boot_out, index, t0), replicates, var_t0, confidence, scale)
    warn(undefined_ends([rows]))
    return rows


def normal_rows(
    estimate: float, replicates: Floats | None, var_t0: Any, confidence: Floats, scale: Scale
) -> Floats:
    from scipy.special import ndtri

    centre = scale.forward(estimate)
    values = None if replicates is None else finite_replicates(scale.forward(replicates))
    if values is not None:
        centre = centre - (mean(values) - centre)
    if var_t0 is None and values is not None:
        variance = var(values)
    elif (variance := scale.variance(scalar("var_t0", var_t0), estimate)) < 0:
        raise ValueError("`var_t0` must not be negative")
    margin = np.sqrt(variance) * ndtri((1 + confidence) / 2)
    return np.column_stack([confidence, scale.back(centre - margin), scale.back(centre + margin)])


def chosen_estimate(boot_out: Boot | None, index: int | str, t0: ArrayLike | None) -> float:
    if t0 is not None:
        return scalar("t0", t0)
    if boot_out is None or boot_out.t0 is None:
        raise ValueError("the estimate is not known; give `t0`")
    estimate = float(boot_out.t0[column_index(index, len(boot_out.t0), boot_out.names)])
    if not np.isfinite(estimate):
        raise ValueError(f"the statistic is {estimate} on the data, so it has no interval")
    return estimate
