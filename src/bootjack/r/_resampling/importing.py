"""Replicates that R computed."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import finite_vector, real_array
from bootjack._engine.runtime import options
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.statistics.resolve import StatisticLike
from bootjack.r._arguments import STYPES, r_strata
from bootjack.r._resampling.plans import SIMS
from bootjack.r._resampling.result import (
    Boot,
    indices_of,
    strata_fields,
)
from bootjack.r._resampling.statistic import RStatistic, own_data, whole_sample


def from_replicates(
    t0: ArrayLike,
    t: ArrayLike,
    data: Any = None,
    statistic: StatisticLike | None = None,
    *,
    seed: ArrayLike | None = None,
    sim: str = "ordinary",
    stype: str = "i",
    strata: ArrayLike | None = None,
    L: ArrayLike | None = None,
    weights: ArrayLike | None = None,
) -> Boot:
    """A result for `boot_ci` and the other functions, from the fields of one that R computed.

    `t0` and `t` are enough for every interval but BCa. For R's own BCa add the `data` and `seed`
    (``out$seed``), or with ``stype="w"`` the `data` and `statistic`. `L` also serves. With only
    `data` and `statistic`, BCa uses the jackknife.

    With `seed`, the `sim`, `strata` and `weights` (a vector) must be those that R used, or BCa is
    another interval. If a `statistic` of indices is given too, that is checked. `read_rds` and
    `from_rpy2` take them all from R's own object, so prefer them.

    Examples
    --------
    >>> import bootjack as bj
    >>> out = bj.r.from_replicates(500, range(1, 1000))
    >>> bj.r.boot_ci(out, type="perc").percent[0, 3:].round(6)
    array([ 25., 975.])
    """
    estimates = real_array("`t0`", t0).astype(np.float64).ravel()
    replicates = real_array("`t`", t).astype(np.float64)
    if replicates.ndim == 1:
        replicates = replicates[:, None]
    if replicates.shape[1:] != estimates.shape or not replicates.size:
        raise ValueError(
            f"`t` must have a row for each replicate and a column for each of the "
            f"{estimates.size} values of `t0`; got shape {replicates.shape}"
        )
    warn_if_misaligned({"`data`": data, "`strata`": strata, "`L`": L, "`weights`": weights})
    fields: dict[str, Any] = {}
    size = equal_weights = None
    if data is not None:
        data = own_data(data)
        size = len(data)
        equal_weights = whole_sample("w", r_strata(strata, size))
        fields = strata_fields(strata, size)
    elif not (statistic is None and seed is None and strata is None):
        raise ValueError("`statistic`, `seed` and `strata` need the `data` too")
    sim = options.choice("sim", sim, SIMS)
    if sim == "antithetic" and seed is not None and L is None:
        raise ValueError("antithetic resamples can be drawn again only with R's `$L`")
    if weights is not None:
        probabilities = finite_vector("`weights`", np.ravel(weights), size)
        # R stores equal weights for an unweighted run, and those are not drawn by probability.
        if equal_weights is None or not np.array_equal(probabilities, equal_weights):
            fields |= {"weights": probabilities[None], "_is_weighted": True}
    out = Boot(
        t0=estimates,
        t=replicates,
        R=len(replicates),
        data=data,
        seed=None if seed is None else RNG.from_random_seed(seed).random_seed,
        statistic=None if statistic is None else RStatistic(statistic, {}).compiled or statistic,
        sim=sim,
        call="from_replicates(t0 = t0, t = t)",
        stype=options.choice("stype", stype, STYPES),
        L=None if L is None else finite_vector("`L`", L, size),
        **fields,
    )
    if seed is not None and statistic is not None and stype == "i" and sim != "parametric":
        _check_resamples(out)
    return out


def _check_resamples(out: Boot) -> None:
    function, first = RStatistic(out.statistic, {}), out.t[:5]
    found = np.array([function(out.data, row.astype(np.intp)) for row in indices_of(out)[:5]])
    tolerance = 1e-4 * np.nan_to_num(np.abs(first)).max(axis=0)
    if found.shape != first.shape or not np.isclose(found, first, 0, tolerance, True).all():
        raise ValueError(
            "the resamples from `seed` do not give the replicates in `t`; check that `statistic`, "
            "`sim`, `strata` and `weights` are those used in R"
        )
