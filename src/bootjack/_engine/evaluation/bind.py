"""Chooses how a statistic will be evaluated on some data."""

import functools
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.data.blocks import LeftOut
from bootjack._engine.data.counts import is_quicker_written_out, written_out
from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.by_series import SeriesEvaluator
from bootjack._engine.evaluation.callables import CallableEvaluator
from bootjack._engine.evaluation.compiled import CompiledEvaluator
from bootjack._engine.evaluation.evaluator import Evaluator
from bootjack._engine.evaluation.traced import TracedEvaluator
from bootjack._engine.intervals.request import SecondLevel
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.runtime import options
from bootjack._engine.runtime.processes import Pool
from bootjack._engine.statistics.functions import (
    Function,
    Vectorized,
    check_vectorized,
    is_library_reduction,
    takes_keyword,
)
from bootjack._engine.statistics.regression import Regression
from bootjack._engine.statistics.resolve import as_compiled, is_python_function
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.tracing.tape import Obstacle
from bootjack._engine.tracing.trace import trace
from bootjack._engine.types import Floats

# Numbers that are held at once for the sake of a function that may combine series.
MOST_HELD_TOGETHER = 2**25
# Calls of a function that are made to learn how its rows depend on each other.
_MOST_CALLS_FOR_BLOCKS = 2000


class Bound(NamedTuple):
    evaluator: Evaluator
    name: str
    labels: tuple[str, ...]  # of the leading axis of the estimate, if it has any
    subject: Subject
    obstacle: str = ""  # why it runs in Python, if it does


def bind(
    statistic: Any,
    data: Data,
    *,
    workers: int,
    pool: Pool | None = None,
    vectorized: Vectorized = None,
    batch: int | None = None,
    n_discarded: int = 0,
    second_level: SecondLevel | None = None,
    obstacle: str = "",
) -> Bound:
    """`n_discarded` is the replicates of each series, if they are not to be kept. `obstacle` is the
    caller's reason, if any, to call a function as it is.
    """
    vectorized, pool = check_vectorized(vectorized), pool or Pool()
    if batch is not None:
        batch = options.integer("batch", batch, 1)
    has_nan = data.has_missing and not data.omit
    compiled = as_compiled(statistic, n_samples=len(data.names), has_nan=has_nan)
    if data.unfit and is_python_function(statistic):
        compiled = None
    if isinstance(compiled, Regression):
        compiled = compiled.titled(data.titles)
    compiled = compiled and compiled.fitted(len(data.names))
    if compiled and not compiled.is_built_in:
        data = written_out(data, "a statistic that you compiled needs them all")
    elif data.is_table and is_quicker_written_out(data):
        if compiled:  # so that an error names a row of the table
            compiled.kernel_for(compiled.coded(data))
        data = written_out(data, "resample fewer series at a time")
    subject = Subject.of(compiled, data)
    error = second_level.standard_error if second_level else None
    if callable(error):
        obstacle = "`standard_error` is a Python function"
    if compiled is None:
        function = Function(statistic, vectorized)
        if not obstacle:
            try:
                traced = TracedEvaluator(function, data, workers, batch, pool)
            except Obstacle as found:
                obstacle = str(found)
            else:
                return Bound(traced, function.name, (), traced.subject, traced.obstacle)
    elif callable(error):
        compiled.kernel_for(compiled.coded(data))
        function = Function(functools.partial(compiled), True)
    else:
        return Bound(
            CompiledEvaluator(compiled, data, workers), compiled.name, compiled.labels, subject
        )
    if data.is_table:
        data = written_out(data, f"the statistic needs them all, as it runs in Python: {obstacle}")
        subject = Subject.of(compiled, data)
    by_series = data.has_uneven_series
    needs_own_blocks = any(blocking.is_chosen for blocking in data.blockings)
    if not by_series and data.n_series > 1 and (needs_own_blocks or n_discarded):
        must_split = needs_own_blocks or data.n_series * n_discarded > MOST_HELD_TOGETHER
        by_series = keeps_series_apart(compiled or statistic, vectorized, error) or (
            must_split and _agrees_by_series(function, data)
        )
        if needs_own_blocks and not by_series:
            raise ValueError(
                "the statistic combines series, so they need the same blocks; give `block_length`"
            )
    kind = SeriesEvaluator if by_series else CallableEvaluator
    evaluator = kind(function, data, batch, pool)
    if compiled is None:
        return Bound(evaluator, function.name, (), subject, obstacle)
    return Bound(evaluator, compiled.name, compiled.labels, subject, obstacle)


def left_out_of(statistic: Any, may_call: bool = True, **how: Any) -> LeftOut:
    """`how` is for `bind`. Without `may_call`, only a closed form will do."""

    def left_out(data: Data) -> Floats | None:
        bound = bind(statistic, data, **how)
        is_quick = bound.subject.measures or isinstance(bound.evaluator, TracedEvaluator)
        is_quick = is_quick and not bound.obstacle
        if is_quick or (may_call and sum(data.sizes) <= _MOST_CALLS_FOR_BLOCKS):
            return bound.evaluator.jackknife().values
        return None

    return left_out


def asked_for_python(compile: object) -> str:
    return "" if options.flag("compile", compile) else "compile=False was given"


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


def has_compiled_form(statistic: Any, vectorized: Vectorized, data: Data) -> bool:
    """If it has, it treats each series on its own whatever the values."""
    try:
        trace(Function(statistic, vectorized), data)
    except Obstacle:
        return False
    return True


def _agrees_by_series(function: Function, data: Data) -> bool:
    """Whether every series gets the same estimate alone, so that splitting them changes none."""
    whole = function([column.copy() for column in data.columns])
    if whole.shape[-len(data.batch_shape) :] != data.batch_shape:
        return False
    for index in np.ndindex(data.batch_shape):
        try:
            alone = function([column[index].copy() for column in data.columns])
        except (ValueError, IndexError, TypeError):
            return False
        among = whole[(..., *index)]
        if alone.shape != among.shape or not np.allclose(alone, among, 1e-9, 0, equal_nan=True):
            return False
    return True
