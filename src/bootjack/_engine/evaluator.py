"""What the methods get from a statistic bound to data, whether compiled or a Python callable."""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

from bootjack._engine.machine import require_memory
from bootjack._engine.request import Resampling
from bootjack._engine.types import Floats, Integers, Statuses


class Acceleration(NamedTuple):
    """BCa's acceleration; zero where the status says that the jackknife gave none."""

    value: Floats
    jackknife_error: Floats
    status: Statuses


class KernelInterval(NamedTuple):
    """`numbers` has the rows of `Interval` in csrc/engine/intervals.hpp."""

    numbers: Floats
    status: Statuses


class Replicates(NamedTuple):
    """`values` and `second_level` have one more axis than `estimate`, at the end."""

    estimate: Floats
    status: Statuses
    values: Floats | None
    second_level: Floats | None
    # A function where the jackknife is costly, so that only BCa pays for it.
    acceleration: Acceleration | Callable[[], Acceleration] | None
    interval: KernelInterval | None
    shares_draws: bool

    def known_acceleration(self) -> Acceleration | None:
        return self.acceleration() if callable(self.acceleration) else self.acceleration

    def output(self, i: int) -> "Replicates":
        """One output of a vector-valued statistic."""
        whole, interval = self.known_acceleration(), self.interval
        return Replicates(
            self.estimate[i, ...],
            self.status[i, ...],
            None if self.values is None else self.values[i],
            None if self.second_level is None else self.second_level[i],
            whole and Acceleration._make([part[i, ...] for part in whole]),
            interval and KernelInterval(interval.numbers[:, i], interval.status[i, ...]),
            self.shares_draws,
        )


class LeaveOneOut(NamedTuple):
    estimate: Floats
    values: Floats
    bias: Floats
    standard_error: Floats
    status: Statuses


class Evaluator(Protocol):
    def degrees_of_freedom(self) -> Integers:
        """Of the t interval; it broadcasts against the estimate."""

    def replicate(self, resampling: Resampling) -> Replicates: ...

    def jackknife(self) -> LeaveOneOut: ...


def require_replicate_memory(
    shape: tuple[int, ...], count: int, argument: str = "n_resamples", *, can_discard: bool = False
) -> None:
    # One more row is the working copy from which an interval's ends are selected.
    results = math.prod(shape)
    remedy = ", or pass keep_distribution=False" if can_discard and results > 1 else ""
    require_memory(
        (results + 1) * count,
        f"keeping {count:,} replicates of each of {results:,} results",
        f"lower `{argument}`{remedy}",
    )
    if count >= 2**32:
        raise ValueError(f"`{argument}` must be below 2**32; got {count:,}")
