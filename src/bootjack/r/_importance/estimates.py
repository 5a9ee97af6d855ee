"""Importance weights, and the raw, ratio and regression estimates of Hesterberg (1995)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.arrays import finite_vector
from bootjack._engine.runtime import options
from bootjack._engine.status import warn
from bootjack._engine.types import Floats
from bootjack.r._arguments import column_index, levels, r_strata, replicate_vector
from bootjack.r._arithmetic import mean, var
from bootjack.r._influence import chosen_replicates
from bootjack.r._lists import RList
from bootjack.r._resampling.result import (
    Boot,
    counts_of,
    frequencies_of,
    is_series,
    is_weighted,
    require_boot,
)
from bootjack.r._resampling.statistic import whole_sample
from bootjack.r._resampling.summary import log_likelihoods

if TYPE_CHECKING:
    import pandas as pd

_USUAL_LEVELS = (0.01, 0.025, 0.05, 0.1, 0.9, 0.95, 0.975, 0.99)
# Weights that differ by less than this share differ only by rounding.
_ROUNDING = 1e-10


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ImportanceEstimates(RList):
    """What `imp_moments`, `imp_prob` and `imp_quantile` return.

    Attributes
    ----------
    alpha, t0
        The levels of the quantiles, or the values whose probabilities were estimated; or None.
    raw, rat, reg
        The estimates from the weights as they are, from the weights scaled to a mean of 1 (the
        ratio estimate), and from the weights moved to that mean by regression.
    """

    __module__ = "bootjack.r"

    alpha: Floats | None = None
    t0: Floats | None = None
    raw: Floats
    rat: Floats
    reg: Floats

    def to_frame(self) -> "pd.DataFrame":
        """A row for each level or value, or for the mean and the variance."""
        import pandas as pd

        columns = {name: values for name, values in vars(self).items() if values is not None}
        return pd.DataFrame(columns, index=["mean", "variance"] if len(columns) == 3 else None)


def imp_weights(boot_out: Boot, def_: bool = True, q: ArrayLike | None = None) -> Floats:
    """For each replicate, the weight that undoes the unequal probabilities of its resampling.

    Parameters
    ----------
    def_
        With several rows of `weights`, whether to treat every resample as drawn from their
        mixture. That is R's ``def``, for "defensive": it keeps the weights from growing large.
    q
        The probabilities of the observations under which estimates are wanted; by default, equal.

    Notes
    -----
    The weight of a resample with frequencies f, drawn with probabilities p, is
    ``prod((q / p) ** f)``.

    References
    ----------
    T. Hesterberg (1995), Weighted average importance sampling and defensive mixture distributions,
    *Technometrics* 37, 185-194.

    Examples
    --------
    >>> import bootjack as bj
    >>> out = bj.r.boot([1, 2], "mean", R=3, weights=[1, 3], rng=bj.r.RNG(1))
    >>> bj.r.imp_weights(out).round(3)
    array([1.333, 0.444, 1.333])
    """
    if is_series(require_boot(boot_out)) or boot_out.sim == "permutation":
        raise ValueError("importance weights need observations that were drawn one by one")
    frequencies = frequencies_of(boot_out)
    strata = r_strata(boot_out.strata, frequencies.shape[1])
    wanted = equal = whole_sample("w", strata)
    if q is not None:
        wanted = finite_vector("`q`", q, len(equal))
        if (wanted <= 0).any():
            raise ValueError("`q` must be positive")
        wanted /= np.bincount(strata.codes(), wanted)[strata.codes()]
    used, counts = equal[None], np.array([len(frequencies)])
    if is_weighted(boot_out) and boot_out.weights is not None:
        used, counts = np.atleast_2d(boot_out.weights), counts_of(boot_out)
    if not used[counts > 0].any(axis=0).all():
        warn(["Some observations could never be drawn, which no importance weights make up for."])
    logs = log_likelihoods(frequencies, used / wanted)
    if options.flag("def_", def_):
        shares = np.log(counts[counts > 0] / counts.sum())
        return np.asarray(np.exp(-np.logaddexp.reduce(logs[:, counts > 0] + shares, axis=1)))
    return np.asarray(np.exp(-logs[np.arange(len(logs)), np.repeat(range(len(counts)), counts)]))


def imp_moments(
    boot_out: Boot | None = None,
    index: int | str = 0,
    t: ArrayLike | None = None,
    w: ArrayLike | None = None,
    def_: bool = True,
    q: ArrayLike | None = None,
) -> ImportanceEstimates:
    """The mean and variance that a statistic would have under ordinary resampling.

    Parameters
    ----------
    index, t
        Which value of the statistic, or other replicates in its place.
    w
        The importance weights; by default, ``imp_weights(boot_out, def_, q)``.

    Notes
    -----
    Where every weight is 1, these are the mean and the sample variance of the replicates.

    References
    ----------
    T. Hesterberg (1995), Weighted average importance sampling and defensive mixture distributions,
    *Technometrics* 37, 185-194.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.imp_moments(t=[1, 2, 4], w=[2, 1, 1]).rat
    array([2. , 1.5])
    """
    values, weights = _weighted_replicates(boot_out, index, t, w, def_, q)

    def moments(weights: Floats) -> Floats:
        if is_plain:
            return np.array([mean(values), var(values)])
        centre = mean(weights * values)
        return np.array([centre, mean(weights * (values - centre) ** 2)])

    is_plain = np.abs(weights["raw"] - 1).max() <= _ROUNDING
    return ImportanceEstimates(**{name: moments(each) for name, each in weights.items()})


def imp_prob(
    boot_out: Boot | None = None,
    index: int | str = 0,
    t0: ArrayLike | None = None,
    t: ArrayLike | None = None,
    w: ArrayLike | None = None,
    def_: bool = True,
    q: ArrayLike | None = None,
) -> ImportanceEstimates:
    """The probability, under ordinary resampling, of a replicate at or below each of `t0`.

    `t0` is by default the estimate. The other arguments are those of `imp_moments`.

    Notes
    -----
    The raw estimate is good only in the lower tail; for an upper tail, negate both `t` and `t0`.
    As in R, it is at most 1. The regression estimate never falls, but can lie outside 0 to 1.

    References
    ----------
    T. Hesterberg (1995), Weighted average importance sampling and defensive mixture distributions,
    *Technometrics* 37, 185-194.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.imp_prob(t0=[1, 3], t=[1, 2, 4], w=[2, 1, 1]).rat
    array([0.5 , 0.75])
    """
    values, weights = _weighted_replicates(boot_out, index, t, w, def_, q)
    if t0 is None:
        if boot_out is None or boot_out.t0 is None:
            raise ValueError("give `t0`, the values whose probabilities are wanted")
        t0 = boot_out.t0[column_index(index, len(boot_out.t0), boot_out.names)]
    limits = finite_vector("`t0`", t0)
    if not limits.size:
        raise ValueError("`t0` must not be empty")
    ranks = np.searchsorted(values, limits, "right")
    found = {
        name: np.append(0, np.maximum.accumulate(_running(each)))[ranks] / len(values)
        for name, each in weights.items()
    }
    found["raw"] = np.minimum(found["raw"], 1)
    return ImportanceEstimates(t0=limits, **found)


def imp_quantile(
    boot_out: Boot | None = None,
    alpha: ArrayLike | None = None,
    index: int | str = 0,
    t: ArrayLike | None = None,
    w: ArrayLike | None = None,
    def_: bool = True,
    q: ArrayLike | None = None,
) -> ImportanceEstimates:
    """The `alpha` quantiles that a statistic would have under ordinary resampling.

    The default levels are 1%, 2.5%, 5% and 10% in each tail. The other arguments are those of
    `imp_moments`.

    Notes
    -----
    A quantile is the largest replicate up to which the weights add to at most (R + 1)α. Above the
    median, the raw estimate adds them from the top. R's pairs them with the wrong replicates
    there, unless those are in order, so it differs. A quantile beyond the replicates is infinite.
    Where unequal weights add to exactly (R + 1)α, as all of 99 do for 0.99, rounding decides
    between two neighbouring replicates, and R may take the other.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.imp_quantile(alpha=0.25, t=[1, 2, 3, 4], w=[0.5, 0.5, 1, 2]).raw
    array([2.])
    """
    values, weights = _weighted_replicates(boot_out, index, t, w, def_, q)
    shares = levels("alpha", _USUAL_LEVELS if alpha is None else alpha)

    def from_below(values: Floats, weights: Floats, shares: Floats) -> Floats:
        # Regression weights can be negative, so the sums need not rise.
        least_from_here = np.minimum.accumulate(_running(weights)[::-1])[::-1]
        ranks = np.searchsorted(least_from_here, (len(values) + 1) * shares, "right")
        return np.asarray(np.append(-np.inf, values)[ranks])

    found = {name: from_below(values, each, shares) for name, each in weights.items()}
    upper = shares > 0.5
    found["raw"][upper] = -from_below(-values[::-1], weights["raw"][::-1], 1 - shares[upper])
    if not np.isfinite(list(found.values())).all():
        warn(["Some quantiles lie beyond the replicates; use more, or tilt towards that tail."])
    return ImportanceEstimates(alpha=shares, **found)


def _running(weights: Floats) -> Floats:
    return np.cumsum(weights, dtype=np.longdouble).astype(np.float64)


def _weighted_replicates(
    boot_out: Boot | None,
    index: int | str,
    t: ArrayLike | None,
    w: ArrayLike | None,
    is_defensive: bool,
    q: ArrayLike | None,
) -> tuple[Floats, dict[str, Floats]]:
    """The finite replicates in order, and their weights by each of the three methods."""
    if boot_out is not None:
        require_boot(boot_out)
        t = chosen_replicates(boot_out, index, None) if t is None else t
        w = imp_weights(boot_out, is_defensive, q) if w is None else w
    elif t is None or w is None:
        raise ValueError("give `boot_out`, or both `t` and `w`")
    weights = finite_vector("`w`", w)
    values = replicate_vector("t", t, len(weights))
    finite = np.flatnonzero(np.isfinite(values))
    if len(finite) < 2:
        raise ValueError(f"two or more finite replicates are needed; there are {len(finite)}")
    if (weights < 0).any() or not weights[finite].any():
        raise ValueError("`w` must not be negative, nor all zero")
    if dropped := len(values) - len(finite):
        warn([f"{dropped:,} replicates were left out, because they are not finite."])
    order = finite[np.argsort(values[finite], kind="stable")]
    values, weights = values[order], weights[order]
    centre = mean(weights)
    ratio = regression = weights / centre
    if np.ptp(weights) > _ROUNDING * centre:
        deviations = weights - centre
        regression = weights * (1 + deviations * (1 - centre) / mean(deviations**2))
    return values, {"raw": weights, "rat": ratio, "reg": regression}
