"""Intervals for quantiles from order statistics, which hold for any distribution.

The number of values below the true quantile is binomial, so the value of rank r lies above it with
a known probability.
"""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from bootjack._engine.intervals.auto.ends import ORDER, OUTERMOST, Ends, Tails
from bootjack._engine.intervals.auto.series_tables import SeriesTable
from bootjack._engine.types import Array, Floats, Integers

# Points on the arc along which two samples share out the risk.
_POINTS = 9
_TIE = 1 + 1e-9  # for risks such as 0.5 ** 2 against 1 - 0.75
# The outermost value serves as an end, with a caution, if its risk is at most this many times too
# high. That gives a median of five values an interval.
_LEEWAY = 1.26
# From here, Cornish and Fisher's expansion gives a binomial's quantiles to a hundredth of a rank.
_VARIANCE_FOR_EXPANSION = 10_000


def of_quantile(table: SeriesTable, p: float, tails: Tails) -> Ends:
    from scipy.special import ndtr, ndtri

    sample, n = _Ordered(table, table.columns[0], p, tails), table.size
    below = above = np.full((len(sample.values), 1), tails.each)
    if table.has_strata:
        below = above = ndtr(ndtri(below) * sample.shrinkage)
    # Where one end needs more than its half of the risk to be finite, the other gives it up.
    under, over = (1 - p) ** n, p**n
    if tails.is_two_sided and max(under, over) > tails.each and under + over <= 2 * tails.each:
        below = np.full_like(below, under if under > over else 2 * tails.each - over)
        above = 2 * tails.each - below
    choice = _choice([(under, below), (over, above)])
    return Ends(sample.centre, sample.low(below)[:, 0], sample.high(above)[:, 0], choice)


def of_contrast(samples: list[SeriesTable], p: float, contrast: str, tails: Tails) -> Ends:
    """The extremes of the contrast over a joint region for the two quantiles.

    On the scale of normal scores the region is a circle, or for pairs an ellipse. With many
    values, this adds the two samples' errors as variances add; with ties, it still takes only
    values that the contrast can.
    """
    from scipy.special import ndtr, ndtri

    x, y = (_Ordered(table, column, p, tails) for table in samples for column in table.columns)
    correlation = (
        _correlation(samples[0], x, y) if len(samples) == 1 else np.zeros((len(x.values), 1))
    )
    angles = np.arccos(-correlation) * np.linspace(0, 1, _POINTS)
    scores = ndtri(tails.each) * np.cos(angles)
    of_x, of_y = ndtr(scores * x.shrinkage), ndtr(scores[:, ::-1] * y.shrinkage)
    pick = (np.min, np.max) if tails.each < 0.5 else (np.max, np.min)
    x_low, x_high, y_low, y_high = x.low(of_x), x.high(of_x), y.low(of_y), y.high(of_y)
    choice = _choice([(q**s.size, tails.each) for s in (x, y) for q in (p, 1 - p)])
    if contrast == "difference":
        low, high = pick[0](x_low - y_high, axis=-1), pick[1](x_high - y_low, axis=-1)
        return Ends(x.centre - y.centre, low, high, choice)
    # A ratio is of positive quantities, so an open lower end stands for 0.
    is_positive = (x.values[:, 0] >= 0) & (y.values[:, 0] >= 0) & (y.centre > 0)
    low = pick[0](np.nan_to_num(np.maximum(x_low, 0) / y_high, posinf=np.inf), axis=-1)
    high = pick[1](np.where(x_high > 0, x_high / np.maximum(y_low, 0), 0), axis=-1)
    low, high = np.where(is_positive, [low, high], np.nan)
    return Ends(x.centre / y.centre, low, high, choice)


def _choice(outermost: list[tuple[float, Any]]) -> Any:
    """From each outermost value's chance of being on the wrong side, and the risk allowed there."""
    is_short = [(chance > risk * _TIE) & (chance <= risk * _LEEWAY) for chance, risk in outermost]
    return np.where(np.any(is_short, axis=0), OUTERMOST, ORDER).ravel()


class _Ordered:
    """A table's values in order. Risks have a row for each series."""

    def __init__(self, table: SeriesTable, values: Floats, p: float, tails: Tails) -> None:
        (self.values, copies), self._p = table.sorted(values), p
        self._through = None if copies is None else np.cumsum(copies, axis=-1)
        self.size, risk = table.size, min(tails.each, 1 - tails.each)
        n = self.size
        first, last = int(_ranks(n, p, risk)[0]), n - int(_ranks(n, 1 - p, risk)[0])
        # Between tied values, the quantile may sit exactly on an end, so none is interpolated.
        self.has_ties = self._has_ties(max(first - 2, 0), min(last + 2, n))
        self.centre = self._at(np.array([[int(n * p)]]))[:, 0]
        self.signs = np.sign(values - self.centre[:, None])
        self.shrinkage = self._shrinkage(table) if table.has_strata else 1.0

    def low(self, risks: Floats) -> Floats:
        return self._lower_bounds(self._at, self._p, risks)

    def high(self, risks: Floats) -> Floats:
        return 0.0 - self._lower_bounds(lambda r: -self._at(self.size - 1 - r), 1 - self._p, risks)

    def _places(self, ranks: Integers) -> Integers:
        ranks = np.clip(ranks, 0, self.size - 1)
        if self._through is None:
            return ranks
        return np.asarray((self._through[:, None] <= ranks[..., None]).sum(axis=-1))

    def _at(self, ranks: Integers) -> Floats:
        return np.take_along_axis(self.values, self._places(ranks), -1)

    def _has_ties(self, begin: int, end: int) -> Array:
        """Among those ranks."""
        if self._through is None:
            near = self.values[:, begin:end]
            return np.asarray((near[:, 1:] == near[:, :-1]).any(axis=-1, keepdims=True))
        inside = np.diff(np.clip(self._through, begin, end), prepend=begin)
        is_tied = inside > 1
        is_tied[:, 1:] |= (np.diff(self.values) == 0) & (inside[:, 1:] > 0) & (inside[:, :-1] > 0)
        return np.asarray(is_tied.any(axis=-1, keepdims=True))

    def _lower_bounds(self, at: Callable[[Integers], Floats], p: float, risks: Floats) -> Floats:
        ranks, fractions = _ranks(self.size, p, risks)
        outer, inner = at(ranks - 1), at(ranks)
        moved = outer + 2 * fractions * (inner / 2 - outer / 2)
        return np.where(ranks == 0, -np.inf, np.where(self.has_ties, outer, moved))

    def _shrinkage(self, table: SeriesTable) -> Floats:
        """Strata make the count below the quantile vary less than a binomial (Woodruff 1952).

        One more observation on each side keeps a few well-parted strata from claiming no error.
        """
        is_below, sizes = self.signs < 0, table.sizes
        within = (
            table.sums(table.deviations(is_below) ** 2) * sizes / np.maximum(sizes - 1, 1)
        ).sum(axis=-1)
        within += np.count_nonzero(sizes == 1, axis=-1) * self._p * (1 - self._p)
        effect = (within + 2) / (self.size * self._p * (1 - self._p) + 2)
        return np.where(self.has_ties, 1, np.sqrt(np.minimum(effect, 1))[:, None])


def _correlation(table: SeriesTable, x: _Ordered, y: _Ordered) -> Floats:
    """Of the two counts below their quantiles, less its standard error so as to be safe."""
    a, b = (signs - table.mean(signs)[:, None] for signs in (x.signs, y.signs))
    spread = np.sqrt(table.total(a * a) * table.total(b * b))
    found = np.nan_to_num(table.total(a * b) / spread - 1 / np.sqrt(spread), neginf=0)[:, None]
    return np.asarray(np.clip(found, -1, np.where(x.has_ties | y.has_ties, 0, 1)))


def _ranks(n: int, p: float, risks: Any) -> tuple[Integers, Floats]:
    """The highest rank, from 1, whose value exceeds the quantile with at most this risk; or 0.

    Also how far towards the next value the rest of the risk allows a bound to go (Nyblom 1992).
    """
    if (variance := n * p * (1 - p)) > _VARIANCE_FOR_EXPANSION:
        from scipy.special import ndtri

        z = ndtri(risks)
        fractions, whole = np.modf(n * p + z * variance**0.5 + (z * z - 1) * (1 - 2 * p) / 6 + 0.5)
        return np.asarray(whole, np.int64), fractions
    start, chances = _chances(n, p)
    places = np.maximum(chances.searchsorted(risks * _TIE, "right") - 1, 0)
    if start == 0:
        places = np.maximum(places, chances[1] <= risks * _LEEWAY)
    ranks = start + places
    spare = np.maximum(risks - chances[places], 0) * (n - ranks) * p
    lack = (chances[np.minimum(places + 1, len(chances) - 1)] - risks) * ranks * (1 - p)
    return ranks, np.clip(np.nan_to_num(spare / (spare + lack)), 0, 1)


@functools.lru_cache(64)
def _chances(n: int, p: float) -> tuple[int, Array]:
    """The first rank that matters; and from it on, the chance of exceeding the quantile."""
    from scipy.special import betainc

    reach = 10 * math.sqrt(n * p * (1 - p)) + 40
    ranks = np.arange(max(0, int(n * p - reach)), min(n, int(n * p + reach)) + 1)
    return int(ranks[0]), np.where(
        ranks > 0, betainc(n - ranks + 1, np.maximum(ranks, 1), 1 - p), 0
    )
