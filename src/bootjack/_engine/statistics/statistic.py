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
from bootjack._engine.statistics import classes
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
    positive: Any = None  # the label of the positive class, if one was named
    is_built_in: ClassVar[bool] = True

    @property
    def labels(self) -> tuple[str, ...]:
        """A name for each value, if they form a vector."""
        return tuple(measure.label for measure in self.measures) if len(self.shape) == 1 else ()

    @property
    def n_columns(self) -> int:
        """How many arrays it takes. The operands of a contrast share the first of two."""
        return len(self.columns) + (self.contrast != "none")

    @property
    def needs_pairs(self) -> bool:
        return len(self.columns) > 1 and not any(d.is_between_samples for d in self._descriptions)

    @property
    def can_be_contrasted(self) -> bool:
        is_of_pairs = self.needs_pairs and not {"weights", "predictors"} & {*self.columns}
        return self.contrast == "none" and (len(self.columns) == 1 or is_of_pairs)

    @property
    def class_columns(self) -> range:
        """The places of the arrays that hold class labels."""
        if len(self.columns) == 1 or all(
            d.classes == _core.Classes.none for d in self._descriptions
        ):
            return range(0)
        return range(1 if "score" in self.columns else self.n_columns)

    @property
    def is_binary(self) -> bool:
        """Whether it tells a positive class from one other."""
        return any(d.classes == _core.Classes.two for d in self._descriptions)

    def require_only_classes(self) -> None:
        """Before labels are replaced by codes, which mean nothing as numbers."""
        for measure, found in zip(self.measures, self._descriptions, strict=True):
            if found.classes == _core.Classes.none:
                raise ValueError(
                    f"the {measure.label} needs numbers, but the other statistics read the same "
                    "columns as class labels; ask for it on its own"
                )

    @property
    def _descriptions(self) -> list[_core.Description]:
        return [d for m in self.measures if (d := _core.DESCRIPTIONS.get(m.kernel))]

    def __repr__(self) -> str:
        return f"<compiled statistic: {self.name}>"

    def __call__(self, *samples: ArrayLike, axis: int = 0) -> FloatOrArray:
        fitted = self.fitted(len(samples))
        fitted._check_count(len(samples))
        arrays = {f"sample {i + 1}": sample for i, sample in enumerate(samples)}
        data = prepare(
            arrays,
            axis=axis,
            paired=self.needs_pairs,
            nan_policy="propagate",
            any_kind=bool(self.class_columns),
        )
        data = fitted.coded(data)
        kernel = fitted.kernel_for(data)
        estimate = self.run(_core.bootstrap, kernel, data.for_kernels()).estimate
        return unwrap(estimate.reshape(fitted.shape + data.batch_shape))

    def fitted(self, n_columns: int) -> "Statistic":
        """Itself, unless its outputs depend on how many arrays it gets."""
        return self

    def coded(self, data: Data) -> Data:
        """The data with class labels as the kernels read them."""
        if self.positive is None and not (data.unfit and self.class_columns):
            return data
        self._check_layout(data)
        if self.positive is not None or any(c.dtype.kind in "USTO" for c in data.columns):
            self.require_only_classes()
        return classes.coded(
            self.name, data, self.class_columns, is_binary=self.is_binary, positive=self.positive
        )

    def kernel(self) -> _core.Statistic:
        return kernel_of(tuple([(m.kernel, m.parameters) for m in self.measures]), self.contrast)

    def run(self, kernel_function: Callable[..., _T], *arguments: Any) -> _T:
        return kernel_function(*arguments)

    def kernel_for(self, data: Data) -> _core.Statistic:
        """The kernel, once the data, which must be `coded`, are known to suit it."""
        data.require_fit()
        self._check_layout(data)
        if labelled := self.class_columns:
            check = classes.require_two if self.is_binary else classes.require_whole
            check(self.name, data, labelled)
        for column, role in zip(range(len(data.names)), itertools.cycle(self.columns)):
            if role == "magnitudes" and data.batch_shape:
                continue  # a series with a negative value is NaN, and the rest go on
            if role in ("weights", "magnitudes") and (negative := data.columns[column] < 0).any():
                what = "weight" if role == "weights" else f"value, unfit for the {self.name},"
                name = data.names[column]
                raise ValueError(f"{name} has a negative {what} at {first_place(negative)}")
            if role == "weights":
                _require_weight(data, column)
        return self.kernel()

    def _check_layout(self, data: Data) -> None:
        self._check_count(len(data.names))
        if len(data.samples) > 1 and self.needs_pairs:
            raise ValueError(f"the {self.name} needs its samples as pairs; pass `paired=True`")

    def _check_count(self, count: int) -> None:
        if count == (expected := self.n_columns):
            return
        wanted = {1: "one sample", 2: "two samples"}.get(expected, f"{expected} samples")
        hint = ""
        if self.contrast == "none" and count == expected + 1:
            hint = "; to compare two, see `statistics.difference`" * self.can_be_contrasted
        elif self.contrast != "none" and expected == 3:
            hint = "; they are the {} and each {}".format(*self.columns)
        subject = f"each of {self.name}" if ", " in self.name else f"the {self.name}"
        raise ValueError(f"{subject} takes {wanted}, but got {count}{hint}")


@functools.lru_cache(64)
def kernel_of(
    measures: tuple[tuple[str, tuple[float, ...]], ...], contrast: str = "none"
) -> _core.Measures:
    kind = options.choice("contrast", contrast, tuple(_core.Contrast.__members__))
    return _core.Measures([_core.Measure(*m) for m in measures], getattr(_core.Contrast, kind))


def _require_weight(data: Data, column: int) -> None:
    weights, name, missing = data.columns[column], data.names[column], data.samples[0].missing
    if data.batch_shape or data.is_partial:
        return  # a series without weight gets a status, and the rest go on
    if not (weights[~missing] if data.omit and missing is not None else weights).any():
        raise ValueError(f"the weights in {name} are all zero; at least one must be positive")
