"""What the cautions ask about the data, answered without them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data
from bootjack._engine.intervals.doubts import denominators_of
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.statistics.catalogue import coefficient_of_variation
from bootjack._engine.statistics.statistic import Measure, Statistic
from bootjack._engine.types import Floats

# A measure of one column, whose estimate and standard error the cautions need.
Aside = tuple[Measure, int]

_SPREAD_OF_WEIGHTS = (coefficient_of_variation(ddof=0).measures[0], 1)


def asides_of(subject: Subject) -> list[Aside]:
    found = [aside for measure in subject.measures for aside in denominators_of(subject, measure)]
    is_weighted = any(measure.kernel == "weighted_mean" for measure in subject.measures)
    return list(dict.fromkeys(found + [_SPREAD_OF_WEIGHTS] * is_weighted))


def kernel_of_asides(subject: Subject) -> _core.Program | None:
    samples = subject.data.samples
    places = [(s, [c]) for s, sample in enumerate(samples) for c in range(len(sample.columns))]
    parts = []
    for measure, column in asides_of(subject):
        sample, columns = places[column]
        shared = [0] * _shares_first(subject)
        kernel: Any = Statistic("", (measure,)).kernel()
        parts.append(_core.Part(sample, kernel, shared + columns, None))
    return _core.Program(parts, [], [], list(range(len(parts)))) if parts else None


def _shares_first(subject: Subject) -> bool:
    return len(subject.data.samples[-1].columns) == 3


@dataclass(frozen=True, kw_only=True)
class WholeData(Data):
    """Its samples have the sizes of the whole series, but none of its rows."""

    is_serial: bool

    @property
    def looks_serial(self) -> bool:
        return self.is_serial


@dataclass(frozen=True, kw_only=True)
class WholeSubject(Subject):
    asides: dict[Aside, tuple[float, float]]  # the estimate and its standard error
    negatives: list[int]  # how many values of each column are below zero
    ones: list[int]

    def score_of_denominator(self, measure: Measure, column: int) -> Any:
        if not (self.negatives[column] or _shares_first(self)):
            return np.inf
        estimate, error = self.asides.get((measure, column), (np.nan, np.nan))
        with np.errstate(all="ignore"):
            return np.abs(estimate) / error

    @property
    def effective_size(self) -> Floats | None:
        if _SPREAD_OF_WEIGHTS not in self.asides:
            return None
        return np.asarray(self.fewest / (1 + self.asides[_SPREAD_OF_WEIGHTS][0] ** 2))

    def known_positives(self) -> list[int]:
        return self.ones
