"""Confidence intervals from replicates."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from bootjack import _core
from bootjack._engine import options
from bootjack._engine.evaluator import Acceleration
from bootjack._engine.status import Status
from bootjack._engine.tables import format_level
from bootjack._engine.types import FloatOrArray, Floats, Integers, Statuses, unwrap

# The kernel's part in each method. With "none" it supplies only the standard error.
_KINDS = {
    "normal": "none",
    "t": "none",
    "basic": "basic",
    "percentile": "percentile",
    "BC": "bias_corrected",
    "BCa": "bias_corrected",
}
METHODS = tuple(_KINDS)
ALTERNATIVES = ("two-sided", "less", "greater")


class ConfidenceInterval(NamedTuple):
    """The ends of an interval. The open end of a one-sided interval is infinite."""

    low: FloatOrArray
    high: FloatOrArray


ConfidenceInterval.__module__ = "bootjack"


@dataclass(frozen=True)
class IntervalOptions:
    method: str
    confidence_level: float
    alternative: str

    @classmethod
    def check(cls, method: object, confidence_level: object, alternative: object) -> Self:
        return cls(
            options.choice("method", method, METHODS),
            options.level("confidence_level", confidence_level),
            options.choice("alternative", alternative, ALTERNATIVES),
        )

    @property
    def name(self) -> str:
        kinds = {"two-sided": "interval", "less": "upper bound", "greater": "lower bound"}
        return f"{format_level(self.confidence_level)} {self.method} {kinds[self.alternative]}"

    @property
    def tail(self) -> float:
        return (1 - self.confidence_level) / (2 if self.alternative == "two-sided" else 1)


class Summary(NamedTuple):
    interval: ConfidenceInterval
    standard_error: FloatOrArray
    bias: FloatOrArray
    status: Statuses


def summarize(
    replicates: Floats,
    estimate: Floats,
    request: IntervalOptions,
    *,
    data_status: Statuses,
    acceleration: Acceleration | None,
    df: Integers,
    workers: int,
) -> Summary:
    """Give an acceleration for BCa only."""
    shape = estimate.shape

    def from_kernel(accelerations: Floats) -> tuple[list[Floats], Statuses]:
        numbers, status = _core.intervals(
            replicates.reshape(estimate.size, replicates.shape[-1]),
            estimate.ravel(),
            accelerations.ravel(),
            kind=_KINDS[request.method],
            tail=request.tail,
            has_low=request.alternative != "less",
            has_high=request.alternative != "greater",
            workers=workers,
        )
        return [row.reshape(shape) for row in numbers], status.reshape(shape)

    (low, high, error, bias), status = from_kernel(
        np.zeros(shape) if acceleration is None else acceleration.value
    )
    if acceleration is not None and (settled := acceleration.beside(error)) is not acceleration:
        acceleration = settled
        (low, high, error, bias), status = from_kernel(acceleration.value)
    if acceleration is not None:
        status = np.where(status & _ACCELERATION_UNUSED, status, status | acceleration.status)
    if _KINDS[request.method] == "none":
        low, high = symmetric_ends(estimate, error, request, df if request.method == "t" else None)
    if request.method == "t":
        status = np.where(df < 1, Status.TOO_FEW_OBSERVATIONS.bit, status)
    status = np.where(data_status, data_status, status)
    return Summary(
        ConfidenceInterval(unwrap(low), unwrap(high)), unwrap(error), unwrap(bias), status
    )


_ACCELERATION_UNUSED = (
    Status.UNDEFINED_ESTIMATE.bit | Status.CONSTANT_REPLICATES.bit | Status.ONE_SIDED_REPLICATES.bit
)


def symmetric_ends(
    estimate: Floats, error: Floats, request: IntervalOptions, df: Integers | None
) -> tuple[Floats, Floats]:
    """The estimate ± a quantile of t, or without `df` of the normal, × the standard error."""
    from scipy import special

    tail = request.tail
    quantile = special.ndtri(tail) if df is None else special.stdtrit(df.astype(np.float64), tail)
    low, high = estimate + quantile * error, estimate - quantile * error
    if request.alternative == "less":
        low = np.where(np.isnan(high), np.nan, -np.inf)
    if request.alternative == "greater":
        high = np.where(np.isnan(low), np.nan, np.inf)
    return np.asarray(low), np.asarray(high)
