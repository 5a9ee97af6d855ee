"""Empirical influence values, and the linear approximation that they give."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import finite_vector
from bootjack._engine.data.strata import Strata
from bootjack._engine.evaluation.compiled import CompiledEvaluator
from bootjack._engine.runtime import options
from bootjack._engine.statistics.functions import takes_keyword
from bootjack._engine.statistics.resolve import StatisticLike
from bootjack._engine.status import warn
from bootjack._engine.types import Array, Floats
from bootjack.r._arguments import STYPES, column_index, r_strata, replicate_vector, scalar
from bootjack.r._arithmetic import total
from bootjack.r._regression import influence_of, regression_influence
from bootjack.r._resampling.blocks import rows_of
from bootjack.r._resampling.result import (
    Boot,
    frequencies_of,
    is_censored,
    is_series,
    keywords_of,
    known_slopes,
    require_boot,
)
from bootjack.r._resampling.statistic import RStatistic, own_data, whole_sample

_UNDETERMINED = (
    "the resamples do not determine the influence values by regression, which needs at least as "
    "many finite replicates as observations"
)
_NOT_AS_R = (
    "With fewer replicates than observations R uses the jackknife, which needs the statistic. "
    "Regression was used instead, so the result differs from R's."
)


class NoInfluenceError(ValueError):
    """The result does not hold what influence values need."""


def empinf(
    boot_out: Boot | None = None,
    data: Any = None,
    statistic: StatisticLike | None = None,
    *,
    type: str | None = None,
    stype: str | None = None,
    index: int | str = 0,
    t: ArrayLike | None = None,
    strata: ArrayLike | None = None,
    eps: float = 0.001,
    **keywords: Any,
) -> Floats:
    """The empirical influence of each observation on a statistic.

    Give `boot_out`, or `data` and `statistic` (whose `stype` is then ``"w"`` by default).

    Parameters
    ----------
    type
        ``"inf"``, numerical differentiation with step ``eps / n``, for ``stype="w"``; ``"reg"``,
        regression of the replicates on their frequencies; ``"jack"``, the jackknife; or ``"pos"``,
        the jackknife that adds an observation. The default is the first that applies; as in R,
        regression applies only with at least as many replicates as observations.
    index
        Which value of the statistic.
    t
        Other replicates to regress, in place of a column of ``boot_out.t``.

    Notes
    -----
    An influence value is the derivative of the statistic as weight moves to one observation. For
    the mean, it is the observation less the mean. BCa's acceleration comes from these values.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.empinf(data=[1, 2, 6], statistic=lambda d, w: (d * w).sum()).round(6)
    array([-2., -1.,  3.])
    """
    warn_if_misaligned({"`data`": data, "`strata`": strata})
    values, problems = influence(
        boot_out, data, statistic, type, stype, index, t, strata, eps, keywords
    )
    if not np.isfinite(values).all():
        problems.append("Some influence values are not finite, because the statistic was not.")
    warn(problems)
    return values


def influence(
    boot_out: Boot | None,
    data: Any = None,
    statistic: Any = None,
    kind: str | None = None,
    stype: str | None = None,
    index: int | str = 0,
    t: ArrayLike | None = None,
    strata: Any = None,
    eps: float = 0.001,
    keywords: dict[str, Any] | None = None,
) -> tuple[Floats, list[str]]:
    """`empinf`, with the sentences of its warning."""
    keywords, problems = keywords or {}, list[str]()
    if boot_out is not None:
        _check_has_influence(require_boot(boot_out))
        if data is not None or strata is not None:
            problems.append("`data` and `strata` were ignored in favour of those of `boot_out`.")
        data, strata, stype = boot_out.data, boot_out.strata, stype or boot_out.stype
        if statistic is None:
            check_keywords(boot_out, keywords)
            statistic, keywords = boot_out.statistic, keywords_of(boot_out) | keywords
        if is_censored(boot_out):
            statistic, stype = statistic and _of_indices(statistic), "i"
    elif data is None or statistic is None:
        raise ValueError("give `boot_out`, or both `data` and `statistic`")
    data = own_data(data)
    groups = r_strata(strata, len(data))
    function = None if statistic is None else RStatistic(statistic, keywords)
    stype = options.choice(
        "stype", stype or ("i" if function and function.compiled else "w"), STYPES
    )

    is_chosen = kind is not None
    if kind is None:
        kind = "reg" if t is not None else _default_kind(boot_out, stype)
    # A result from R may come without its statistic, yet with strata enough for the regression.
    stands_in = not is_chosen and kind == "jack" and function is None and _can_regress(boot_out)
    if stands_in:
        kind = "reg"
    kind = options.choice("type", kind, ("inf", "reg", "jack", "pos"))
    if kind == "reg":
        if boot_out is None:
            raise ValueError('type="reg" needs `boot_out`')
        if (values := _regress(boot_out, index, t, groups)) is not None:
            return values, problems + [_NOT_AS_R] * stands_in
        reason = _UNDETERMINED if boot_out.seed is not None else "the resamples are not known"
        if is_chosen or t is not None or function is None:
            raise NoInfluenceError(f"{reason}; give `L`, which `empinf` can find by the jackknife")
        problems.append(f"The jackknife was used, because {reason}.")
        kind = "jack"
    elif t is not None:
        problems.append(f'`t` was ignored, because type="{kind}" does not use replicates.')
    if function is None:
        raise NoInfluenceError(
            f'type="{kind}" needs the statistic, which this result does not hold; give `L`, or '
            "give `statistic` to `empinf`"
        )
    return _perturb(function, data, groups, kind, stype, index, eps), problems


def _of_indices(statistic: Callable[..., Any]) -> Callable[..., Any]:
    """A statistic of `censboot` takes the resampled table."""
    return lambda data, indices, /, **keywords: statistic(rows_of(data, indices), **keywords)


def _default_kind(boot_out: Boot | None, stype: str) -> str:
    if stype == "w":
        return "inf"
    if boot_out is None or not _can_regress(boot_out):
        return "jack"
    return "reg" if len(boot_out.t) >= len(boot_out.data) else "jack"


def _can_regress(boot_out: Boot | None) -> bool:
    return boot_out is not None and boot_out.sim != "permutation"


def check_keywords(boot_out: Boot, names: Iterable[str]) -> None:
    """They seldom reach the statistic, so a misspelt option would otherwise pass unnoticed."""
    for name in set(names) - keywords_of(boot_out).keys():
        if not takes_keyword(boot_out.statistic, name):
            raise TypeError(f"`{name}` is not an argument of this function or of the statistic")


def _check_has_influence(boot_out: Boot) -> None:
    if boot_out.sim == "parametric" or is_series(boot_out):
        kind = "time series" if is_series(boot_out) else "parametric"
        raise NoInfluenceError(f"a {kind} bootstrap gives no influence values")
    if is_censored(boot_out) and boot_out.sim != "ordinary":
        raise NoInfluenceError(f'sim="{boot_out.sim}" gives no influence values; give `L`')
    if boot_out.data is None:
        raise NoInfluenceError("influence values need the data, which this result does not hold")


def _regress(
    boot_out: Boot, index: int | str, t: ArrayLike | None, strata: Strata
) -> Floats | None:
    replicates = chosen_replicates(boot_out, index, t)
    finite = np.isfinite(replicates)
    if boot_out.seed is None or finite.sum() <= strata.bounds[-1] - len(strata.sizes):
        return None
    if t is None and finite.all() and (slopes := known_slopes(boot_out)) is not None:
        return influence_of(slopes, strata)
    frequencies = frequencies_of(boot_out)
    if not finite.all():
        frequencies, replicates = frequencies[finite], replicates[finite]
    return regression_influence(frequencies, replicates, strata)


def chosen_replicates(boot_out: Boot, index: int | str, t: ArrayLike | None) -> Floats:
    if t is None:
        return boot_out.t[:, column_index(index, boot_out.t.shape[1], boot_out.names)]
    return replicate_vector("t", t, len(boot_out.t))


def _perturb(
    function: RStatistic,
    data: Any,
    strata: Strata,
    kind: str,
    stype: str,
    index: int | str,
    eps: float,
) -> Floats:
    """The change in the statistic per unit of mass moved to each observation."""
    function.check_stype(stype)
    if kind == "inf" and stype != "w":
        raise ValueError('type="inf" needs a statistic of weights, with stype="w"')
    whole, codes = whole_sample(stype, strata), strata.codes()
    sizes = strata.size_of_each()
    estimates = function(data, whole)
    index = column_index(index, len(estimates), function.names)
    if kind == "jack" and function.compiled is not None and len(data) > 1:
        checked = function.engine_data(data)
        run = CompiledEvaluator(
            function.compiled.fitted(len(checked.names)), checked, 1
        ).jackknife()
        changes = (run.estimate[..., None] - run.values).reshape(-1, len(data))[index]
        return np.asarray((sizes - 1) * changes)

    step = options.positive("eps", eps) / len(data)
    selection: Callable[[int], Array] = {
        "inf": lambda i: _tilted(whole, codes == codes[i], i, step),
        "jack": lambda i: _with_copies(whole, stype, codes == codes[i], i, 0),
        "pos": lambda i: _with_copies(whole, stype, codes == codes[i], i, 2),
    }[kind]
    changes = np.zeros(len(data))
    for i in np.flatnonzero(sizes > 1 if kind == "jack" else sizes).tolist():
        changes[i] = function(data, selection(i))[index] - estimates[index]
    if kind == "inf":
        return changes / step
    return np.asarray(changes * (1 - sizes if kind == "jack" else 1 + sizes))


def _tilted(weights: Floats, stratum: Array, i: int, step: float) -> Floats:
    tilted = np.where(stratum, (1 - step) * weights, weights)
    tilted[i] += step
    return tilted


def _with_copies(whole: Array, stype: str, stratum: Array, i: int, copies: int) -> Array:
    """The selection that holds observation i not once but 0 or 2 times."""
    if stype == "i":
        return np.append(whole, i) if copies else np.delete(whole, i)
    selection = whole.copy()
    selection[i] *= copies
    if stype == "w":
        selection[stratum] /= total(selection[stratum])
    return selection


def _per_observation(L: ArrayLike, strata: ArrayLike | None) -> Floats:
    warn_if_misaligned({"`L`": L, "`strata`": strata})
    values = finite_vector("`L`", L)
    return values * whole_sample("w", r_strata(strata, len(values)))


def var_linear(L: ArrayLike, strata: ArrayLike | None = None) -> np.float64:
    """The variance of the linear approximation that has influence values `L`.

    Notes
    -----
    Without strata, it is ``sum(L**2) / n**2``.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> round(float(bj.r.var_linear([-2, -1, 3])), 4)
    1.5556
    """
    return total(_per_observation(L, strata) ** 2)


def k3_linear(L: ArrayLike, strata: ArrayLike | None = None) -> np.float64:
    """The third cumulant of the linear approximation that has influence values `L`.

    Notes
    -----
    Without strata, it is ``sum(L**3) / n**3``.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> round(float(bj.r.k3_linear([-2, -1, 3])), 4)
    0.6667
    """
    return total(_per_observation(L, strata) ** 3)


def linear_approx(
    boot_out: Boot,
    L: ArrayLike | None = None,
    *,
    index: int | str = 0,
    type: str | None = None,
    t0: ArrayLike | None = None,
    t: ArrayLike | None = None,
    **keywords: Any,
) -> Floats:
    """The linear approximation to each replicate: `t0` plus the mean influence of its resample.

    For a function of the statistic, give its value `t0` with either its replicates `t` or its `L`.

    Notes
    -----
    The closer it lies to the replicates, the more nearly linear the statistic is. For the mean, it
    is exact.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> out = bj.r.boot([3, 5, 7, 18, 43, 85, 91, 130], "mean", R=999, rng=bj.r.RNG(1))
    >>> bool(abs(bj.r.linear_approx(out) - out.t[:, 0]).max() < 1e-9)
    True
    """
    frequencies = frequencies_of(require_boot(boot_out))
    if (t is not None and t0 is None) or (t0 is not None and t is None and L is None):
        raise ValueError("`t0` goes together with `t` or `L`")
    if t0 is None:
        t0 = boot_out.t0[column_index(index, boot_out.t.shape[1], boot_out.names)]
    check_keywords(boot_out, keywords.keys() - {"eps"})
    if L is None:
        L = empinf(boot_out, index=index, type=type, t=t, **keywords)
    shares = _per_observation(finite_vector("`L`", L, len(boot_out.data)), boot_out.strata)
    return np.asarray(scalar("t0", t0) + np.einsum("rn,n->r", frequencies, shares))
