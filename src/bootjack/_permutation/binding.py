"""Chooses how a statistic will be evaluated on permutations."""

from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.bound_function import Report, ignore
from bootjack._engine.evaluation.traced import check_trace
from bootjack._engine.runtime.processes import Pool
from bootjack._engine.statistics.functions import Function, Vectorized
from bootjack._engine.statistics.resolve import as_compiled, is_python_function
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.tracing.tape import Obstacle
from bootjack._engine.tracing.trace import trace
from bootjack._engine.types import Array, Floats
from bootjack._permutation.calls import Calls
from bootjack._permutation.design import MOST_MATCHED, Design, design_of
from bootjack._permutation.inputs import Series, only
from bootjack._permutation.kernels import CrossProducts, Kernels


class Request(NamedTuple):
    statistic: Any
    kind: str
    n_resamples: float
    seed: int
    vectorized: Vectorized
    batch: int | None
    workers: int
    pool: Pool
    obstacle: str  # the caller's reason, if any, to call a function as it is

    def design(self, series: Series) -> Design:
        return design_of(series, self.kind, self.n_resamples, self.seed)

    def compiled(self, data: Data) -> Statistic | None:
        """Of a name, a statistic object, or a library's reduction."""
        if is_python_function(self.statistic) and (data.unfit or self.obstacle):
            return None
        has_nan = data.has_missing and not data.omit
        found = as_compiled(self.statistic, n_samples=len(data.names), has_nan=has_nan)
        return found and found.fitted(len(data.names))


class Source(Protocol):
    observed: Floats

    def replicates(self, first: int, count: int, report: Report) -> Floats:
        """Along the last axis."""


class Bound(NamedTuple):
    source: Source
    built_in: Statistic | None = None  # what it is known to be
    obstacle: str = ""  # why it runs in Python, if it does


def bind(request: Request, series: Series, design: Design) -> Bound:
    if compiled := request.compiled(series.data):
        if compiled.needs_pairs and request.kind == "independent":
            raise ValueError(
                f'the {compiled.name} needs its samples as pairs; pass permutation_type="pairings" '
                'to test their association, or "samples" to exchange values within the pairs'
            )
        table = compiled.coded(_paired(design.table) if design.is_reordered else design.table)
        picked = list(range(len(table.names)))
        return Bound(_kernels(compiled, compiled, table, picked, design, request), compiled)
    function, obstacle = Function(request.statistic, request.vectorized), request.obstacle
    if not obstacle:
        try:
            return _traced(function, series, design, request)
        except Obstacle as found:
            obstacle = str(found)
            if request.kind == "samples" and len(design.table.samples) > 1:
                obstacle += f' (with "samples", more than {MOST_MATCHED} count as unpaired)'
    return Bound(Calls(function, series.data, design, request.batch, request.pool), None, obstacle)


def _traced(function: Function, series: Series, design: Design, request: Request) -> Bound:
    table = _paired(design.table) if design.is_reordered else design.table
    if table.unfit and table.has_missing:
        raise Obstacle("the data have missing values, and are not all finite numbers")
    found = trace(function, table)
    if found.is_exception.any() and (found.is_exception.all() or design.is_reordered):
        raise Obstacle(found.why_exceptions)
    picked = _places_among(found.data.columns, table.columns) if design.is_reordered else []
    if found.ran_own_code:
        check_trace(function, table, found)
    source = _kernels(found.statistic, found.built_in, found.data, picked, design, request)
    if not found.is_exception.any():
        return Bound(source, found.built_in)
    rest = only(series, found.is_exception)
    calls = Calls(function, rest.data, request.design(rest), request.batch, request.pool)
    obstacle = f"{found.why_exceptions}, in some series; the others ran compiled"
    return Bound(_Merged(source, calls, found.is_exception), found.built_in, obstacle)


def _paired(table: Data) -> Data:
    masks = [sample.missing for sample in table.samples if sample.missing is not None]
    missing = np.logical_or.reduce(masks) if masks else None
    # Views, so that each has an identity of its own.
    columns = tuple(column.view() for column in table.columns)
    return replace(table, samples=(replace(table.samples[0], columns=columns, missing=missing),))


def _places_among(read: list[Array], given: list[Array]) -> list[int]:
    places = {id(column): place for place, column in enumerate(given)}
    if any(id(column) not in places for column in read):
        raise Obstacle(
            'with permutation_type="pairings", only reductions of the samples as they stand are '
            "compiled, such as their correlation"
        )
    return [places[id(column)] for column in read]


def _kernels(
    statistic: Statistic,
    built_in: Statistic | None,
    table: Data,
    picked: list[int],
    design: Design,
    request: Request,
) -> Kernels:
    """For new pairings, `picked` says which sample each column of the table is."""
    kernel = statistic.kernel_for(table)
    if not design.is_reordered:
        return Kernels(statistic, kernel, table, design, request.workers)
    measure = CrossProducts.measure_of(built_in)
    if measure and picked == [0, 1] and len(design.table.samples) == 2:
        return CrossProducts(statistic, measure, table, design, request.workers)
    samples = list(design.table.samples)
    for place, column in zip(picked, table.columns, strict=True):
        samples[place] = replace(samples[place], columns=(column,))
    for place in set(range(len(samples))) - set(picked):  # it is never read, so may be anything
        samples[place] = samples[picked[0]]
    apart = replace(table, samples=tuple(samples))
    return Kernels(statistic, _core.side_by_side(kernel, picked), apart, design, request.workers)


class _Merged:
    """The kernels' values, but the function's own for the series that they cannot stand for."""

    def __init__(self, kernels: Source, calls: Source, is_exception: Array) -> None:
        self._kernels, self._calls, self._is_exception = kernels, calls, is_exception
        self.observed = kernels.observed
        self.observed[..., is_exception] = calls.observed

    def replicates(self, first: int, count: int, report: Report) -> Floats:
        values = self._kernels.replicates(first, count, report)
        values[..., self._is_exception, :] = self._calls.replicates(first, count, ignore)
        return values
