"""Chooses how a statistic will be evaluated on some data."""

import functools
from typing import Any, NamedTuple

from bootjack._engine import options
from bootjack._engine.by_series import SeriesEvaluator
from bootjack._engine.callables import CallableEvaluator
from bootjack._engine.compiled import CompiledEvaluator
from bootjack._engine.evaluator import Evaluator
from bootjack._engine.functions import (
    Function,
    Vectorized,
    check_vectorized,
    is_library_reduction,
    takes_keyword,
)
from bootjack._engine.request import SecondLevel
from bootjack._engine.resolve import as_compiled
from bootjack._engine.samples import Data
from bootjack._engine.statistic import Statistic
from bootjack._engine.subject import Subject


class Bound(NamedTuple):
    evaluator: Evaluator
    name: str
    labels: tuple[str, ...]  # of the leading axis of the estimate, if it has any
    subject: Subject


def bind(
    statistic: Any,
    data: Data,
    *,
    workers: int,
    vectorized: Vectorized = None,
    batch: int | None = None,
    keep: bool = True,
    second_level: SecondLevel | None = None,
) -> Bound:
    vectorized = check_vectorized(vectorized)
    if batch is not None:
        batch = options.integer("batch", batch, 1)
    omits = data.omit and data.has_missing
    has_nan = data.has_missing and not omits
    compiled = as_compiled(statistic, n_samples=len(data.names), has_nan=has_nan)
    subject = Subject.of(compiled, data)
    if compiled is None:
        function = Function(statistic, vectorized)
    elif second_level and callable(second_level.standard_error):
        compiled.kernel_for(data)
        function = Function(functools.partial(compiled), True)
    else:
        return Bound(
            CompiledEvaluator(compiled, data, workers), compiled.name, compiled.labels, subject
        )
    error = second_level.standard_error if second_level else None
    saves_memory = not keep and data.n_series > 1
    by_series = (
        omits
        or data.is_ragged
        or (saves_memory and keeps_series_apart(compiled or statistic, vectorized, error))
    )
    evaluator = (SeriesEvaluator if by_series else CallableEvaluator)(function, data, batch)
    if compiled is None:
        return Bound(evaluator, function.name, (), subject)
    return Bound(evaluator, compiled.name, compiled.labels, subject)


def keeps_series_apart(statistic: Any, vectorized: Vectorized, standard_error: Any) -> bool:
    """Whether that is known. A vectorized function may combine the series, as a multivariate
    statistic does, and no trial on some inputs can show that it never will.
    """

    def is_known(function: Any, takes_axis: Vectorized) -> bool:
        if not callable(function) or isinstance(function, Statistic):
            return True
        if takes_axis is None:
            takes_axis = takes_keyword(function, "axis")
        return not takes_axis or is_library_reduction(function)

    return vectorized == "series" or (
        is_known(statistic, vectorized) and is_known(standard_error, None)
    )
