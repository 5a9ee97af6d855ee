"""The exact bootstrap distribution of a quantile, under many patterns of counts at once.

A pattern is the counts of a sample's distinct values, or *cells*, in rising order.
"""

from typing import Any, NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.types import Array, Floats, Integers

# Probabilities below this are beyond the rounding of the sums that they would join.
_NEGLIGIBLE = 1e-17


class Chances(NamedTuple):
    """That the quantile lies between two cells, which are numbered within their pattern."""

    lower: Integers
    upper: Integers
    masses: Floats
    offsets: Integers  # where those of each pattern start, and the last end


class Patterns:
    """They lie end to end in `counts`."""

    def __init__(self, counts: Integers, offsets: Integers) -> None:
        self._counts, self._starts = counts, offsets[:-1]
        self._owners = np.repeat(np.arange(len(self._starts)), np.diff(offsets))
        total = np.cumsum(counts)  # should it wrap round, the differences are still right
        self._through = total - (total - counts)[self._starts][self._owners]
        self._sizes = self._through[offsets[1:] - 1]
        self._keys = _pairs(self._owners, self._through)

    def chances(self, probability: float, kind: int) -> Chances:
        """A resample's order statistic of rank r is at most v if more than r of its draws are."""
        from scipy.stats import binom

        sizes, every = self._sizes, np.arange(len(self._sizes))
        ranks, fractions = _core.quantile_positions(sizes, probability, kind)
        reach = 5 * np.sqrt(sizes) + 50  # ten standard deviations at least
        first, last = (self._cell(every, n) for n in (ranks - reach, ranks + reach))
        owners, cells = _runs(first, last + 1 - first)
        at_most = self._binomial(binom.sf, ranks, cells)
        masses = at_most - np.where(cells == first[owners], 0, np.roll(at_most, 1))
        cells, masses = cells[masses > _NEGLIGIBLE], masses[masses > _NEGLIGIBLE]
        is_split = fractions[self._owners[cells]] > 0
        leaves, lower, upper, parts = self._next_is_higher(ranks, cells[is_split])
        masses[is_split] -= leaves
        lower, upper = np.append(cells, lower), np.append(cells, upper)
        masses = np.append(masses, parts)
        kept = np.flatnonzero(masses > _NEGLIGIBLE)
        kept = kept[np.argsort(self._owners[lower[kept]], kind="stable")]
        owners = self._owners[lower[kept]]
        starts, offsets = self._starts[owners], np.searchsorted(owners, np.arange(len(sizes) + 1))
        return Chances(lower[kept] - starts, upper[kept] - starts, masses[kept], offsets)

    def _next_is_higher(self, ranks: Integers, cells: Integers) -> tuple[Array, ...]:
        """The chance of that at each cell; and each pair of cells with its part of the chance.

        It needs exactly rank + 1 draws at or below the cell, the highest of them in it. The other
        draws are then uniform over the cells above.
        """
        from scipy.stats import binom

        owners, lower = self._owners[cells], self._through[cells]
        size, rank = self._sizes[owners], ranks[owners]
        others, above = size - rank - 1, np.maximum(size - lower, 1)
        with np.errstate(divide="ignore"):
            reaches_cell = -np.expm1((rank + 1) * np.log1p(-self._counts[cells] / lower))
        leaves = self._binomial(binom.pmf, ranks + 1, cells) * reaches_cell
        row, upper = _runs(cells + 1, self._cell(owners, lower + 40 * above / others) - cells)
        with np.errstate(divide="ignore"):
            none_before, none_through = (
                np.exp(others[row] * np.log1p((lower[row] - self._through[cell]) / above[row]))
                for cell in (upper - 1, upper)
            )
        return leaves, cells[row], upper, leaves[row] * (none_before - none_through)

    def _cell(self, owners: Integers, count: Floats) -> Integers:
        """The first of each pattern that brings its running count that far, or else its last."""
        return np.searchsorted(self._keys, _pairs(owners, np.minimum(count, self._sizes[owners])))

    def _binomial(self, function: Any, successes: Integers, cells: Integers) -> Floats:
        """Of the draws at or below each cell. It is slow, and samples of one size share it."""
        owners, through = self._owners[cells], self._through[cells]
        _, some, places = np.unique(_pairs(self._sizes[owners], through), True, True)
        sizes = self._sizes[owners[some]]
        return np.asarray(function(successes[owners[some]], sizes, through[some] / sizes)[places])


def _pairs(major: Array, minor: Array) -> Array:
    """Complex numbers sort by their real part, and then by the other."""
    return np.asarray(major + 1j * minor)


def _runs(starts: Integers, lengths: Integers) -> tuple[Integers, Integers]:
    """Ranges of whole numbers, end to end: the range that each is in, and the numbers."""
    owners = np.repeat(np.arange(len(starts)), lengths)
    return owners, np.arange(len(owners)) + (starts - np.cumsum(lengths) + lengths)[owners]
