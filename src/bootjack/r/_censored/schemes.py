"""Simulated times for censored data (Davison and Hinkley 1997, sections 3.5.2 and 7.3).

Each scheme consumes R's stream as R's boot does. A table has a resample in each row.
"""

from collections.abc import Callable

import numpy as np

from bootjack._engine.data.strata import Strata
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.types import Array, Floats, Integers
from bootjack.r._censored.curves import Curve, risk_table

# Weird resamples are drawn again until every stratum has a failure; at most this often, on average.
_MOST_ATTEMPTS = 10_000


def from_curves(rng: RNG, count: int, curves: list[Curve], strata: Strata) -> Floats:
    table = np.empty((count, strata.bounds[-1]))
    for curve, members in zip(curves, strata.members(), strict=True):
        drawn = _draw(rng, count * len(members), *curve.distribution())
        table[:, members] = drawn.reshape((count, len(members)), order="F")
    return table


def from_cox_model(
    rng: RNG, count: int, baselines: list[Curve], strata: Strata, risks: Floats
) -> Floats:
    table = np.empty((count, len(risks)))
    for (time, surv), members in zip(baselines, strata.members(), strict=True):
        for i in members:
            table[:, i] = _draw(rng, count, *Curve(time, surv ** risks[i]).distribution())
    return table


def conditional_censoring(
    rng: RNG, count: int, curves: list[Curve], strata: Strata, times: Floats, failed: Array
) -> Floats:
    """A censored case keeps its time. One that failed would have been censored later."""
    table = np.tile(times, (count, 1))
    for curve, members in zip(curves, strata.members(), strict=True):
        support, masses = curve.distribution()
        for i in members[failed[members]]:
            later = support > times[i]
            if not masses[later].any():
                table[:, i] = np.inf
            elif later.sum() == 1:
                table[:, i] = support[-1]
            else:
                table[:, i] = _draw(rng, count, support[later], masses[later])
    return table


def observer(
    strata: Strata, times: Floats, failed: Array
) -> Callable[[Floats, Floats], tuple[Floats, Array]]:
    """Gives the earlier of a failure and a censoring time, and whether it is the failure.

    Where neither ever comes, the case fails at the last failure time of its stratum. In a stratum
    without failures, it is censored at the last time.
    """
    last, can_fail = np.empty(len(times)), np.empty(len(times), bool)
    for members in strata.members():
        can_fail[members] = has_failure = failed[members].any()
        last[members] = times[members[failed[members]] if has_failure else members].max()

    def observe(failures: Floats, censorings: Floats) -> tuple[Floats, Array]:
        earlier = np.minimum(failures, censorings)
        never = np.isinf(earlier)
        return np.where(never, last, earlier), np.where(never, can_fail, failures <= censorings)

    return observe


def weird(
    rng: RNG, strata: Strata, times: Floats, failed: Array
) -> Callable[[], tuple[Floats, Array, Integers]]:
    """Draws times, indicators and strata, with a binomial number of failures at each time."""
    tables = [risk_table(times[members], failed[members]) for members in strata.members()]
    time, at_risk, failures = map(np.concatenate, zip(*tables, strict=True))
    stratum = np.repeat(np.arange(len(tables)), [len(table.time) for table in tables])
    chances = [1 - np.prod((1 - t.failed / t.at_risk) ** t.at_risk) for t in tables]
    if np.prod(chances) * _MOST_ATTEMPTS < 1:
        raise ValueError(
            'sim="weird" needs a failure in every stratum of every resample, and these data have '
            'too few for that; merge strata, or use sim="cond"'
        )
    censored_times, censored_strata = times[~failed], strata.codes()[~failed]

    def draw() -> tuple[Floats, Array, Integers]:
        while True:
            counts = rng.rbinom(len(time), at_risk, failures / at_risk)
            if np.bincount(stratum, counts).all():
                break
        all_times = np.append(np.repeat(time, counts), censored_times)
        codes = np.append(np.repeat(stratum, counts), censored_strata)
        order = np.lexsort((all_times, codes))
        return all_times[order], order < counts.sum(), codes[order]

    return draw


def _draw(rng: RNG, count: int, support: Floats, masses: Floats) -> Floats:
    return rng.sample(support, count, True, masses)
