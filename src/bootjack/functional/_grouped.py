"""Groups of curves as their means and residuals, and the sums of squares that follow from those."""

import functools
import math
from typing import Any

import numpy as np

from bootjack._engine.status import MESSAGES, Status
from bootjack._engine.types import Array, Floats, Integers


class GroupedCurves:
    """It takes over `values`, whose rows must be in order of group.

    Means and residuals are in units of `unit`, and the weights add up to 1, so that no square
    overflows. An integral of squares is restored by `in_own_units`.
    """

    is_paired = False
    noun = "curve"

    def __init__(
        self,
        values: Floats,
        sizes: Integers,
        labels: tuple[Any, ...],
        grid: Floats,
        weights: Floats,
        n_incomplete: int = 0,
        propagate: bool = False,
    ) -> None:
        self.sizes, self.labels, self.grid = sizes, labels, grid
        self.n, self.k = len(values), len(sizes)
        self.contrasts, self.sample_sizes = self.k - 1, sizes
        self.length = float(weights.sum())
        self.weights = weights / self.length
        self.propagates = propagate and n_incomplete > 0
        self.n_omitted = 0 if propagate else n_incomplete
        self.origin = values[0].copy()
        values -= self.origin
        self.unit = math.ldexp(1, math.frexp(max(values.max(), -values.min()))[1] - 1)
        values /= self.unit
        self.residuals = values
        self.groups = np.split(values, np.cumsum(sizes)[:-1])
        # Measured from its first curve, a group leaves no residue where it is constant.
        self.means = np.array([group[0] for group in self.groups])
        for group, mean in zip(self.groups, self.means, strict=True):
            group -= mean
            group -= (shift := group.mean(axis=0))
            mean += shift

    @functools.cached_property
    def effects(self) -> Floats:
        """The groups' means less the overall one."""
        effects: Floats = self.means - (self.sizes[:, None] * self.means).sum(axis=0) / self.n
        return effects

    @functools.cached_property
    def between(self) -> Floats:
        squares: Floats = (self.sizes[:, None] * self.effects**2).sum(axis=0)
        return squares

    @functools.cached_property
    def within(self) -> Floats:
        """By group and point."""
        return np.array([np.square(group).sum(axis=0) for group in self.groups])

    def difference(self) -> Floats:
        """The first mean less the second."""
        return np.asarray(self.means[0] - self.means[1])

    def group_weights(self, equal_var: bool) -> Floats:
        """Times the groups' sums of squares, they estimate the null mean of `between`."""
        if equal_var:
            return np.full(self.k, (self.k - 1) / (self.n - self.k))
        return (1 - self.sizes / self.n) / (self.sizes - 1)

    def spread(self, equal_var: bool) -> Floats:
        squares: Floats = (self.group_weights(equal_var)[:, None] * self.within).sum(axis=0)
        return squares

    def integrate(self, values: Floats) -> Any:
        return (values * self.weights).sum(axis=-1)

    def in_own_units(self, integral: Any) -> Any:
        with np.errstate(over="ignore"):
            return integral * self.length * self.unit * self.unit

    def for_each_curve(self, of_groups: Array) -> Array:
        return np.repeat(of_groups, self.sizes, axis=0)

    def mean_curves(self) -> Floats:
        return np.asarray(self.origin + self.means * self.unit)

    def deviations(self) -> Floats:
        """Each group's SD at each point; NaN for a lone curve."""
        with np.errstate(invalid="ignore", over="ignore"):
            return np.asarray(np.sqrt(self.within / (self.sizes[:, None] - 1)) * self.unit)

    def require_pairs(self, what: str) -> None:
        if self.sizes.min() < 2:
            label = self.labels[int(self.sizes.argmin())]
            raise ValueError(f"{what} needs at least 2 curves in every group, and {label!r} has 1")

    def require_comparison(self) -> None:
        if self.k < 2:
            raise ValueError("all the curves are in one group, so there is nothing to compare")
        if not self.within.any():
            raise ValueError("the curves do not vary within any group, so their noise is unknown")

    def describe(self) -> str:
        span = f"{len(self.grid):,} points from {self.grid[0]:g} to {self.grid[-1]:g}"
        return f"{self._count()}; {span}"

    def notes(self) -> tuple[str, ...]:
        if self.propagates:
            return (MESSAGES[Status.MISSING],)
        count = self.n_omitted
        return (f"Left out {count:,} incomplete {self.noun}{'s' * (count > 1)}.",) if count else ()

    def _count(self) -> str:
        shown = [f"{size:,}" for size in self.sizes[:8]] + ["..."] * (self.k > 8)
        return f"{' + '.join(shown)} curves"
