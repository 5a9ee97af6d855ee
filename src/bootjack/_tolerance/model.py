"""From values to residuals that should be normal, and from a bound on those back again."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bootjack._engine.runtime import options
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
            shifted = f"({shifted})" if self.offset else shifted
            return f"Box-Cox({shifted} / {math.exp(self.log_unit):.4g}, power {self.power:.3g})"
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


@dataclass(frozen=True)
class Model:
    transform: Transform
    covariate: Floats | None
    line: Line | None
    residuals: Floats  # without a covariate, the transformed values

    @classmethod
    def of(cls, transform: Transform, data: Observations) -> "Model":
        with np.errstate(over="ignore"):
            values = transform.apply(data.values)
        if not np.isfinite(values).all() or values.min() == values.max():
            raise ValueError(f"{transform} is beyond the range or the precision of floats")
        if (x := data.covariate) is None:
            return cls(transform, None, None, values)
        line = Line.fit(x, values)
        return cls(transform, x, line, values - line.at(x))


@dataclass(frozen=True)
class PowerProfile:
    """In units of the geometric mean, powers can be compared by their residuals alone."""

    logarithm: Transform
    data: Observations
    of_residuals: Callable[[Floats], float]

    @functools.cached_property
    def widest(self) -> float:
        # The second limit keeps the squares finite.
        largest = np.abs(self.logarithm.apply(self.data.values)).max()
        return float(min(_WIDEST_POWER, 300 / max(largest, 1)))

    def model(self, power: float) -> Model:
        return Model.of(replace(self.logarithm, power=power), self.data)

    def deviance(self, power: float) -> float:
        return self.of_residuals(self.model(power).residuals)

    def best(self) -> Model:
        from scipy.optimize import minimize_scalar

        limits = (-self.widest, self.widest)
        best = minimize_scalar(
            self.deviance, bounds=limits, method="bounded", options={"xatol": 1e-8}
        )
        return self.model(float(best.x))


def log_variance(residuals: Floats) -> float:
    """The deviance for each observation, if they are independent."""
    return math.log(max(float(residuals.var()), 1e-300))


def check_spread(data: Observations) -> None:
    if data.values.min() == data.values.max():
        raise ValueError("all the values of `y` are equal, so they say nothing of its spread")
    if data.covariate is not None:
        check_covariate(data.covariate)


def check_covariate(x: Floats) -> None:
    if x.min() == x.max():
        raise ValueError("all the values of `covariate` are equal, so no slope can be fitted")
    if len(x) < 3:
        raise ValueError("two values lie exactly on a line in `covariate`, which leaves no spread")


def fit_model(
    data: Observations,
    name: object,
    offset: object,
    power: object,
    deviance: Callable[[Floats], float],
) -> tuple[Model, PowerProfile | None]:
    """With the profile of the power, if that was fitted."""
    transform, profile = _choose_transform(data, name, offset, power), None
    if transform.name == "boxcox" and power is None:
        profile = PowerProfile(transform, data, deviance)
    model = Model.of(transform, data) if profile is None else profile.best()
    largest = np.abs(model.transform.apply(data.values)).max()
    if model.line and np.ptp(model.residuals) <= 1e-14 * largest:
        raise ValueError("the values lie exactly on a line in `covariate`, which leaves no spread")
    return model, profile


def standardize(x: Floats) -> tuple[Floats, float]:
    """Scores with mean 0 and mean square 1, and the SD that they are in units of."""
    extent = float(np.ptp(x))
    scaled = (x - x.mean()) / extent
    scaled -= scaled.mean()
    spread = math.sqrt(np.mean(scaled * scaled))
    return scaled / spread, spread * extent


def remove_line(values: Floats, scores: Floats | None) -> tuple[Floats, Floats, Floats]:
    """The residuals, means and slopes of data sets in columns, on a covariate's scores."""
    means = values.mean(axis=0)
    if scores is None:
        return values - means, means, np.zeros_like(means)
    slopes = np.einsum("i,ij->j", scores, values) / len(scores)
    return values - means - np.outer(scores, slopes), means, slopes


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
    given = 0.0 if power is None else _finite("power", power)
    return Transform(kind, shift, given, float(np.log(data.values + shift).mean()))


def _finite(name: str, value: object) -> float:
    if not math.isfinite(number := options.real(name, value)):
        raise ValueError(f"`{name}` must be finite; got {value!r}")
    return number
