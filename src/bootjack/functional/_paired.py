"""Pairs of curves, as one group of differences that is compared with zero."""

import functools

import numpy as np

from bootjack._engine.types import Floats
from bootjack.functional._grouped import GroupedCurves


class PairedCurves(GroupedCurves):
    """`values` has the first member of each pair, and then the second in the same order."""

    is_paired = True
    noun = "pair"

    def __init__(
        self, values: Floats, grid: Floats, weights: Floats, n_incomplete: int, propagate: bool
    ) -> None:
        first, second = np.split(values, 2)
        if len(first) < 2:
            raise ValueError("a paired comparison needs at least 2 complete pairs; got 1")
        with np.errstate(over="ignore"):
            differences = first - second
        if np.isinf(differences).any():
            raise ValueError("a difference is beyond the range of floats; change the curves' unit")
        _drop_rounding(differences, np.maximum(values.max(axis=0), -values.min(axis=0)))
        self._means = np.array([(side / len(side)).sum(axis=0) for side in (first, second)])
        with np.errstate(all="ignore"):
            self._deviations = np.array([side.std(axis=0, ddof=1) for side in (first, second)])
        sizes = np.array([len(first)])
        super().__init__(differences, sizes, ("a", "b"), grid, weights, n_incomplete, propagate)
        self.contrasts, self.sample_sizes = 1, sizes.repeat(2)

    @functools.cached_property
    def effects(self) -> Floats:
        return np.asarray(self.means + self.origin / self.unit)

    def difference(self) -> Floats:
        return np.asarray(self.effects[0])

    def group_weights(self, equal_var: bool) -> Floats:
        return np.array([1 / (self.n - 1)])

    def mean_curves(self) -> Floats:
        return self._means

    def deviations(self) -> Floats:
        return self._deviations

    def require_comparison(self) -> None:
        if not self.within.any():
            raise ValueError("every pair has the same difference, so its noise is unknown")

    def _count(self) -> str:
        return f"{self.n:,} pairs of curves"


def _drop_rounding(differences: Floats, largest: Floats) -> None:
    """Where the differences vary only in the curves' last bit, a ratio would find an effect."""
    rounding = 2 * np.finfo(np.float64).eps * largest
    low, high = differences.min(axis=0), differences.max(axis=0)
    is_fixed = high <= low + rounding
    differences[:, is_fixed] = np.where(np.abs(low) <= rounding, 0, low)[is_fixed]
