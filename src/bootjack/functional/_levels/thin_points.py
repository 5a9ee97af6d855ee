"""Points where only a few curves vary.

A bootstrap resample that misses those few has almost no spread there, and so a huge statistic that
no real data set would give. At such a point a resample's spread is given a floor.
"""

import numpy as np

from bootjack._engine.types import Array, Floats
from bootjack.functional._grouped import GroupedCurves

_FLOOR = 0.25  # so a resample's standard error is at least half of the data's
_FEW = 8  # a resample misses this many given curves once in 3,000 times
_REMAINDER = 0.05  # of the squares, without the few; normal data keep about 0.3


def spread_floors(curves: GroupedCurves) -> Floats:
    """For residuals scaled to a spread of 1."""
    return _FLOOR * thin_points(curves).astype(np.float64)


def thin_points(curves: GroupedCurves) -> Array:
    """Where all but a few curves lie at their group's median, exactly or nearly."""
    total, remainder, apart = np.zeros((3, len(curves.grid)))
    for group in curves.groups:
        size = len(group)
        squares = np.sort(group, axis=0)
        squares = np.sort(np.square(squares - squares[size // 2]), axis=0)
        total += squares.sum(axis=0)
        remainder += squares[: size - min(_FEW, size // 4)].sum(axis=0)
        apart += np.count_nonzero(squares, axis=0)
    is_tied = (apart < curves.n - curves.k) & (apart <= _FEW)
    # Among a handful of ordinary curves, one often dominates by chance.
    share = _REMAINDER * min(1, curves.n / 20) ** 3
    return np.asarray(is_tied | (remainder < share * total))
