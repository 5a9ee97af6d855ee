"""Chooses how a statistic will be evaluated on some data."""

import functools
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine import options
from bootjack._engine.by_series import SeriesEvaluator
from bootjack._engine.callables import CallableEvaluator
from bootjack._engine.compiled import CompiledEvaluator
from bootjack._engine.evaluator import Evaluator
from bootjack._engine.functions import Function
from bootjack._engine.request import SecondLevel
from bootjack._engine.resolve import as_compiled
from bootjack._engine.samples import Data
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
    vectorized: bool | None = None,
    batch: int | None = None,
    keep: bool = True,
    second_level: SecondLevel | None = None,
) -> Bound:
    if vectorized is not None:
        vectorized = options.flag("vectorized", vectorized)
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
    by_series = omits or data.is_ragged or (not keep and _treats_series_alone(function, data))
    evaluator = (SeriesEvaluator if by_series else CallableEvaluator)(function, data, batch)
    if compiled is None:
        return Bound(evaluator, function.name, (), subject)
    return Bound(evaluator, compiled.name, compiled.labels, subject)


def _treats_series_alone(function: Function, data: Data) -> bool:
    """A vectorized function may instead combine the series, as a multivariate statistic does."""
    ndim = len(data.batch_shape)
    if data.n_series < 2:
        return False
    whole = function([column.copy() for column in data.columns])
    if whole.shape[-ndim:] != data.batch_shape:
        return False
    for corner in ((0,) * ndim, (-1,) * ndim):
        try:
            alone = function([column[corner].copy() for column in data.columns])
        except (ValueError, IndexError, TypeError):
            return False
        among = whole.reshape(*whole.shape[:-ndim], -1)[..., corner[0]]
        if alone.shape != among.shape or not np.allclose(alone, among, 1e-6, 0, equal_nan=True):
            return False
    return True
