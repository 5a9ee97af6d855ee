"""What a result keeps, from which it gives its bounds at any value of the covariate."""

from dataclasses import dataclass

import numpy as np

from bootjack._engine.types import Floats
from bootjack._tolerance.model import Line, Transform

# A margin that grows along the covariate is kept as a table. With d = tan(angle) for the distance
# from the mean in SDs, the margin times cos(angle) is smooth and bounded, and is tabulated at even
# steps of tan(angle / 2).
_SIDE = 64
_HALF_TANGENTS = np.arange(-_SIDE, _SIDE + 1) / (_SIDE + 0.5)
KNOTS = tuple((2 * _HALF_TANGENTS / (1 - _HALF_TANGENTS**2)).tolist())


@dataclass(frozen=True)
class Band:
    """A line, or a level one without a covariate, and margins about it on one scale."""

    transform: Transform
    line: Line
    spread: float  # the covariate's SD
    margins: Floats  # by knot and quantile; without a covariate, there is one knot

    def bounds(self, x: Floats, signs: Floats) -> Floats:
        """By place in `x`, side and quantile."""
        margins = self._margins_at((x - self.line.centre) / self.spread)
        return self.transform.undo(self.line.at(x)[..., None, None] + signs * margins[..., None, :])

    def _margins_at(self, distance: Floats) -> Floats:
        if len(self.margins) == 1:
            return np.asarray(self.margins[0])
        table, secant = self.margins / np.hypot(1, KNOTS)[:, None], np.hypot(1, distance)
        position = distance / (1 + secant) * (_SIDE + 0.5) + _SIDE
        first = np.clip(np.floor(position).astype(int) - 2, 0, len(table) - 6)
        total = np.zeros((*np.shape(distance), table.shape[1]))
        for i in range(6):  # Lagrange's polynomial through the six nearest knots
            weight = np.prod([(position - first - k) / (i - k) for k in range(6) if k != i], axis=0)
            total += (weight * secant)[..., None] * table[first + i]
        return total


@dataclass(frozen=True)
class Fit:
    transform: Transform
    line: Line | None
    # On the scale of the residuals, by side and quantile. `bands`, if any, take their place.
    limits: Floats
    values: Floats
    covariate: Floats | None
    residuals: Floats
    # The bound is the outermost of these: one for each power that the data leave plausible.
    bands: tuple[Band, ...] = ()
    signs: Floats | None = None  # 1 for an upper bound and -1 for a lower, shaped like `limits`

    def __post_init__(self) -> None:
        # They may be the caller's arrays, which may change later.
        for name in ("values", "covariate", "residuals"):
            if (array := getattr(self, name)) is not None:
                object.__setattr__(self, name, array.copy())

    def bounds(self, x: Floats | None) -> Floats:
        """By side, place in `x` and quantile. None stands for the covariate's mean."""
        if self.bands and self.signs is not None:
            places = np.asarray(self.bands[0].line.centre) if x is None else x
            outward = [self.signs * band.bounds(places, self.signs) for band in self.bands]
            outermost: Floats = self.signs * np.max(outward, axis=0)
            return np.moveaxis(outermost, -2, 0)
        if self.line is None:
            return self.transform.undo(self.limits)
        heights = np.asarray(self.line.height if x is None else self.line.at(x))
        return self.transform.undo(np.moveaxis(heights[..., None, None] + self.limits, -2, 0))

    def errors(self, of_limits: Floats) -> Floats:
        """Small errors of `limits` in the unit of the values, at the covariate's mean."""
        centre = self.limits + (self.line.height if self.line else 0)
        high, low = self.transform.undo(centre + of_limits), self.transform.undo(centre - of_limits)
        with np.errstate(invalid="ignore"):
            return np.where(high == low, 0, (high - low) / 2)
