"""A statistic and its options, as every task gets them; and one chunk, as the kernels read it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data, Sample
from bootjack._engine.data.strata import Strata
from bootjack._engine.data.values import read_values
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.statistics.functions import Function, Vectorized
from bootjack._engine.statistics.regression import Regression
from bootjack._engine.statistics.resolve import as_compiled
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.tracing.tape import Constant, Obstacle, Reduction, Step
from bootjack._engine.tracing.trace import trace
from bootjack._engine.types import Array

_ONLY_SUMS = (
    "split=True serves statistics of sums: means, moments, correlations, regressions, and "
    "functions of them"
)


class Source(NamedTuple):
    """One array of the call."""

    name: str  # for messages
    sample: int
    dtype: np.dtype[Any]
    title: object = None


class Reading(NamedTuple):
    given: Data
    data: Data  # with the columns that the kernel reads
    statistic: Statistic
    kernel: _core.Statistic  # a function's has further outputs, which are 0 if its sums cancel
    subject: Subject
    form: object  # equal for all chunks whose sums mean the same
    negatives: list[set[Any]]  # for each use of a positive class, the other labels
    obstacle: str = ""  # why the kernel cannot stand for the function on these rows

    def chunk(self, sample: int, number: int) -> _core.Chunk:
        columns = [np.asarray(column, np.float64) for column in self.data.samples[sample].columns]
        return _core.Chunk(self.widths, sample, number, columns)

    @property
    def widths(self) -> list[int]:
        return [len(sample.columns) for sample in self.data.samples]


@dataclass(frozen=True)
class Job:
    statistic: Any
    sources: tuple[Source, ...]
    nan_policy: str
    seed: int
    n_resamples: int
    vectorized: Vectorized = None
    derive: Callable[[Data], Data] | None = None  # the statistic's columns, if not those given

    @property
    def n_samples(self) -> int:
        return self.sources[-1].sample + 1

    @property
    def function(self) -> Function:
        return Function(self.statistic, self.vectorized)

    def names_of(self, sample: int) -> str:
        return " with ".join(source.name for source in self.sources if source.sample == sample)

    def check(self) -> None:
        """Raises what can be known without any rows."""
        reading = self.read()
        measures = reading.statistic.measures
        if reading.statistic.is_built_in:
            for measure in measures:
                alone = replace(reading.statistic, measures=(measure,))
                _require_sums(reading._replace(kernel=alone.kernel()), f"the {measure.label} is")
        else:
            _require_sums(reading, "`statistic` uses a quantile, an extreme or a rank, which is")

    def data_of(self, columns: dict[int, Sequence[Any]]) -> Data:
        """From the columns of some samples. The others have no rows."""
        samples, unfit = [], None
        for number in range(self.n_samples):
            sources = [source for source in self.sources if source.sample == number]
            given = columns.get(number) or [np.empty(0, source.dtype) for source in sources]
            read = [
                read_values(source.name, values, self.nan_policy, any_kind=True)
                for source, values in zip(sources, given, strict=True)
            ]
            if len({values.array.shape for values in read}) > 1:
                raise ValueError(
                    f"paired samples must have the same rows, but a chunk of "
                    f"{self.names_of(number)} has {' and '.join(str(len(v.array)) for v in read)}; "
                    "if only their chunks differ, give arrays from `to_dask_array(lengths=True)` "
                    "or `compute_chunk_sizes()`"
                )
            masks = [values.missing for values in read if values.missing is not None]
            missing = np.logical_or.reduce(masks) if masks else None
            arrays = tuple(values.array for values in read)
            samples.append(Sample(arrays, Strata([0, len(arrays[0])]), missing))
            unfit = unfit or next((values.unfit for values in read if values.unfit), None)
        names = tuple(source.name for source in self.sources)
        data = Data(tuple(samples), names, self.nan_policy == "omit", unfit, is_partial=True)
        return self.derive(data) if self.derive else data

    def read(self, sample: int = 0, columns: Sequence[Any] = ()) -> Reading:
        given = self.data_of({sample: columns})
        count, may_have_nan = len(given.names), self.nan_policy == "propagate"
        statistic = as_compiled(self.statistic, n_samples=count, has_nan=may_have_nan)
        if statistic is None:
            return self._traced(given)
        if not statistic.is_built_in:
            raise ValueError(f"{_ONLY_SUMS}; a statistic that you compiled is not known to be one")
        if isinstance(statistic, Regression):
            statistic = statistic.titled([source.title for source in self.sources])
        statistic = statistic.fitted(count)
        data = statistic.coded(given)
        if data.unfit:
            raise data.unfit.error(data.unfit.reason)
        kernel, subject = (
            statistic.kernel_for(data),
            Subject(data, statistic.measures, statistic.contrast),
        )
        negatives = [_negatives(statistic, given, data)] if statistic.is_binary else []
        return Reading(given, data, statistic, kernel, subject, None, negatives)

    def _traced(self, given: Data) -> Reading:
        try:
            found = trace(self.function, given)
        except Obstacle as obstacle:
            raise not_compiled(str(obstacle)) from None
        form = [node for node in found.tape.nodes if type(node) in (Reduction, Step, Constant)]
        return Reading(
            given,
            found.data,
            found.statistic,
            found.statistic.program,
            Subject.of(found.built_in, found.data) if found.built_in else Subject(given),
            form,
            found.tape.negatives,
            found.why_exceptions if found.is_exception else "",
        )


def not_compiled(reason: str) -> ValueError:
    return ValueError(
        f"split=True needs a function that compiles to sums; this one does not, because {reason}"
    )


def _require_sums(reading: Reading, what: str) -> None:
    try:
        _core.survey_chunk(reading.kernel, reading.chunk(0, 0))
    except ValueError:
        raise ValueError(f"{_ONLY_SUMS}; {what} not one") from None


def _negatives(statistic: Statistic, given: Data, coded: Data) -> set[Any]:
    """A chunk has been seen to have at most one."""
    found: set[Any] = set()
    for i in statistic.class_columns:
        codes: Array = coded.columns[i]
        found.update(given.columns[i][(codes != 1) & (codes == codes)][:1].tolist())
    return found
