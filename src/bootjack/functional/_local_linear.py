"""Local linear regression with a Gaussian kernel, for curves that share their times."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bootjack._engine.types import Floats, Integers

_REACH = 8.0  # in bandwidths; beyond it a weight is below 1e-13
_WIDEST_GAP = 2.0  # in bandwidths
_BLOCK = 2**20
# Cross-validation looks at no more sets of times than this, nor more times in each.
_MOST_SETS, _MOST_TIMES = 100, 400


@dataclass(frozen=True)
class Observed:
    """Curves with the same times, which are sorted and may repeat."""

    times: Floats
    values: Floats
    rows: Integers

    def fit(self, grid: Floats, bandwidth: float) -> Floats:
        """A local line is trusted only near data. Beyond them the fit is held, and across a wide
        gap it is joined straight."""
        times = self.times
        at = np.clip(grid, times[0], times[-1])
        after = times.searchsorted(at)
        left, right = times[np.maximum(after - 1, 0)], times[after]
        is_bridged = right - left > _WIDEST_GAP * bandwidth
        fitted = self._local(np.where(is_bridged, right, at), bandwidth)[0]
        if is_bridged.any():
            at, left, right = at[is_bridged], left[is_bridged], right[is_bridged]
            before = self._local(left, bandwidth)[0]
            fitted[:, is_bridged] += (
                (right - at) / (right - left) * (before - fitted[:, is_bridged])
            )
        return fitted

    def distances(self, grid: Floats) -> Floats:
        """From each point to the nearest time."""
        after = self.times.searchsorted(grid).clip(max=len(self.times) - 1)
        neighbours = self.times[[np.maximum(after - 1, 0), after]]
        return np.asarray(np.abs(neighbours - grid).min(axis=0))

    def cross_validation(self, bandwidth: float) -> float:
        """The sum of the curves' GCV scores."""
        chosen = _spread_out(len(self.times), _MOST_TIMES)
        fitted, leverage = self._local(self.times[chosen], bandwidth)
        slack = max(1 - leverage.mean(), 1e-100)
        return float(np.square(fitted - self.values[:, chosen]).mean(axis=1).sum() / slack**2)

    def _local(self, at: Floats, bandwidth: float) -> tuple[Floats, Floats]:
        """The fits, and the weight that an observation right at each point would have."""
        fitted, leverage = np.empty((len(self.values), len(at))), np.empty(len(at))
        for points, near in self._blocks(at, bandwidth):
            offsets = (self.times[near] - at[points, None]) / bandwidth
            kernel = np.exp(-0.5 * np.minimum(offsets**2, 1000))
            total = kernel.sum(axis=1, keepdims=True)
            kernel /= total
            centre = (kernel * offsets).sum(axis=1, keepdims=True)
            offsets -= centre
            variance = (kernel * offsets**2).sum(axis=1, keepdims=True)
            # Where all the weight is on one time there is no slope, and the fit is their mean.
            tilt = centre / np.where(variance > 1e-20, variance, np.inf)
            fitted[:, points] = self.values[:, near] @ (kernel * (1 - tilt * offsets)).T
            leverage[points] = ((1 + tilt * centre) / total)[:, 0]
        return fitted, leverage

    def _blocks(self, at: Floats, bandwidth: float) -> Iterator[tuple[slice, slice]]:
        step = max(8, _BLOCK // len(self.times))
        for start in range(0, len(at), step):
            block = at[start : start + step]
            first = self.times.searchsorted(block.min() - _REACH * bandwidth)
            last = self.times.searchsorted(block.max() + _REACH * bandwidth, "right")
            yield slice(start, start + step), slice(first, last)


def best_bandwidth(observed: Sequence[Observed]) -> float:
    """The one bandwidth with the least mean GCV score, from half a step to the whole range."""
    from scipy.optimize import minimize_scalar

    usable = [curves for curves in observed if len(np.unique(curves.times)) > 2]
    if not usable:
        raise ValueError("choosing a bandwidth needs a curve with 3 times; give `bandwidth`")
    sample = [usable[i] for i in _spread_out(len(usable), _MOST_SETS)]
    step = np.median([np.median(np.diff(np.unique(curves.times))) for curves in sample])
    span = max(np.ptp(curves.times) for curves in sample)

    def score(log_bandwidth: float) -> float:
        return sum(curves.cross_validation(math.exp(log_bandwidth)) for curves in sample)

    candidates = np.linspace(math.log(step / 2), math.log(span), 16)
    best = int(np.argmin([score(candidate) for candidate in candidates]))
    bounds = candidates[max(best - 1, 0)], candidates[min(best + 1, len(candidates) - 1)]
    return math.exp(
        minimize_scalar(score, bounds=bounds, method="bounded", options={"xatol": 1e-3}).x
    )


def _spread_out(size: int, most: int) -> Integers:
    return np.linspace(0, size - 1, min(size, most)).round().astype(np.int64)
