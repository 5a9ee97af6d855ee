"""What a method asks of the engine."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from bootjack import _core
from bootjack._engine.runtime import options
from bootjack._engine.runtime.progress import ProgressOption
from bootjack._engine.schemes.scheme import Scheme

TWO_LEVEL_METHODS = ("studentized", "calibrated")
KINDS = {
    "BCa": _core.IntervalKind.accelerated,
    "BC": _core.IntervalKind.bias_corrected,
    "percentile": _core.IntervalKind.percentile,
    "basic": _core.IntervalKind.basic,
    "normal": _core.IntervalKind.none,
    "t": _core.IntervalKind.none,
    "studentized": _core.IntervalKind.studentized,
    "calibrated": _core.IntervalKind.calibrated,
    "auto": _core.IntervalKind.outer,
}
METHODS = tuple(KINDS)
ALTERNATIVES = ("two-sided", "less", "greater")

ErrorOption: TypeAlias = str | Callable[..., Any] | None


def format_level(confidence_level: float) -> str:
    return f"{100 * confidence_level:.10g}%"


class IntervalOptions(NamedTuple):
    method: str
    confidence_level: float
    alternative: str
    # Where "auto" reads the replicates: one tail, or an array with one for each element.
    expanded_tail: Any = None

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

    @property
    def needs_acceleration(self) -> bool:
        return self.method in ("BCa", "auto")

    def of_series(self, index: tuple[int, ...]) -> "IntervalOptions":
        is_shared = not np.ndim(self.expanded_tail)
        return self if is_shared else self._replace(expanded_tail=self.expanded_tail[index])

    def for_kernels(self) -> _core.IntervalRequests:
        tails = None if self.expanded_tail is None else np.ravel(self.expanded_tail).tolist()
        has_low, has_high = self.alternative != "less", self.alternative != "greater"
        return _core.IntervalRequests(KINDS[self.method], tails or [self.tail], has_low, has_high)


class SecondLevel(NamedTuple):
    """What the studentized and calibrated intervals do inside each resample."""

    method: str
    n_inner: int
    standard_error: ErrorOption

    @classmethod
    def check(cls, method: str, n_inner: object, standard_error: ErrorOption) -> Self | None:
        count = options.integer("n_inner", n_inner, 2)
        if standard_error is not None and method != "studentized":
            raise ValueError('`standard_error` serves only method="studentized"')
        if not (standard_error is None or callable(standard_error)):
            kinds = ("jackknife", "bootstrap")
            standard_error = options.choice("standard_error", standard_error, kinds)
        if count > 10**7:
            raise ValueError(f"`n_inner` can be at most 10,000,000; got {count:,}")
        return cls(method, count, standard_error) if method in TWO_LEVEL_METHODS else None


class Resampling(NamedTuple):
    scheme: Scheme
    n_resamples: int
    interval: IntervalOptions | None = None  # to find while the replicates are at hand
    second_level: SecondLevel | None = None
    first: int = 0  # the number of the first replicate, to continue an earlier run
    keep: bool = True
    joint: bool = False
    independent: bool = False  # a stream for each series, as a simulation needs
    nested_acceleration: bool = False
    progress: ProgressOption = False

    @property
    def n_second(self) -> int:
        """The second level is drawn afresh for the earlier replicates too."""
        return self.first + self.n_resamples if self.second_level else 0

    @property
    def needs_acceleration(self) -> bool:
        return self.interval is not None and self.interval.needs_acceleration

    def seed_for(self, work: str) -> int:
        if self.scheme.seed is None:
            raise ValueError(f"{work} cannot use R's stream; give an integer as `rng`")
        return self.scheme.seed
