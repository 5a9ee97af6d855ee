"""The exact bootstrap distribution of a difference between two independent percentiles."""

from dataclasses import dataclass

import numpy as np

from bootjack import _core
from bootjack._engine.types import Floats
from bootjack._percentiles.frequencies import Table

# Probabilities below this are beyond the rounding of the sums that they would join.
_NEGLIGIBLE = 1e-17


@dataclass(frozen=True)
class Atoms:
    """A discrete distribution, with its values in rising order."""

    values: Floats
    masses: Floats

    def mirrored(self) -> "Atoms":
        return Atoms(-self.values[::-1], self.masses[::-1])

    def deviation(self) -> float:
        offsets = self.values - self.values[np.argmax(self.masses)]
        unit = np.abs(offsets).max() or 1.0
        centred = (offsets - (offsets * self.masses).sum()) / unit
        return float(unit * np.sqrt((centred**2 * self.masses).sum()))


def quantile_distribution(table: Table, probability: float, kind: int) -> Atoms:
    """A resample's order statistic of rank r is at most v if more than r of its draws are."""
    from scipy.stats import binom

    size, through = table.size, np.cumsum(table.counts)
    rank, fraction = _core.quantile_position(size, probability, kind)
    reach = 5 * np.sqrt(size) + 50  # ten standard deviations at least
    first, last = np.searchsorted(through, [rank - reach, min(rank + reach, size)])
    cells = np.arange(first, last + 1)
    masses = np.diff(binom.sf(rank, size, through[cells] / size), prepend=0)
    cells, masses = cells[masses > _NEGLIGIBLE], masses[masses > _NEGLIGIBLE]
    values = table.values[cells]
    if fraction > 0:
        # The next order statistic is higher if exactly rank + 1 draws are at or below the cell,
        # the highest of them in it. The other draws are then uniform over the cells above.
        lower, others = through[cells], size - rank - 1
        above = np.maximum(size - lower, 1)
        with np.errstate(divide="ignore"):
            reaches_cell = -np.expm1((rank + 1) * np.log1p(-table.counts[cells] / lower))
        leaves = binom.pmf(rank + 1, size, lower / size) * reaches_cell
        spans = np.searchsorted(through, np.minimum(lower + 40 * above / others, size)) - cells
        row = np.repeat(np.arange(len(cells)), spans)
        upper = cells[row] + 1 + np.arange(len(row)) - np.repeat(np.cumsum(spans) - spans, spans)
        with np.errstate(divide="ignore"):
            none_before, none_through = (
                np.exp(others * np.log1p((lower[row] - through[cell]) / above[row]))
                for cell in (upper - 1, upper)
            )
        values = np.append(values, _core.interpolate(values[row], table.values[upper], fraction))
        masses = np.append(masses - leaves, leaves[row] * (none_before - none_through))
    kept = masses > _NEGLIGIBLE
    distinct, codes = np.unique(values[kept], return_inverse=True)
    return Atoms(distinct, np.asarray(np.bincount(codes, masses[kept]), np.float64))


class ExactDifference:
    """The convolution is searched and never formed, so continuous data need no more memory."""

    def __init__(self, first: Atoms, second: Atoms) -> None:
        self._first, self._second = first, second
        self._at_least = np.append(np.cumsum(second.masses[::-1])[::-1], 0)

    def mirrored(self) -> "ExactDifference":
        return ExactDifference(self._first.mirrored(), self._second.mirrored())

    def standard_error(self) -> float:
        return float(np.hypot(self._first.deviation(), self._second.deviation()))

    def at_most(self, value: float) -> float:
        starts = np.searchsorted(self._second.values, self._first.values - value)
        return float((self._first.masses * self._at_least[starts]).sum())

    def lower_end(self, tail: float) -> float:
        """The least attainable difference with at least `tail` of the mass at or below it."""
        if tail == 0:
            return -np.inf
        x, y = self._first.values, self._second.values
        low, high = x[0] - y[-1], x[-1] - y[0]
        rounding = 8 * np.spacing(max(-x[0], x[-1], -y[0], y[-1]))
        while high - low > rounding:
            middle = low + (high - low) / 2
            starts = np.searchsorted(y, x - middle)
            # Each bound moves on to a difference that occurs, so ties end the search early.
            if self.at_most(middle) >= tail:
                high = (x[starts < len(y)] - y[starts[starts < len(y)]]).max()
            else:
                low = (x[starts > 0] - y[starts[starts > 0] - 1]).min(initial=high)
        return float(high)
