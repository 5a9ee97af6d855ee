"""One test for each series: those that share their permutations together, and the rest in turn."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.cautions import Caution
from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.bind import keeps_series_apart
from bootjack._engine.evaluation.evaluator import require_replicate_memory
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.status import Status
from bootjack._engine.types import Array, Floats
from bootjack._permutation import doubts, inputs, ties
from bootjack._permutation.binding import Request, bind
from bootjack._permutation.design import extent_of
from bootjack._permutation.inputs import Series
from bootjack._permutation.tally import Tally

# Replicates held at once, if they are not to be kept.
_MOST_HELD = 2**22


class Question(NamedTuple):
    alternative: str
    adjusts: bool
    keep: bool
    precision: float


class Tested(NamedTuple):
    fields: dict[str, Array]  # each shaped like the statistic
    null: Floats | None  # along the last axis
    obstacle: str


def run(request: Request, series: Series, question: Question, progress: ProgressOption) -> Tested:
    data = series.data
    if not inputs.has_one_layout(data):
        if question.adjusts:
            raise ValueError(
                "`adjustment` permutes all series alike, so they must have the same size and "
                "lack the same observations; drop those that any series lacks"
            )
        return _in_turn(request, series, question, progress)
    count = _most_replicates(request, series) if data.omit and data.batch_shape else None
    if (complete := inputs.whole(series)) is None:
        return _untested(_own_shape(request, data) + data.batch_shape, count or 0, question)
    found = _together(request, complete, question, progress)
    if found.null is None or count in (None, found.null.shape[-1]):
        return found
    null = _untested(found.null.shape[:-1], count or 0, question).null
    assert null is not None
    null[..., : found.null.shape[-1]] = found.null
    return found._replace(null=null)


def _together(
    request: Request, series: Series, question: Question, progress: ProgressOption
) -> Tested:
    design = request.design(series)
    source, built_in, obstacle = bind(request, series, design)
    observed, extent = source.observed, design.extent
    step = max(ties.GLIMPSE, _MOST_HELD // max(observed.size, 1))
    if question.keep:
        step = extent.n_used
    require_replicate_memory(observed.shape, min(step, extent.n_used), can_discard=question.keep)
    with Progress(progress, extent.n_used, "permutations") as report:
        for done in range(0, extent.n_used, step):
            count = min(step, extent.n_used - done)
            values = source.replicates(extent.first + done, count, report.after(done))
            if done == 0:
                spread = ties.spread_near(observed, values)
                tolerance = ties.tolerance(observed, spread, series.data, question.precision)
                tally = Tally(observed, tolerance, adjusts=question.adjusts)
            tally.add(values)

    is_tested = ~np.isnan(observed)
    cautions = doubts.of_extent(extent, question.alternative) | doubts.of_spreads(built_in, series)
    cautions = cautions | doubts.of_order(request.kind, series, observed.shape)
    cautions = cautions | Caution.NO_VARIATION.where(tally.is_constant)
    if question.adjusts:
        cautions = cautions | doubts.of_scales(spread)
    failure = np.where(
        _lacks_values(series.data, observed), Status.MISSING.bit, Status.UNDEFINED_ESTIMATE.bit
    )
    status = (tally.n_defined < extent.n_used) * Status.UNDEFINED_REPLICATES.bit
    fields = tally.pvalues(question.alternative, extent.is_exact) | {
        "statistic": observed,
        "n_resamples": np.full(observed.shape, extent.n_used),
        "exact": np.full(observed.shape, extent.is_exact),
        "_status": np.where(is_tested, status, failure).astype(np.uint32),
        "_cautions": np.where(is_tested, cautions, 0).astype(np.uint32),
    }
    arrays = {name: np.asarray(value) for name, value in fields.items()}
    return Tested(arrays, values if question.keep else None, obstacle)


def _lacks_values(data: Data, observed: Floats) -> Any:
    if not data.has_missing:
        return False
    lacks = functools.reduce(np.add, (sample.count_missing() for sample in data.samples)) > 0
    return lacks if observed.shape[observed.ndim - lacks.ndim :] == lacks.shape else True


def _in_turn(
    request: Request, series: Series, question: Question, progress: ProgressOption
) -> Tested:
    data, whole, obstacle = series.data, None, ""
    count = _most_replicates(request, series) if question.keep else 0
    together = keeps_series_apart(request.statistic, request.vectorized, None)
    with Progress(progress, data.n_series, "series") as report:
        done = 0
        for where, part in inputs.parts(series, together):
            if part is not None:
                found = _together(request, part, question, False)
                shape = found.fields["statistic"].shape
                own = shape[: len(shape) - np.ndim(where)]
                whole = whole or _untested((*own, data.n_series), count, question)
                _put(whole, where, found, own)
                obstacle = obstacle or found.obstacle
            report(done := done + np.size(where))
    whole = whole or _untested((*_own_shape(request, data), data.n_series), count, question)
    shape = whole.fields["statistic"].shape[:-1] + data.batch_shape
    fields = {name: array.reshape(shape) for name, array in whole.fields.items()}
    null = None if whole.null is None else whole.null.reshape(*shape, count)
    return Tested(fields, null, obstacle)


def _put(whole: Tested, where: Any, part: Tested, own: tuple[int, ...]) -> None:
    if own != whole.fields["statistic"].shape[:-1]:
        raise ValueError("`statistic` must return the same shape for every sample")
    for name, array in whole.fields.items():
        array[..., where] = part.fields[name]
    if whole.null is not None and part.null is not None:
        whole.null[..., where, : part.null.shape[-1]] = part.null


def _most_replicates(request: Request, series: Series) -> int:
    """Those of a series without gaps, so that the blocks of a Dask array agree."""
    return extent_of(series, request.kind, request.n_resamples).n_used


def _own_shape(request: Request, data: Data) -> tuple[int, ...]:
    compiled = request.compiled(data)
    return compiled.shape if compiled else ()


def _untested(shape: tuple[int, ...], count: int, question: Question) -> Tested:
    if question.keep:
        require_replicate_memory(shape, count, can_discard=True)
    fillers: dict[str, Any] = {
        **dict.fromkeys(["statistic", "pvalue", "monte_carlo_error"], math.nan),
        **({"adjusted_pvalue": math.nan} if question.adjusts else {}),
        "n_resamples": 0,
        "exact": False,
        "_status": Status.TOO_FEW_OBSERVATIONS.bit,
        "_cautions": np.uint32(0),
    }
    fields = {name: np.full(shape, filler) for name, filler in fillers.items()}
    return Tested(fields, np.full((*shape, count), np.nan) if question.keep else None, "")
