"""What the methods get from a statistic bound to data, whether compiled or a Python callable."""

import math
from typing import NamedTuple, Protocol

from bootjack._engine.intervals.bootstrapped import Bootstrapped
from bootjack._engine.intervals.request import Resampling
from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.types import Floats, Integers, Records, Statuses


class Jackknifed(NamedTuple):
    estimate: Floats
    status: Statuses  # of the data
    values: Floats
    summary: Records  # `JackknifeSummary` in csrc/evaluation/jackknife.hpp


class Evaluator(Protocol):
    def degrees_of_freedom(self) -> Integers:
        """Of the t interval; it broadcasts against the estimate."""

    def replicate(self, resampling: Resampling) -> Bootstrapped: ...

    def jackknife(self) -> Jackknifed: ...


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
