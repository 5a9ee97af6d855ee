"""A Python callable on series that lose different observations, so must be taken one by one."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from bootjack._engine.callables import CallableEvaluator
from bootjack._engine.evaluator import (
    Acceleration,
    LeaveOneOut,
    Replicates,
    Resampling,
    require_replicate_memory,
)
from bootjack._engine.functions import Function
from bootjack._engine.inputs import Data
from bootjack._engine.progress import Progress
from bootjack._engine.status import Status
from bootjack._engine.types import Array, Integers, Statuses


class OmittingEvaluator:
    labels: tuple[str, ...] = ()

    def __init__(self, function: Function, data: Data, batch: int | None) -> None:
        self.name, self._data = function.name, data
        self._series = {
            index: CallableEvaluator(function, series, batch)
            for index in np.ndindex(data.batch_shape)
            if (series := data.series(index)) is not None
        }
        shapes = {series.estimate.shape for series in self._series.values()} or {()}
        if len(shapes) > 1:
            raise ValueError("`statistic` must return the same shape for every sample")
        self._shape = shapes.pop() + data.batch_shape

    def degrees_of_freedom(self) -> Integers:
        return self._data.degrees_of_freedom()

    def replicate(self, resampling: Resampling) -> Replicates:
        require_replicate_memory(self._shape, resampling.count)
        values = np.full((*self._shape, resampling.count), np.nan)
        runs = []
        alone = not self._data.batch_shape
        total = resampling.count * len(self._series)
        with Progress(False if alone else resampling.progress, total) as progress:
            for index, series in self._series.items():
                run = series.replicate(resampling if alone else replace(resampling, progress=False))
                values[(..., *index, slice(None))] = run.values
                runs.append(run.acceleration)
                progress(resampling.count * len(runs))

        def acceleration() -> Acceleration:
            parts = [part() if callable(part) else part for part in runs]
            return Acceleration(
                self._assemble((part.value for part in parts), 0.0),
                self._assemble((part.jackknife_error for part in parts), np.nan),
                self._assemble((part.status for part in parts), np.uint32(0)),
            )

        estimate = self._assemble((series.estimate for series in self._series.values()), np.nan)
        status = self._statuses(np.zeros((), np.uint32) for _ in runs)
        return Replicates(estimate, values, status, acceleration, joint=True)

    def jackknife(self) -> LeaveOneOut:
        runs = [series.jackknife() for series in self._series.values()]
        values = np.full((*self._shape, sum(self._data.sizes)), np.nan)
        for index, run in zip(self._series, runs, strict=True):
            kept = np.concatenate([sample.kept(index) for sample in self._data.samples])
            values[(..., *index, slice(None))][..., kept] = run.values
        return LeaveOneOut(
            self._assemble((run.estimate for run in runs), np.nan),
            values,
            self._assemble((run.bias for run in runs), np.nan),
            self._assemble((run.standard_error for run in runs), np.nan),
            self._statuses(run.status for run in runs),
        )

    def _assemble(self, parts: Iterable[Array], filler: float | np.uint32) -> Array:
        whole = np.full(self._shape, filler)
        for index, part in zip(self._series, parts, strict=True):
            whole[(..., *index)] = part
        return whole

    def _statuses(self, parts: Iterable[Statuses]) -> Statuses:
        return self._assemble(parts, Status.TOO_FEW_OBSERVATIONS.bit)
