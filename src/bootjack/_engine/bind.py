"""Chooses how a statistic will be evaluated on some data."""

from typing import Any

from bootjack._engine import options
from bootjack._engine.callables import CallableEvaluator
from bootjack._engine.compiled import CompiledEvaluator
from bootjack._engine.evaluator import Evaluator
from bootjack._engine.functions import Function
from bootjack._engine.inputs import Data
from bootjack._engine.omitting import OmittingEvaluator
from bootjack._engine.resolve import as_compiled


def bind(
    statistic: Any, data: Data, *, vectorized: bool | None, batch: int | None, workers: int
) -> Evaluator:
    if vectorized is not None:
        vectorized = options.flag("vectorized", vectorized)
    if batch is not None:
        batch = options.integer("batch", batch, 1)
    omits = data.omit and data.has_missing
    has_nan = data.has_missing and not omits
    compiled = as_compiled(statistic, n_samples=len(data.names), has_nan=has_nan)
    if compiled is not None:
        return CompiledEvaluator(compiled, data, workers)
    function = Function(statistic, vectorized)
    return (OmittingEvaluator if omits else CallableEvaluator)(function, data, batch)
