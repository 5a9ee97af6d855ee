"""From values to residuals that should be normal, and from a bound on those back again."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bootjack._engine import options
from bootjack._engine.types import Floats
from bootjack._tolerance.observations import Observations

_WIDEST_POWER = 5.0


@dataclass(frozen=True)
class Transform:
    """Box and Cox's, of (y + offset) / exp(log_unit). A power of 0 is the logarithm."""

    name: str | None = None
    offset: float = 0.0
    power: float = 0.0
    log_unit: float = 0.0

    def apply(self, values: Floats) -> Floats:
        if self.name is None:
            return values
        logs = np.log(values + self.offset) - self.log_unit
        return np.expm1(self.power * logs) / self.power if self.power else logs

    def undo(self, values: Floats) -> Floats:
        """Beyond the transform's range lie -offset and infinity."""
        if self.name is None:
            return values
        with np.errstate(divide="ignore", over="ignore"):
            if self.power:
                values = np.log1p(np.maximum(self.power * values, -1)) / self.power
            return np.exp(values + self.log_unit) - self.offset

    def __str__(self) -> str:
        shifted = (
            f"y {'+' if self.offset > 0 else '-'} {abs(self.offset):g}" if self.offset else "y"
        )
        if self.name == "boxcox":
            return f"Box-Cox({shifted}, power {self.power:.3g})"
        return f"log({shifted})" if self.name else "y"


@dataclass(frozen=True)
class Line:
    """Least squares, through the point of means."""

    centre: float
    height: float
    slope: float

    @classmethod
    def fit(cls, x: Floats, y: Floats) -> "Line":
        centre, height, spread = float(x.mean()), float(y.mean()), float(np.ptp(x))
        scaled = (x - centre) / spread
        return cls(
            centre, height, float(np.sum(scaled * (y - height)) / np.sum(scaled**2)) / spread
        )

    def at(self, x: Floats) -> Floats:
        return self.height + self.slope * (x - self.centre)


def fit_model(
    data: Observations, name: object, offset: object, power: object
) -> tuple[Transform, Line | None, Floats]:
    """The transform, the regression if there is a covariate, and the residuals."""
    if data.values.min() == data.values.max():
        raise ValueError("all the values of `y` are equal, so they say nothing of its spread")
    x = data.covariate
    if x is not None and x.min() == x.max():
        raise ValueError("all the values of `covariate` are equal, so no slope can be fitted")
    transform = _choose_transform(data, name, offset, power)
    with np.errstate(over="ignore"):
        values = transform.apply(data.values)
    if not np.isfinite(values).all() or values.min() == values.max():
        raise ValueError(f"{transform} is beyond the range or the precision of floats")
    if x is None:
        return transform, None, values
    line = Line.fit(x, values)
    residuals = values - line.at(x)
    if np.ptp(residuals) <= 1e-14 * np.abs(values).max():
        raise ValueError("the values lie exactly on a line in `covariate`, which leaves no spread")
    return transform, line, residuals


def _choose_transform(data: Observations, name: object, offset: object, power: object) -> Transform:
    shift = _finite("offset", offset)
    kind = None if name is None else options.choice("transform", name, ("log", "boxcox"))
    if power is not None and kind != "boxcox":
        raise ValueError('`power` needs transform="boxcox"')
    if kind is None:
        if shift:
            raise ValueError('`offset` needs transform="log" or "boxcox"')
        return Transform()
    if (is_outside := data.values + shift <= 0).any():
        first = int(np.argmax(is_outside))
        raise ValueError(
            f"the transform needs y + offset > 0, but `y` is {data.values[first]:g} at position "
            f"{data.positions[first]}; give an `offset` above {-data.values.min() + 0.0:g}"
        )
    if kind == "log":
        return Transform(kind, shift)
    scaled = Transform(kind, shift, log_unit=float(np.log(data.values + shift).mean()))
    return replace(
        scaled, power=_best_power(scaled, data) if power is None else _finite("power", power)
    )


def _best_power(scaled: Transform, data: Observations) -> float:
    """In units of the geometric mean, the likeliest power has the least residual variance."""
    from scipy.optimize import minimize_scalar

    def log_variance(power: float) -> float:
        values = replace(scaled, power=power).apply(data.values)
        if data.covariate is not None:
            values = values - Line.fit(data.covariate, values).at(data.covariate)
        return math.log(max(float(values.var()), 1e-300))

    # The second limit keeps the squares finite.
    widest = min(_WIDEST_POWER, 300 / max(np.abs(scaled.apply(data.values)).max(), 1))
    best = minimize_scalar(
        log_variance, bounds=(-widest, widest), method="bounded", options={"xatol": 1e-8}
    )
    return float(best.x)


def _finite(name: str, value: object) -> float:
    if not math.isfinite(number := options.real(name, value)):
        raise ValueError(f"`{name}` must be finite; got {value!r}")
    return number
