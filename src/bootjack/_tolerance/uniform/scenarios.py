"""The variance components over which the uniform bound is calibrated. Each set adds up to 1."""

import itertools

import numpy as np

from bootjack._engine.types import Floats
from bootjack._tolerance.strata import INTERACTION
from bootjack._tolerance.uniform.plan import Plan


def typical_scenarios(plan: Plan) -> Floats:
    """The variance is dealt out in four equal lots, and each source gets a quarter lot besides."""
    deals = itertools.product(range(5), repeat=len(plan.sources))
    return _normalized(np.array([deal for deal in deals if sum(deal) == 4]) + 0.25)


def demanding_scenarios(plan: Plan, alpha: float) -> Floats:
    """Each source goes from 0, past what the design can just detect, to swamping the lowest one.

    The fewer its degrees of freedom, the larger it must be before chance cannot hide it.
    """
    from scipy.special import gammaincinv

    ranges: list[list[float]] = []
    for place, source in enumerate(plan.sources[:-1]):
        stratum = int(np.argmax(plan.expected[:, place]))
        stratum = plan.kept.index(source) if source in plan.kept else stratum
        half_df = plan.effective_df[stratum, place] / 2
        least = 0.4 * plan.expected[stratum, -1] / plan.expected[stratum, place]
        most = 30 * max(1, least) * half_df / gammaincinv(half_df, alpha)
        steps = {2: 24, 3: 12, 4: 2 if source == INTERACTION else 7}[len(plan.sources)]
        most = most / 30 if steps == 2 else most
        ranges.append([0, *np.geomspace(least, most, steps), 1e3 * most])
    grid = np.array(list(itertools.product(*ranges, [1.0])))
    if len(plan.sources) == 4:
        # The factors are measured against all the noise in a cell's mean.
        grid[:, :2] *= 1 + grid[:, [2]] / np.mean(1 / plan.strata.cells.sizes)
    return _normalized(grid)


def _normalized(sets: Floats) -> Floats:
    return np.asarray(sets / sets.sum(axis=1, keepdims=True))
