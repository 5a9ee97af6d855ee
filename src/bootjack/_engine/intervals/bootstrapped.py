"""What a bootstrap found, before it becomes a result."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.types import Floats, Records, Statuses


class Bootstrapped(NamedTuple):
    """`values` and `second_level` have one more axis than `estimate`, at the end."""

    estimate: Floats
    status: Statuses
    values: Floats | None
    second_level: Floats | None
    # `JackknifeSummary` in csrc/evaluation/jackknife.hpp. Where that is costly it is a function, so
    # that only BCa pays for it.
    jackknife: Records | Callable[[], Records] | None
    interval: Records | None  # `Interval` in csrc/intervals/intervals.hpp
    shares_draws: bool

    def known_jackknife(self) -> Records | None:
        return self.jackknife() if callable(self.jackknife) else self.jackknife

    def output(self, i: int) -> "Bootstrapped":
        """One output of a vector-valued statistic."""
        whole = self._replace(jackknife=self.known_jackknife())._asdict()
        arrays = {name: part for name, part in whole.items() if isinstance(part, np.ndarray)}
        parts: dict[str, Any] = {name: array[i, ...] for name, array in arrays.items()}
        return self._replace(**parts)
