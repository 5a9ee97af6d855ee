"""A Python callable on one series at a time: for ragged series, and to bound memory."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.callables import CallableEvaluator
from bootjack._engine.evaluation.evaluator import Jackknifed, require_replicate_memory
from bootjack._engine.intervals.bootstrapped import Bootstrapped
from bootjack._engine.intervals.request import Resampling
from bootjack._engine.runtime.processes import Pool
from bootjack._engine.runtime.progress import Progress
from bootjack._engine.statistics.functions import Function
from bootjack._engine.status import Status
from bootjack._engine.types import Array, Integers, Records, blank_records

_Index = tuple[int, ...]


class SeriesEvaluator:
    """`only` marks the series to evaluate, if not all."""

    def __init__(
        self,
        function: Function,
        data: Data,
        batch: int | None,
        pool: Pool,
        only: Array | None = None,
    ) -> None:
        self._function, self._data, self._batch, self._pool = function, data, batch, pool
        self._only = only
        _, first = next(self._each(), ((), None))
        self._own_shape = () if first is None else first.estimate.shape

    def degrees_of_freedom(self) -> Integers:
        return self._data.degrees_of_freedom()

    def replicate(self, resampling: Resampling) -> Bootstrapped:
        each, keep = resampling.n_resamples + resampling.n_second, resampling.keep
        estimate, status = self._filled(np.nan), self._filled(Status.TOO_FEW_OBSERVATIONS.bit)
        require_replicate_memory(estimate.shape if keep else (), each, can_discard=keep)
        values = self._filled(np.nan, resampling.n_resamples) if keep else None
        second = self._filled(np.nan, resampling.n_second) if keep and resampling.n_second else None
        interval = blank_records(estimate.shape, _core.INTERVAL)
        whole = blank_records(estimate.shape, _core.JACKKNIFE_SUMMARY)
        postponed: list[tuple[_Index, Bootstrapped]] = []

        alone = not self._data.batch_shape
        one = resampling if alone else resampling._replace(progress=False)
        with Progress(
            False if alone else resampling.progress, each * self._data.n_series
        ) as report:
            for done, (index, series) in enumerate(self._checked(), 1):
                request = one.interval and one.interval.of_series(index)
                run = series.replicate(one._replace(interval=request))
                _put(index, (estimate, status), (run.estimate, run.status))
                _put((*index, slice(None)), (values, second), (run.values, run.second_level))
                _put(index, (interval,), (run.interval,))
                if callable(run.jackknife):
                    postponed.append((index, run._replace(values=None, second_level=None)))
                else:
                    _put(index, (whole,), (run.jackknife,))
                report(each * done)

        def finish_jackknife() -> Records:
            for index, run in postponed:
                _put(index, (whole,), (run.known_jackknife(),))
            return whole

        jackknife = whole if resampling.needs_acceleration else finish_jackknife if keep else None
        found = interval if resampling.interval else None
        return Bootstrapped(estimate, status, values, second, jackknife, found, True)

    def jackknife(self) -> Jackknifed:
        samples = self._data.samples
        labels = [int(s.clusters.max()) + 1 for s in samples if s.clusters is not None]
        values = self._filled(np.nan, max(labels, default=sum(self._data.sizes)))
        estimate, status = self._filled(np.nan), self._filled(Status.TOO_FEW_OBSERVATIONS.bit)
        summary = blank_records(estimate.shape, _core.JACKKNIFE_SUMMARY)
        for index, series in self._checked():
            run = series.jackknife()
            kept = [
                np.ones(s.size, bool) if s.missing is None else ~s.missing[index] for s in samples
            ]
            row: Any = (..., *index, slice(None))
            places = slice(run.values.shape[-1]) if labels else np.concatenate(kept)
            values[row][..., places] = run.values
            _put(index, (estimate, status, summary), (run.estimate, run.status, run.summary))
        return Jackknifed(estimate, status, values, summary)

    def _each(self) -> Iterator[tuple[_Index, CallableEvaluator]]:
        for index in np.ndindex(self._data.batch_shape):
            is_wanted = self._only is None or self._only[index]
            if is_wanted and (series := self._data.series(index)) is not None:
                yield index, CallableEvaluator(self._function, series, self._batch, self._pool)

    def _checked(self) -> Iterator[tuple[_Index, CallableEvaluator]]:
        for index, series in self._each():
            if series.estimate.shape != self._own_shape:
                raise ValueError("`statistic` must return the same shape for every sample")
            yield index, series

    def _filled(self, filler: float | np.uint32, *last: int) -> Array:
        return np.full((*self._own_shape, *self._data.batch_shape, *last), filler)


def _put(index: tuple[Any, ...], wholes: tuple[Any, ...], parts: tuple[Any, ...]) -> None:
    for whole, part in zip(wholes, parts, strict=True):
        if whole is not None and part is not None:
            whole[(..., *index)] = part
