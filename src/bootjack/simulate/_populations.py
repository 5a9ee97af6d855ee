"""Two populations to sample from, and the true values of the measures on them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from bootjack._engine.runtime import options
from bootjack._engine.types import Floats

# Mudelsee and Alkio (2007), Table 2: the shapes of two lognormals whose scale is 4.
_DESIGNS = {1: (0.2, 0.2), 2: (0.8, 0.2)}
_MOST_EXTREME_SCORE = 8.0


class Population:
    """A SciPy distribution of either generation, such as `lognorm(0.8)` or `Normal()`."""

    def __init__(self, distribution: Any) -> None:
        self._quantile = getattr(distribution, "ppf", None) or getattr(distribution, "icdf", None)
        if self._quantile is None:
            raise TypeError(f"`design` must hold SciPy distributions; got {distribution!r}")
        self.distribution = distribution

    def at_scores(self, scores: Floats) -> Floats:
        from scipy.special import ndtr

        assert self._quantile is not None
        shares = ndtr(np.clip(scores, -_MOST_EXTREME_SCORE, _MOST_EXTREME_SCORE))
        return np.asarray(self._quantile(shares), np.float64)

    def measure(self, key: str) -> float:
        given = self.distribution
        if key == "std":
            return float((getattr(given, "std", None) or given.standard_deviation)())
        if key != "mad":
            return float(getattr(given, key)())
        middle = float(given.median())
        reach = float(np.ptp(self.at_scores(np.array([-1.0, 1.0]))))
        return 1.4826 * _least(
            lambda d: given.cdf(middle + d) - given.cdf(middle - d) >= 0.5, 0, reach, reach
        )


@dataclass(frozen=True)
class Design:
    """Two populations, joined by a normal copula."""

    first: Population
    second: Population
    normal_correlation: float

    @classmethod
    def check(cls, design: Any, correlation: object) -> Self:
        if isinstance(design, int) and design in _DESIGNS:
            from scipy.stats import lognorm

            design = [lognorm(shape, scale=4) for shape in _DESIGNS[design]]
        if not isinstance(design, list | tuple) or len(design) != 2:
            raise ValueError(f"`design` must be 1, 2 or two SciPy distributions; got {design!r}")
        first, second = map(Population, design)
        wanted = options.real("correlation", correlation)
        return cls(first, second, wanted and _normal_correlation(first, second, wanted))

    def sample(self, rng: np.random.Generator, count: int, nx: int, ny: int) -> list[Floats]:
        u, v = rng.standard_normal((count, nx)), rng.standard_normal((count, ny))
        if rho := self.normal_correlation:
            v = rho * u + math.sqrt(1 - rho * rho) * v
        return [self.first.at_scores(u), self.second.at_scores(v)]

    def true_value(self, key: str, paired: bool) -> float:
        if paired and key == "median":
            return self._median_of_differences()
        value = self.first.measure(key) - self.second.measure(key)
        if not math.isfinite(value):
            raise ValueError(f"these distributions have no {key!r}; leave it out of `measures`")
        return value

    def _median_of_differences(self) -> float:
        """The chance that Y passes X - d, given X, averaged over a fine grid of X's quantiles."""
        from scipy.special import ndtr, ndtri

        rho, scores = self.normal_correlation, ndtri((np.arange(20_000) + 0.5) / 20_000)
        x, y = self.first.at_scores(scores), self.second.at_scores(scores)

        def reaches_half(d: float) -> bool:
            needed = ndtri(self.second.distribution.cdf(x - d))
            return bool(ndtr((rho * scores - needed) / math.sqrt(1 - rho * rho)).mean() >= 0.5)

        spread = float(x[15_000] - x[5_000] + y[15_000] - y[5_000])
        return _least(reaches_half, x[0] - y[-1], x[-1] - y[0], spread)


def _least(holds: Callable[[float], Any], low: float, high: float, scale: float) -> float:
    """By bisection, which also finds the jumps of discrete distributions."""
    for _ in range(80):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return round(float(high), 12 - math.ceil(math.log10(scale))) if scale else 0.0


def _normal_correlation(first: Population, second: Population, wanted: float) -> float:
    """That of the copula which gives the values themselves the wanted one."""
    from scipy.optimize import brentq

    scores, weights = np.polynomial.hermite_e.hermegauss(96)
    weights = weights / weights.sum()

    def standardized(population: Population, at: Floats) -> Floats:
        values = population.at_scores(scores)
        mean = weights @ values
        return np.asarray(
            (population.at_scores(at) - mean) / np.sqrt(weights @ (values - mean) ** 2)
        )

    x = standardized(first, scores)

    def pearson(rho: float) -> float:
        y = standardized(second, np.add.outer(rho * scores, math.sqrt(1 - rho * rho) * scores))
        return float((weights * x) @ y @ weights)

    low, high = pearson(-1), pearson(1)
    if not low < wanted < high:
        raise ValueError(
            f"for these distributions `correlation` must lie between {low:.3f} and {high:.3f}; "
            f"got {wanted:g}"
        )
    return float(brentq(lambda rho: pearson(rho) - wanted, -1, 1))
