"""Groups of curves that share a mean function, for `curve_levels.py`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bootjack.functional import smooth

GRID = np.linspace(0, 1, 40)
_WAVES = np.sqrt(2) * np.cos(np.pi * np.outer(np.arange(8), GRID))


def _cosines(scores, decay=0.6):
    return (scores * decay ** np.arange(8)) @ _WAVES


_TO_SCORES = np.linalg.pinv(_cosines(np.eye(8)))


def gaussian(rng, n):
    return _cosines(rng.normal(size=(n, 8)))


def _returning(rng, n):
    end = rng.normal(0.8, 0.07, (n, 1))
    return np.where(end > GRID, rng.normal(1, 0.05, (n, 1)) * np.sin(np.pi * GRID / end), 0)


POPULATIONS = {
    "Gaussian": gaussian,
    "skewed": lambda rng, n: _cosines(rng.exponential(size=(n, 8)) - 1),
    "heavy-tailed": lambda rng, n: gaussian(rng, n) / np.sqrt(rng.chisquare(3, (n, 1))),
    "lognormal": lambda rng, n: np.exp(gaussian(rng, n) / 1.8) - _LOGNORMAL_MEAN,
    "white": lambda rng, n: rng.normal(size=(n, len(GRID))),
    "returning": _returning,
    "decaying": lambda rng, n: np.exp(-GRID * rng.gamma(8, 1.5, (n, 1))),
    "0/1": lambda rng, n: 1.0 * (rng.random((n, len(GRID))) < np.linspace(0.5, 0.01, len(GRID))),
    "surviving": lambda rng, n: 1.0 * (rng.exponential(0.3, (n, 1)) > GRID),
    "counts": lambda rng, n: 1.0 * rng.poisson(4 * np.exp(-6 * GRID), (n, len(GRID))),
}
_LOGNORMAL_MEAN = np.exp(0.36 ** np.arange(8) @ _WAVES**2 / 1.8**2 / 2)

# What may set the first group apart, other than its mean.
ODDITIES = {
    "": lambda curves: curves,
    "SD × 0.5": lambda curves: curves / 2,
    "SD × 1.2": lambda curves: curves * 1.2,
    "SD × 1.5": lambda curves: curves * 1.5,
    "SD × 2": lambda curves: curves * 2,
    "SD × 4": lambda curves: curves * 4,
    "SD × 2 late": lambda curves: curves * (1 + (GRID > 0.85)),
    "one shape": lambda curves: np.outer(curves[:, 0], 1 + GRID / 10),
    "wider, rougher": lambda curves: 2 * _cosines(curves @ _TO_SCORES, 0.8),
}


class Case(NamedTuple):
    population: str
    sizes: tuple[int, ...]
    oddity: str = ""
    paired: bool = False

    def __str__(self) -> str:
        sizes = f"{self.sizes[0]} pairs" if self.paired else " + ".join(map(str, self.sizes))
        return ", ".join(filter(None, [self.population, sizes, self.oddity]))

    def draw(self, rng: np.random.Generator) -> list[np.ndarray]:
        groups = [POPULATIONS[self.population](rng, size) for size in self.sizes]
        groups[0] = ODDITIES[self.oddity](groups[0])
        shared = gaussian(rng, self.sizes[0]).round() if self.paired else 0
        return [group + shared for group in groups]


DAYS = np.arange(41.0)


def _observe(rng, times):
    """A sharp peak, a subject's own level and slope, and noise."""
    peak = 3 * np.exp(-(((times - 18) / 2.5) ** 2))
    own = 0.4 * rng.normal() + 0.3 * rng.normal() * np.cos(times / 13)
    return peak + own + 0.3 * rng.normal(size=len(times))


def _every(step, start=0):
    return lambda rng: DAYS[start::step]


def _missing(share):
    return lambda rng: DAYS[rng.random(len(DAYS)) >= share]


def _irregular(count):
    return lambda rng: rng.uniform(0, 40, count)


def _away(rng):
    return DAYS[np.abs(DAYS - 18) > 1]


def _dropping_out(rng):
    return DAYS[: rng.integers(25, 60)]


class Visits(NamedTuple):
    """Two groups from one population, each with a way to choose a curve's times."""

    first: Callable
    second: Callable
    bandwidths: tuple[float | None, ...] = (1.0,)  # two of them mean separate calls
    keeps: Callable = lambda rng, times, group: np.ones(len(times), bool)

    def draw(self, rng: np.random.Generator, n: int) -> list[np.ndarray]:
        times = [choose(rng) for choose in (self.first, self.second) for _ in range(n)]
        values = [_observe(rng, when) for when in times]
        for i, when in enumerate(times):
            values[i][~self.keeps(rng, when, i // n)] = np.nan
        if len(self.bandwidths) == 1:
            both = smooth(values, times, grid=DAYS, bandwidth=self.bandwidths[0])
            return [both[:n], both[n:]]
        return [
            smooth(values[part], times[part], grid=DAYS, bandwidth=bandwidth)
            for part, bandwidth in zip((slice(n), slice(n, None)), self.bandwidths, strict=True)
        ]


def _shared_days(rng, times, group):
    return times % 4 == 0


def _equally_many(rng, times, group):
    return rng.permutation(len(times)) < 10


VISITS = {
    "Both daily": Visits(_every(1), _every(1)),
    "Both daily, smoothed apart by GCV": Visits(_every(1), _every(1), (None, None)),
    "Both with 20% of days missed": Visits(_missing(0.2), _missing(0.2)),
    "Both dropping out": Visits(_dropping_out, _dropping_out),
    "Both at 15 random times": Visits(_irregular(15), _irregular(15)),
    "Daily; every fourth day": Visits(_every(1), _every(4), (None,)),
    "The same, smoothed apart": Visits(_every(1), _every(4), (None, None)),
    "The same, on the shared days": Visits(_every(1), _every(4), (None,), _shared_days),
    "30 random times; 10": Visits(_irregular(30), _irregular(10)),
    "The same, thinned to 10": Visits(_irregular(30), _irregular(10), keeps=_equally_many),
    "20 random times; 16": Visits(_irregular(20), _irregular(16)),
    "10% of days missed; 30%": Visits(_missing(0.1), _missing(0.3)),
    "Even days; odd days": Visits(_every(2), _every(2, 1)),
    "Daily; away for three days": Visits(_every(1), _away),
    "Both daily, bandwidths 1 and 2": Visits(_every(1), _every(1), (1.0, 2.0)),
}
