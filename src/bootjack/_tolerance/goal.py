"""What a bound must cover, and the exact factor for it when one mean square gives the SD."""

import functools
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from bootjack import _core
from bootjack._engine.types import Floats


@dataclass(frozen=True)
class Goal:
    """To lie above `share` of a normal population, or if `is_interval`, to hold that much of it.

    It may fail with probability `alpha`.
    """

    share: float
    alpha: float
    is_interval: bool = False

    @property
    def score(self) -> float:
        """The margin, in SDs, that would do if the mean were known."""
        return abs(NormalDist().inv_cdf((1 - self.share) / 2 if self.is_interval else self.share))

    @property
    def critical(self) -> float:
        return -NormalDist().inv_cdf(self.alpha)

    def needed(self, shortfall: Floats) -> Floats:
        """The margin that does when the estimated mean is this many SDs too low."""
        if not self.is_interval:
            return self.score + shortfall
        distance, (knots, extra) = np.abs(shortfall), _half_width_table(self.share)
        return np.asarray(distance + np.interp(distance, knots, extra))

    def factor(self, df: float, weights: Floats) -> Floats:
        """The margin in estimated SDs, for a mean with each of these shares of the variance."""
        root = np.sqrt(weights)
        if self.is_interval:
            return _interval_factor(self, df, root)
        return np.asarray(_core.noncentral_t_critical(self.alpha, df, self.score / root) * root)


def _half_width(content: float, distance: Floats) -> Floats:
    """Of the interval that holds `content` of the standard normal, centred this far from 0."""
    from scipy.special import ndtr, ndtri

    # Newton's method, from a start that is too narrow and so cannot overshoot far.
    width = np.maximum(distance + ndtri(content), -ndtri((1 - content) / 2))
    for _ in range(50):
        near, far = distance - width, distance + width
        density = (np.exp(-near * near / 2) + np.exp(-far * far / 2)) / np.sqrt(2 * np.pi)
        step = (ndtr(near) + ndtr(-far) - (1 - content)) / density
        width = width + step
        if np.all(np.abs(step) <= 1e-9 * width):
            break
    return np.asarray(width)


@functools.lru_cache(maxsize=16)
def _half_width_table(content: float) -> tuple[Floats, Floats]:
    knots = np.linspace(0, 2, 257) ** 2
    return knots, _half_width(content, knots) - knots


def _interval_factor(goal: Goal, df: float, errors: Floats) -> Floats:
    """Solves alpha = E P(k s < half width), where the mean is over the error of the centre."""
    from scipy.special import chdtr, chdtri, ndtri

    # The trapezoid rule needs steps no wider than the rise of the integrand. Where the centre's
    # error is all that matters, fewer degrees of freedom widen that rise, and add under 0.1% to k.
    steepness = np.minimum(2 * errors**2, 0.5)
    dfs = np.minimum(df, 1250 / steepness**2)
    spacing = np.min(np.minimum(0.25 / np.maximum(errors, 1), 0.7 / steepness / np.sqrt(2 * dfs)))
    nodes = np.arange(0, 8.5, max(spacing, 0.014))
    weights = np.exp(-nodes * nodes / 2) * np.where(nodes, 2, 1)
    weights /= weights.sum()
    squares = _half_width(goal.share, errors[:, None] * nodes) ** 2

    def excess(k: Floats) -> Floats:
        chance = np.sum(weights * chdtr(dfs[:, None], (dfs / k**2)[:, None] * squares), axis=1)
        return np.asarray(ndtri(np.clip(chance, 1e-300, 1 - 1e-16)) - ndtri(goal.alpha))

    # The Illinois method, between the factors for a known centre and for one that is far off.
    old = goal.score * np.sqrt(dfs / chdtri(dfs, 1 - goal.alpha))
    new = _half_width(goal.share, -errors * ndtri(goal.alpha / 4))
    new *= np.sqrt(dfs / chdtri(dfs, 1 - goal.alpha / 2))
    at_old, at_new = excess(old), excess(new)
    for _ in range(100):
        if not (is_open := (np.abs(at_new) > 1e-10) & (at_new != at_old)).any():
            break
        following = new - is_open * at_new * (new - old) / np.where(is_open, at_new - at_old, 1)
        found = excess(following)
        crossed = found * at_new < 0
        old, at_old = np.where(crossed, new, old), np.where(crossed, at_new, at_old / 2)
        new, at_new = following, found
    return np.asarray(new)
