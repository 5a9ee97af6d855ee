"""What the methods ask of a statistic bound to data, whether compiled or a Python callable."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from bootjack._engine.machine import require_memory
from bootjack._engine.progress import ProgressOption
from bootjack._engine.status import Status
from bootjack._engine.streams import Stream
from bootjack._engine.types import Floats, Integers, Statuses


@dataclass(frozen=True)
class Resampling:
    stream: Stream
    count: int
    first: int = 0  # the number of the first replicate, to continue an earlier run
    joint: bool = False
    nested_acceleration: bool = False
    progress: ProgressOption = False


class Acceleration(NamedTuple):
    """BCa's acceleration; zero where the status says that the jackknife gave none."""

    value: Floats
    jackknife_error: Floats
    status: Statuses

    def beside(self, bootstrap_error: Floats) -> "Acceleration":
        """Takes jackknife values that differ only by rounding, as tied decimals do, for equal."""
        is_noise = (self.jackknife_error < 1e-8 * bootstrap_error) & np.isfinite(bootstrap_error)
        if not (is_noise & (self.status == 0)).any():
            return self
        status = np.where(is_noise, Status.FLAT_JACKKNIFE.bit, self.status)
        return Acceleration(np.where(is_noise, 0.0, self.value), self.jackknife_error, status)


@dataclass(frozen=True)
class Replicates:
    """`values` has one more axis than `estimate`, at the end."""

    estimate: Floats
    values: Floats
    status: Statuses
    # A function where the jackknife is costly, so that only BCa pays for it.
    acceleration: Acceleration | Callable[[], Acceleration]
    joint: bool

    def output(self, i: int) -> "Replicates":
        """One output of a vector-valued statistic."""
        whole = self.acceleration() if callable(self.acceleration) else self.acceleration
        acceleration = Acceleration._make(part[i, ...] for part in whole)
        return Replicates(
            self.estimate[i, ...], self.values[i], self.status[i, ...], acceleration, self.joint
        )


class LeaveOneOut(NamedTuple):
    estimate: Floats
    values: Floats
    bias: Floats
    standard_error: Floats
    status: Statuses


class Evaluator(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def labels(self) -> tuple[str, ...]:
        """Names for the leading axis of the estimate, if it has any."""

    def degrees_of_freedom(self) -> Integers:
        """Of the t interval; it broadcasts against the estimate."""

    def replicate(self, resampling: Resampling) -> Replicates: ...

    def jackknife(self) -> LeaveOneOut: ...


def require_replicate_memory(
    shape: tuple[int, ...], count: int, argument: str = "n_resamples"
) -> None:
    # One more row is the working copy from which an interval's ends are selected.
    require_memory(
        (math.prod(shape) + 1) * count,
        f"keeping {count:,} replicates of each of {math.prod(shape):,} results",
        f"lower `{argument}`",
    )
