"""The levels of R's BCa interval."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.arrays import finite_vector
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.types import Floats
from bootjack.r._arithmetic import total
from bootjack.r._influence import NoInfluenceError, influence
from bootjack.r._resampling.result import (
    Boot,
    is_series,
)


def bca_tails(
    boot_out: Boot,
    estimate: float,
    replicates: Floats,
    tails: Floats,
    problems: list[str],
    L: ArrayLike | None,
    column: int,
    t: ArrayLike | None,
    keywords: dict[str, Any],
) -> Floats:
    """The levels adjusted for bias and acceleration. Adds to `problems`."""
    from scipy.special import ndtr, ndtri

    if is_series(boot_out):
        raise NoInfluenceError("it is not defined for time series")
    if np.ptp(replicates) == 0:
        return tails
    share_below = np.mean(replicates < estimate)  # R counts ties as above
    if share_below in (0, 1):
        side = "below" if share_below else "at or above"
        raise NoInfluenceError(f"every replicate is {side} the estimate, so its bias is infinite")
    if L is None and (L := boot_out.L) is None:
        eps = keywords.pop("eps", 0.001)
        L, reported = influence(boot_out, index=column, t=t, eps=eps, keywords=keywords)
        problems += reported
        if not np.isfinite(L).all():
            raise NoInfluenceError("some influence values are not finite")
    values = finite_vector("`L`", L, None if boot_out.data is None else len(boot_out.data))
    acceleration = np.float64(0)
    if values.any():
        values /= np.abs(values).max()
        acceleration = total(values**3) / (6 * total(values**2) ** 1.5)
    else:
        problems.append("All influence values are zero, so BCa's acceleration was taken as 0.")
    gaps = np.abs(replicates - estimate)
    is_foreign = boot_out.statistic is not None and not isinstance(boot_out.statistic, Statistic)
    if is_foreign and (close := np.count_nonzero((gaps > 0) & (gaps < 1e-10 * gaps.mean()))):
        problems.append(
            f"{close:,} replicates differ from the estimate only by rounding, which BCa counts. "
            "It equals R's only if the statistic rounds as R does: see `bootjack.r.mean`."
        )
    bias_z = ndtri(share_below)
    shifted = bias_z + ndtri(tails)
    return np.asarray(ndtr(bias_z + shifted / (1 - acceleration * shifted)))
