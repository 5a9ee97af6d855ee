"""The transforms `h`, `hdot` and `hinv` of R's intervals."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from bootjack._engine.types import Floats
from bootjack.r._arguments import require_callable

Transform: TypeAlias = Callable[[Any], Any] | None


@dataclass(frozen=True)
class Scale:
    """The scale on which an interval is computed. What is not given is the identity."""

    h: Transform
    hdot: Transform
    hinv: Transform

    @classmethod
    def check(cls, h: Transform, hdot: Transform, hinv: Transform) -> Self:
        for name, function in (("h", h), ("hdot", hdot), ("hinv", hinv)):
            require_callable(name, function)
        return cls(h, hdot, hinv)

    def forward(self, values: Any) -> Any:
        return _apply(self.h, values)

    def back(self, values: Any) -> Any:
        return _apply(self.hinv, values)

    def variance(self, variance: Any, at: Any) -> Any:
        return variance if self.hdot is None else variance * _apply(self.hdot, at) ** 2


def _apply(function: Transform, values: Any) -> Any:
    if function is None:
        return values
    with np.errstate(all="ignore"):  # values outside its domain are dropped, and reported
        result = np.asarray(function(np.array(values, ndmin=1)), np.float64)
    return np.broadcast_to(result, np.shape(values) or (1,)).reshape(np.shape(values))


def undefined_ends(tables: list[Floats]) -> list[str]:
    is_undefined = any(np.isnan(rows).any() for rows in tables)
    return ["An end is NaN, because `h`, `hdot` or `hinv` is not defined there."] * is_undefined
