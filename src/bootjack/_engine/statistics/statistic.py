"""The description of a compiled statistic."""

import functools
import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from numpy.typing import ArrayLike

from bootjack import _core
from bootjack._engine.data.arrays import first_place
from bootjack._engine.data.inputs import prepare
from bootjack._engine.data.samples import Data
from bootjack._engine.runtime import options
from bootjack._engine.types import FloatOrArray, unwrap

_T = TypeVar("_T")
_PIVOT_SCALES = tuple(_core.PivotScale.__members__)


@dataclass(frozen=True)
class Measure:
    """One number that the kernels compute."""

    __module__ = "bootjack.statistics"  # pickles name it, and must outlive this file's place

    label: str
    kernel: str
    parameters: tuple[float, ...] = ()
    is_scale: bool = False  # estimated about a location, which costs a degree of freedom
    is_smooth: bool = True  # so that the jackknife gives a sound standard error
    pivot_scale: str = "plain"  # on which it is studentized

    def __post_init__(self) -> None:
        options.choice("pivot_scale", self.pivot_scale, _PIVOT_SCALES)

    @property
    def probability(self) -> float | None:
        """Of a quantile."""
        if self.kernel == "quantile":
            return self.parameters[0]
        return 0.5 if self.kernel == "median" else None


@dataclass(frozen=True, repr=False)
class Statistic:
    """A statistic that runs in compiled code. The functions in `bootjack.statistics` make them.

    Calling one, as ``statistic(*samples, axis=0)``, computes it on the data.
    """

    __module__ = "bootjack.statistics"

    name: str
    measures: tuple[Measure, ...]
    shape: tuple[int, ...] = ()
    contrast: str = "none"
    columns: tuple[str, ...] = ("values",)  # what it reads from each observation
    is_built_in: ClassVar[bool] = True

    @property
    def labels(self) -> tuple[str, ...]:
        """A name for each value, if they form a vector."""
        return tuple(measure.label for measure in self.measures) if len(self.shape) == 1 else ()

    def __repr__(self) -> str:
        return f"<compiled statistic: {self.name}>"

    def __call__(self, *samples: ArrayLike, axis: int = 0) -> FloatOrArray:
        self._check_count(len(samples))
        arrays = {f"sample {i + 1}": sample for i, sample in enumerate(samples)}
        data = prepare(arrays, axis=axis, paired=len(self.columns) > 1, nan_policy="propagate")
        kernel = self.kernel_for(data)
        estimate = self.run(_core.bootstrap, kernel, data.for_kernels()).estimate
        return unwrap(estimate.reshape(self.shape + data.batch_shape))

    def kernel(self) -> _core.Statistic:
        return _measures(tuple([(m.kernel, m.parameters) for m in self.measures]), self.contrast)

    def run(self, kernel_function: Callable[..., _T], *arguments: Any) -> _T:
        return kernel_function(*arguments)

    def kernel_for(self, data: Data) -> _core.Statistic:
        """The kernel, once the data are known to suit it."""
        data.require_fit()
        self._check_count(len(data.names))
        if len(self.columns) > 1 and len(data.samples) > 1:
            raise ValueError(f"the {self.name} needs its samples as pairs; pass `paired=True`")
        for column, role in zip(range(len(data.names)), itertools.cycle(self.columns)):
            if role in ("weights", "magnitudes") and (negative := data.columns[column] < 0).any():
                what = "weight" if role == "weights" else f"value, which has no {self.name},"
                name = data.names[column]
                raise ValueError(f"{name} has a negative {what} at {first_place(negative)}")
            if role == "weights":
                _require_weight(data, column)
        return self.kernel()

    def _check_count(self, count: int) -> None:
        expected = len(self.columns) if self.contrast == "none" else 2
        if count != expected:
            hint = "; to compare two, see `statistics.difference`" if count == 2 else ""
            wanted = "one sample" if expected == 1 else "two samples"
            raise ValueError(f"the {self.name} takes {wanted}, but got {count}{hint}")


@functools.lru_cache(64)
def _measures(measures: tuple[tuple[str, tuple[float, ...]], ...], contrast: str) -> _core.Measures:
    kind = options.choice("contrast", contrast, tuple(_core.Contrast.__members__))
    return _core.Measures([_core.Measure(*m) for m in measures], getattr(_core.Contrast, kind))


def _require_weight(data: Data, column: int) -> None:
    weights, name, missing = data.columns[column], data.names[column], data.samples[0].missing
    if data.batch_shape:
        return  # a series without weight gets a status, and the rest go on
    if not (weights[~missing] if data.omit and missing is not None else weights).any():
        raise ValueError(f"the weights in {name} are all zero; at least one must be positive")
