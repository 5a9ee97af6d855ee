"""Probabilities for the observations that move a statistic to a given value."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import finite_vector
from bootjack._engine.data.strata import Strata
from bootjack._engine.runtime import options
from bootjack._engine.types import Floats
from bootjack.r._arguments import r_strata, scalar
from bootjack.r._importance.estimates import imp_moments
from bootjack.r._influence import chosen_replicates
from bootjack.r._lists import RList
from bootjack.r._resampling.result import Boot, frequencies_of, require_boot


@dataclass(frozen=True, repr=False, eq=False)
class ExponentialTilt(RList):
    """What `exp_tilt` returns.

    Attributes
    ----------
    p
        The probabilities, for `boot`'s `weights`: a vector, or a row for each of several tilts.
    theta, lambda_
        The centre and the multiplier of each tilt.
    """

    __module__ = "bootjack.r"

    p: Floats
    theta: Floats
    lambda_: Floats


def exp_tilt(
    L: ArrayLike,
    theta: ArrayLike | None = None,
    t0: ArrayLike = 0.0,
    lambda_: ArrayLike | None = None,
    strata: ArrayLike | None = None,
) -> ExponentialTilt:
    """Probabilities under which the linear approximation to a statistic has the mean `theta`.

    Parameters
    ----------
    L, t0
        The influence values of the statistic, and its value on the data.
    theta, lambda_
        One or more means; or, without them, the multipliers.

    Notes
    -----
    In a stratum of n observations, the probabilities are proportional to
    ``exp(lambda_ * L / n)``. R searches for the multiplier less exactly, so its last digits differ.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.exp_tilt([-1, 1], theta=0.5).p.round(6)
    array([0.25, 0.75])
    """
    warn_if_misaligned({"`L`": L, "`strata`": strata})
    values, estimate = _filled("L", L), scalar("t0", t0)
    groups = r_strata(strata, len(values))
    if theta is not None:
        centres = _filled("theta", theta)
        multipliers = np.array([_multiplier(values, groups, estimate, c) for c in centres])
    elif lambda_ is not None:
        multipliers = _filled("lambda_", lambda_)
    else:
        raise ValueError("give `theta` or `lambda_`")
    rows = np.array([_tilted(values, groups, multiplier) for multiplier in multipliers])
    if theta is None:
        centres = estimate + rows @ values
    return ExponentialTilt(rows[0] if len(rows) == 1 else rows, centres, multipliers)


def _filled(name: str, values: ArrayLike) -> Floats:
    if not (vector := finite_vector(f"`{name}`", values)).size:
        raise ValueError(f"`{name}` must not be empty")
    return vector


def _tilted(influence: Floats, strata: Strata, multiplier: float) -> Floats:
    probabilities = np.empty(len(influence))
    for members in strata.members():
        exponents = multiplier * influence[members] / len(members)
        powers = np.exp(exponents - exponents.max())
        probabilities[members] = powers / powers.sum()
    return probabilities


def _multiplier(influence: Floats, strata: Strata, estimate: float, theta: float) -> float:
    """The mean rises with the multiplier, from the sum of the strata's minima to their maxima's."""
    from scipy.optimize import brentq

    parts = [influence[members] for members in strata.members()]
    low, high = (sum(end(part) for part in parts) for end in (np.min, np.max))
    unit = len(influence) / (high - low) if high > low else 0.0

    def excess(scaled: float) -> float:
        return float(_tilted(influence, strata, scaled * unit) @ influence - (theta - estimate))

    if excess(0) == 0:
        return 0.0
    if low < theta - estimate < high:
        for reach in 2.0 ** np.arange(100):
            if excess(-reach) <= 0 <= excess(reach):
                return float(unit * brentq(excess, -reach, reach, xtol=1e-15, maxiter=500))
    raise ValueError(
        f"no tilt reaches `theta` = {theta:g}: these influence values move the statistic only to "
        f"between {estimate + low:g} and {estimate + high:g}, from `t0` = {estimate:g}"
    )


def smooth_f(
    theta: ArrayLike,
    boot_out: Boot,
    index: int | str = 0,
    t: ArrayLike | None = None,
    width: float = 0.5,
) -> Floats:
    """Probabilities under which the statistic is near `theta`: a vector, or a row for each.

    Parameters
    ----------
    index, t
        Which value of the statistic, or other replicates in its place.
    width
        The kernel's standard deviation, in standard errors of the statistic. 0.2 to 1 is usual.

    Notes
    -----
    They are the mean frequencies of the resamples, each weighted by a normal kernel of the distance
    from its replicate to `theta`. A wider kernel gives smoother probabilities that move the
    statistic less.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> out = bj.r.boot([1, 2, 4, 9], "mean", R=999, rng=bj.r.RNG(1))
    >>> bj.r.smooth_f(6, out).round(2)
    array([0.11, 0.18, 0.24, 0.47])
    """
    centres, replicates = (
        _filled("theta", theta),
        chosen_replicates(require_boot(boot_out), index, t),
    )
    width = options.positive("width", width)
    variance = imp_moments(boot_out, t=replicates).reg[1]
    if not variance > 0:
        raise ValueError("smoothing needs replicates that vary, but their variance is not positive")
    finite = np.isfinite(replicates)
    squares = (centres[:, None] - replicates[finite]) ** 2 / (width**2 * variance)
    kernel = np.exp((squares.min(axis=1, keepdims=True) - squares) / 2)
    rows = np.einsum("kr,rn->kn", kernel, frequencies_of(boot_out)[finite])
    for members in r_strata(boot_out.strata, rows.shape[1]).members():
        rows[:, members] /= rows[:, members].sum(axis=1, keepdims=True)
    return np.asarray(rows[0] if len(rows) == 1 else rows)
