"""Whether smoothing has bent the groups' means differently, which a test takes for an effect."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bootjack._engine.types import Array, Integers
from bootjack.functional._grouped import GroupedCurves

_MOST_POINTS = 200
_FALSE_ALARMS = 0.02
_LEAST_DISTANCE = 0.1  # in bandwidths
_LEAST_BIAS = 0.2  # squared, in standard errors; it takes a t test from 0.05 to 0.073
_LEAST_MEAN_BIAS = 0.05  # less, as it adds up over the points


class Schedules(NamedTuple):
    """Those of the samples as given, and the rows and columns in use, in their order."""

    parts: Sequence[Array]
    rows: Integers
    columns: slice | Integers

    def differ(self, curves: GroupedCurves, is_integrated: bool) -> bool:
        step = -(-len(curves.grid) // _MOST_POINTS)
        parts = [part[:, self.columns][:, ::step] for part in self.parts]
        if all(part.strides[0] == 0 and (part[0] == parts[0][0]).all() for part in parts):
            return False
        widths = np.concatenate([part["bandwidth"][:, 0] for part in parts])[self.rows]
        distances = np.concatenate([part["distance"] for part in parts])[self.rows]
        return _times_differ(distances * widths[:, None], float(widths.min()), curves) or (
            widths.min() < widths.max() and _bandwidths_matter(widths, curves, is_integrated)
        )


def _times_differ(distances: Array, bandwidth: float, curves: GroupedCurves) -> bool:
    """Gaps that fall on all groups alike leave the curves exchangeable. So the question is whether
    the groups differ in their distance from an observation, at some point or on average."""
    from scipy import special

    sizes = curves.sample_sizes
    features = np.column_stack([distances, distances.mean(axis=1)])
    starts, n, k = np.cumsum(sizes) - sizes, len(features), len(sizes)
    means = np.add.reduceat(features, starts) / sizes[:, None]
    is_material = np.ptp(means, axis=0) > _LEAST_DISTANCE * bandwidth
    if not is_material.any():
        return False
    within = np.add.reduceat(np.square(features - means.repeat(sizes, axis=0)), starts)
    between = sizes @ np.square(means - sizes @ means / n)
    # Rare gaps mislead each of the two usual estimates, but in opposite cases.
    separate = ((1 - sizes / n) / np.maximum(sizes - 1, 1)) @ within
    spread = np.maximum(within.sum(axis=0) * (k - 1) / (n - k), separate)
    chances = _FALSE_ALARMS / 2 / np.array([distances.shape[1], 1])
    critical = special.fdtri(k - 1, n - k, 1 - chances).repeat([distances.shape[1], 1])
    return bool((is_material & (between > critical * spread)).any())


def _bandwidths_matter(bandwidths: Array, curves: GroupedCurves, is_integrated: bool) -> bool:
    """A local line is off by half the squared bandwidth times the mean's second derivative."""
    if len(curves.grid) < 3:
        return True
    sizes = curves.sample_sizes
    squares = np.add.reduceat(bandwidths**2, np.cumsum(sizes) - sizes) / sizes
    if curves.is_paired:
        between = curves.n * (squares[0] - squares[1]) ** 2
    else:
        between = sizes @ (squares - sizes @ squares / curves.n) ** 2
    mean = sizes / sizes.sum() @ curves.mean_curves() / curves.unit
    steps = np.diff(curves.grid)
    half_bends = np.diff(np.diff(mean) / steps) / (steps[1:] + steps[:-1])
    spread = curves.spread(equal_var=True)[1:-1]
    bias, weights = between * half_bends**2, curves.weights[1:-1]
    if is_integrated:
        return bool(weights @ bias > _LEAST_MEAN_BIAS * weights @ spread)
    return bool((bias > _LEAST_BIAS * spread)[spread > 0].any())
