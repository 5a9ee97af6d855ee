"""An ordinary bootstrap, and then importance resampling that it guides."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.arrays import finite_vector
from bootjack._engine.runtime import options
from bootjack._engine.runtime.progress import ProgressOption
from bootjack._engine.schemes.r_generator import takes_turns
from bootjack._engine.schemes.streams import RandomSource
from bootjack._engine.statistics.resolve import StatisticLike
from bootjack._engine.status import warn
from bootjack._engine.types import Floats
from bootjack.r._arguments import STYPES, column_index, levels, r_generator, r_strata
from bootjack.r._format import format_call, format_together
from bootjack.r._importance.tilting import exp_tilt, smooth_f
from bootjack.r._influence import chosen_replicates, empinf
from bootjack.r._intervals.ends import finite_replicates
from bootjack.r._intervals.normal import chosen_estimate
from bootjack.r._resampling.boot import boot
from bootjack.r._resampling.result import Boot
from bootjack.r._resampling.statistic import RStatistic, own_data, whole_sample

_FIRST_VALUE = "the influence values are those of the statistic's first value and not of `index`"
_NO_STRATA = "the influence values ignore the strata where `R` starts with 0"
_MAY_MISS = "so the tilt can miss `theta`. Importance estimates stay valid; to aim well, give `L`."


@takes_turns
def tilt_boot(
    data: Any,
    statistic: StatisticLike,
    R: Sequence[int],
    *,
    sim: str = "ordinary",
    stype: str = "i",
    strata: ArrayLike | None = None,
    L: ArrayLike | None = None,
    theta: ArrayLike | None = None,
    alpha: ArrayLike = (0.025, 0.975),
    tilt: bool = True,
    width: float = 0.5,
    index: int | str = 0,
    parallel: str = "no",
    ncpus: int | None = None,
    cl: Any = None,
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
    **keywords: Any,
) -> Boot:
    """Replicates that crowd around chosen values of a statistic. Options not listed are `boot`'s.

    Parameters
    ----------
    R
        The number of replicates with equal probabilities, which may be 0, and then a number for
        each value of `theta`.
    sim
        ``"ordinary"`` or ``"balanced"``.
    theta, alpha
        The values to tilt to; by default, the `alpha` quantiles of the first replicates.
    tilt, L, width
        Whether the probabilities are those of `exp_tilt`, with the influence values `L` (by
        default those of `empinf`), or those of `smooth_f`, with `width`.
    index
        Which value of the statistic is tilted.

    Notes
    -----
    The replicates do not follow the bootstrap distribution, so use them through `imp_quantile`,
    `imp_prob` and `imp_moments`. The printed bias and standard error are reweighted; R's are not.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> x = [3, 5, 7, 18, 43, 85, 91, 130]
    >>> out = bj.r.tilt_boot(x, "mean", R=[299, 350, 350], rng=bj.r.RNG(1))
    >>> bj.r.imp_quantile(out, alpha=[0.025, 0.975]).raw
    array([18.25, 81.  ])
    """
    sim = options.choice("sim", sim, ("ordinary", "balanced"))
    stype, tilt = options.choice("stype", stype, STYPES), options.flag("tilt", tilt)
    counts = [options.integer("R", count, 0) for count in np.atleast_1d(R).tolist()]
    targets = levels("alpha", alpha) if theta is None else finite_vector("`theta`", theta)
    if len(counts) != 1 + len(targets) or not sum(counts[1:]):
        raise ValueError(
            f"`R` must have {1 + len(targets)} numbers, one for equal probabilities and one for "
            f"each of `{'alpha' if theta is None else 'theta'}`, and ask for tilted replicates"
        )
    if not counts[0] and (theta is None or not tilt):
        raise ValueError("where `R` starts with 0, `theta` must be given and `tilt` must be true")
    shared: dict[str, Any] = {"sim": sim, "stype": stype, "strata": strata, "rng": r_generator(rng)}
    shared |= {"parallel": parallel, "ncpus": ncpus, "cl": cl, "workers": workers}
    shared |= {"progress": progress, **keywords}
    problems = list[str]()
    if L is not None and not tilt:
        problems.append("`L` does not apply with tilt=False and was ignored.")

    runs = [boot(data, statistic, counts[0], **shared)] if counts[0] else []
    if theta is None:
        if np.minimum(targets, 1 - targets).min() * counts[0] <= 5:
            problems.append("`theta` rests on a few extreme replicates; raise the first of `R`.")
        targets = np.quantile(finite_replicates(chosen_replicates(runs[0], index, None)), targets)
    if not tilt:
        weights = smooth_f(targets, runs[0], index, width=width)
    elif runs:
        estimate, influence = chosen_estimate(runs[0], index, None), L
        if influence is None:
            influence = empinf(runs[0])
            if column_index(index, len(runs[0].t0), runs[0].names):
                # At once, since it explains a `theta` that cannot be reached.
                warn([f"As in R, {_FIRST_VALUE}, {_MAY_MISS}"])
        weights = exp_tilt(influence, targets, estimate, strata=strata).p
    else:
        function, table = RStatistic(statistic, keywords, data), own_data(data)
        function.offer(shared["rng"], 2)
        groups = r_strata(strata, len(table))
        t0 = function(table, whole_sample(stype, groups))
        column = column_index(index, len(t0), function.names)
        if L is None:
            L = empinf(None, data, statistic, stype=stype, index=column, **function.keywords)
            if len(groups.sizes) > 1:
                problems.append(f"As in R, {_NO_STRATA}, {_MAY_MISS}")
        weights = exp_tilt(L, targets, t0[column], strata=strata).p
    runs.append(boot(data, statistic, counts[1:], weights=weights, **shared))
    warn(problems)

    shown = {
        "data": data,
        "statistic": statistic,
        "R": R,
        "sim": None if sim == "ordinary" else sim,
    }
    shown |= {"stype": None if stype == "i" else stype, "strata": strata, "theta": theta}
    return dataclasses.replace(
        runs[-1],
        t=np.vstack([run.t for run in runs]),
        R=np.array(counts),
        seed=runs[0].seed,
        weights=np.vstack([np.asarray(run.weights) for run in runs]),
        theta=targets,
        call=format_call("tilt_boot", shown | {"tilt": tilt and None, "index": index or None}),
        _heading=tilted_heading(sim, tilt, counts, targets),
        _runs=tuple(runs),
    )


def tilted_heading(
    sim: str, is_exponential: bool, counts: list[int], theta: Floats
) -> tuple[str, ...]:
    parts = [f"{counts[0]} replicates untilted"] * (counts[0] > 0) + [
        f"{count} replicates tilted to {format_together([centre], 4)[0]}"
        for count, centre in zip(counts[1:], theta.tolist(), strict=True)
    ]
    return (
        f"{'BALANCED ' * (sim == 'balanced')}TILTED BOOTSTRAP",
        "",
        f"{'Exponential tilting' if is_exponential else 'Frequency Smoothing'} used",
        *(
            f"{'Next' if i else 'First'} {part}{'.' if 0 < i == len(parts) - 1 else ','}"
            for i, part in enumerate(parts)
        ),
    )
