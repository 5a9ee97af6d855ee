"""What the methods ask of a statistic bound to data, whether compiled or a Python callable."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from bootjack._engine.machine import require_memory
from bootjack._engine.progress import ProgressOption
from bootjack._engine.types import Floats, Integers, Statuses


@dataclass(frozen=True)
class Resampling:
    seed: int
    count: int
    first: int = 0  # the number of the first replicate, to continue an earlier run
    joint: bool = False
    nested_acceleration: bool = False
    progress: ProgressOption = False


class Acceleration(NamedTuple):
    """BCa's acceleration; zero where the status says that the jackknife gave none."""

    value: Floats
    status: Statuses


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
        acceleration = Acceleration(whole.value[i, ...], whole.status[i, ...])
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


def require_replicate_memory(shape: tuple[int, ...], count: int) -> None:
    # One more row is the working copy from which an interval's ends are selected.
    require_memory(
        (math.prod(shape) + 1) * count,
        f"keeping {count:,} replicates of each of {math.prod(shape):,} results",
        "lower `n_resamples`",
    )
