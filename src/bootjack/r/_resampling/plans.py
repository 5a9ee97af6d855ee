"""The resampling schemes of `boot`, as tables with the indices of a resample in each row.

Davison and Hinkley (1997), chapter 9, describe them. Each consumes R's stream as R's boot does:
stratum by stratum, in the order of the labels.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bootjack._engine.data.strata import Strata
from bootjack._engine.schemes.r_generator import (
    RNG,
    draw_indices,
)
from bootjack._engine.schemes.r_resamples import ordinary_indices, require_table_memory
from bootjack._engine.types import Array, Floats, IndexTable, Integers
from bootjack.r._arithmetic import total

SIMS = ("ordinary", "balanced", "permutation", "antithetic", "parametric")


@dataclass(frozen=True)
class Probabilities:
    """Weights that `boot` has scaled. Scaling them again could move a bit, and so a resample."""

    table: Floats


@dataclass(frozen=True)
class Plan:
    sim: str
    strata: Strata
    counts: tuple[int, ...]  # replicates for each row of `weights`
    weights: Floats | None = None
    influence: Floats | None = None  # antithetic resampling pairs observations by it
    one_at_a_time: bool = False

    def draw(self, rng: RNG) -> IndexTable:
        count = sum(self.counts)
        require_table_memory(count, self.strata.bounds[-1])
        if self.one_at_a_time:
            return np.array([self.draw_one(rng) for _ in range(count)])
        if self.weights is not None:
            pairs = zip(self.counts, self.weights, strict=True)
            return np.concatenate([self._weighted(rng, *pair) for pair in pairs])
        if self.sim == "ordinary":
            return ordinary_indices(rng, self.strata, count)
        if self.sim == "antithetic":
            influence = np.asarray(self.influence)
            return self._by_stratum(count, lambda at: _antithetic(rng, count, influence[at]))
        scheme = _balanced if self.sim == "balanced" else _permuted
        return self._by_stratum(count, lambda members: scheme(rng, count, len(members)))

    def draw_one(self, rng: RNG) -> IndexTable:
        return np.asarray(Plan(self.sim, self.strata, (1,), self.weights).draw(rng)[0])

    def _weighted(self, rng: RNG, count: int, weights: Floats) -> IndexTable:
        scheme = _balanced_importance if self.sim == "balanced" else _importance
        return self._by_stratum(count, lambda members: scheme(rng, count, weights[members]))

    def _by_stratum(self, count: int, positions: Callable[[Integers], Array]) -> IndexTable:
        table = np.empty((count, self.strata.bounds[-1]), np.int32, order="F")
        for members in self.strata.members():
            table[:, members] = members[positions(members)]
        return table


def prediction_indices(rng: RNG, strata: Strata, count: int, m: tuple[int, ...]) -> Integers:
    """Further draws for each replicate: from all the data, or a number from each stratum."""
    require_table_memory(count, sum(m))
    pools = strata.members() if len(m) > 1 else [np.arange(strata.bounds[-1])]
    pairs = zip(pools, m, strict=True)
    return np.hstack([pool[draw_indices(rng, len(pool), count, draws)] for pool, draws in pairs])


def _balanced(rng: RNG, count: int, size: int) -> Array:
    """One shuffle of `count` copies of the stratum, cut into resamples."""
    if size == 1:
        return np.zeros((count, 1), int)
    return rng.sample(count * size).reshape(count, size) % size


def _permuted(rng: RNG, count: int, size: int) -> Array:
    if size == 1:
        return np.zeros((count, 1), int)
    return np.array([rng.sample(size) for _ in range(count)])


def _antithetic(rng: RNG, count: int, influence: Floats) -> Array:
    """The second half mirrors the first, swapping the k-th most and k-th least influential."""
    size = len(influence)
    first_half = draw_indices(rng, size, count // 2, size)
    ranks = _ranks_with_random_ties(rng, influence)
    opposite = np.argsort(ranks)[size - 1 - ranks]
    return np.vstack([first_half, opposite[first_half], draw_indices(rng, size, count % 2, size)])


def _ranks_with_random_ties(rng: RNG, values: Floats) -> Integers:
    order = np.argsort(values, kind="stable")
    _, starts, sizes = np.unique(values[order], return_index=True, return_counts=True)
    ranks = np.argsort(order)
    for start, size in zip(starts[sizes > 1], sizes[sizes > 1], strict=True):
        ranks[order[start : start + size]] = start + rng.sample(size)
    return ranks


def _importance(rng: RNG, count: int, weights: Floats) -> Array:
    size = len(weights)
    return rng.sample(size, count * size, True, weights).reshape((count, size), order="F")


def _balanced_importance(rng: RNG, count: int, weights: Floats) -> Array:
    """Each observation appears its expected number of times, rounded up or down at random."""
    size = len(weights)
    fractions, wholes = np.modf(count * size * (weights / total(weights)))
    pool = np.repeat(np.arange(size), wholes.astype(int))
    if shortfall := count * size - len(pool):
        pool = np.append(pool, rng.sample(size, shortfall, prob=fractions))
    return rng.sample(pool).reshape((count, size), order="F")
