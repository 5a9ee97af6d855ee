"""The four statistics, of the data and of resamples."""

from collections.abc import Callable

import numpy as np

from bootjack import _core
from bootjack._engine.types import Floats
from bootjack.functional._grouped import GroupedCurves
from bootjack.functional._levels.thin_points import spread_floors

TESTS = ("L2", "F", "GPF", "Fmax")
# Resamples that only reorder the groups' members tie with the data, but for rounding.
TIE = 1 - 1e-10


class Statistic:
    """L2 is in the units of `GroupedCurves`; the others have none."""

    def __init__(self, test: str, curves: GroupedCurves, equal_var: bool) -> None:
        self.test, self.curves, self.equal_var = test, curves, equal_var
        self.is_pointwise = test in ("GPF", "Fmax")
        self.spread = curves.spread(equal_var)
        self.varies = self.spread > 0
        self.notes: tuple[str, ...] = ()
        if not self.is_pointwise:
            self.value = float(curves.integrate(curves.between))
            self.value /= 1 if test == "L2" else float(curves.integrate(self.spread))
            return
        if (is_certain := ~self.varies & (curves.between > 0)).any():
            raise ValueError(
                f"at {curves.grid[is_certain.argmax()]:g} the groups differ but do not vary, so "
                f"F is infinite there and {test} undefined; the L2 and F-type tests still apply"
            )
        if fixed := int(np.count_nonzero(~self.varies)):
            self.notes = (f"Left out {fixed:,} point{'s' * (fixed > 1)} where all curves agree.",)
        self.weights = curves.weights * self.varies / (curves.weights * self.varies).sum()
        ratios = curves.between / np.where(self.varies, self.spread, 1)
        self.value = float(ratios.max() if test == "Fmax" else (ratios * self.weights).sum())

    def standardized(self) -> Floats:
        """The factors that give the residuals a spread of 1 at each point."""
        return 1 / np.sqrt(np.where(self.varies, self.spread, 1))

    def resampler(
        self, workers: int, *, with_effects: bool = False, floors: Floats | None = None
    ) -> _core.CurveResampler:
        """A bootstrap draws residuals. A permutation draws them with their groups' effects."""
        curves = self.curves
        factors = self.standardized() if self.is_pointwise else np.sqrt(curves.weights)
        rows = curves.residuals * factors
        if with_effects:
            for group, effect in zip(
                np.split(rows, np.cumsum(curves.sizes)[:-1]), curves.effects, strict=True
            ):
                group += effect * factors
            if curves.is_paired:
                rows = np.concatenate([rows, -rows])
        weights = self.weights if self.is_pointwise else None
        of_groups = curves.group_weights(self.equal_var).tolist()
        return _core.CurveResampler(
            rows, curves.sizes.tolist(), of_groups, weights, workers, floors
        )

    def of_tallies(self, tallies: Floats) -> Floats:
        first, second = tallies
        if self.test == "F":
            # Rounding is all that is left where a resample repeats one curve in each group.
            noise = 1e-13 * self.curves.integrate(self.spread)
            return np.asarray(first / np.maximum(second, noise))
        return np.array(second if self.test == "Fmax" else first)

    def replicate(
        self, method: str, seed: int, count: int, workers: int, progress: Callable[[int], None]
    ) -> tuple[Floats, float]:
        """The null distribution, and the value that a replicate must reach to count."""
        curves, is_permuted, floors = self.curves, method == "permutation", None
        if is_permuted:
            scheme = "signs" if curves.is_paired else "permutation"
        elif self.is_pointwise and self.equal_var and not curves.is_paired:
            scheme = "pooled"
        else:
            curves.require_pairs("resampling within the groups")
            scheme, floors = "within", spread_floors(curves) if self.is_pointwise else None
        resampler = self.resampler(workers, with_effects=is_permuted, floors=floors)
        tallies = resampler.tally(
            getattr(_core.Regroup, scheme),
            seed=seed,
            count=count,
            workers=workers,
            progress=progress,
        )
        return self.of_tallies(tallies), self.threshold(resampler if is_permuted else None)

    def threshold(self, permuter: _core.CurveResampler | None) -> float:
        if permuter is None:
            return self.value * TIE
        # When the groups are far apart, the spread within them is a small difference of sums.
        own = self.of_tallies(permuter.tally_table(np.arange(self.curves.n)[None], 1))[0]
        slack = 0 if self.test == "L2" else min(0.5, 1e-13 * own)
        return float(min(own, self.value) * (TIE - slack))
