"""A compiled statistic on a batch of series, in one kernel call."""

import functools
from typing import Any

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.evaluator import Jackknifed, require_replicate_memory
from bootjack._engine.intervals.bootstrapped import Bootstrapped
from bootjack._engine.intervals.request import KINDS, Resampling, SecondLevel
from bootjack._engine.intervals.summary import with_interval
from bootjack._engine.runtime.machine import total_memory
from bootjack._engine.runtime.progress import Progress
from bootjack._engine.schemes.scheme import Independent
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.types import Integers, Records

# The most that one thread holds for each observation, as counts and their running sums.
_SCRATCH_BYTES = 56


def degrees_of_freedom(statistic: Statistic, data: Data) -> Integers:
    df = data.degrees_of_freedom()
    if len(data.samples) == 1 or data.is_dependent:
        return df
    # Mudelsee and Alkio (2007), Table 1: a contrast of scales has nx + ny - 4.
    extra = np.array([2 * measure.is_scale for measure in statistic.measures])
    return np.asarray(df - extra.reshape(statistic.shape + (1,) * df.ndim))


class CompiledEvaluator:
    def __init__(self, statistic: Statistic, data: Data, workers: int) -> None:
        data = statistic.coded(data)
        self._statistic, self._data = statistic, data
        self._kernel = statistic.kernel_for(data)
        self._shape = statistic.shape + data.batch_shape
        scratch = _SCRATCH_BYTES * len(data.names) * max(data.sizes)
        self._workers = max(1, min(workers, total_memory() // 4 // scratch))

    def degrees_of_freedom(self) -> Integers:
        return degrees_of_freedom(self._statistic, self._data)

    def replicate(self, resampling: Resampling) -> Bootstrapped:
        each = resampling.n_resamples + resampling.n_second
        held = self._shape if resampling.keep else self._statistic.shape
        require_replicate_memory(held, each, can_discard=resampling.keep)
        if resampling.second_level:
            resampling.seed_for(f"the {resampling.second_level.method} interval")
        if not self._statistic.is_built_in:
            resampling.seed_for("a statistic that you compiled")
        with Progress(resampling.progress, each * self._data.n_series) as progress:
            if resampling.scheme.seed is None:
                return self._replicate_as_r(resampling, progress)
            return self._call_kernel(resampling, progress)

    def jackknife(self) -> Jackknifed:
        found = self._jackknife(self._data)
        arrays = (found.estimate, found.status, found.values, found.jackknife)
        return Jackknifed._make(map(self._shaped, arrays))

    def _shaped(self, array: Any) -> Any:
        return None if array is None else array.reshape(self._shape + array.shape[2:])

    def _call_kernel(self, resampling: Resampling, progress: Progress | None) -> Bootstrapped:
        statistic, count = self._statistic, resampling.n_resamples
        # A built-in jackknife is in closed form, so is cheap enough to have ready. It also tells
        # the cautions how skewed a smooth measure is.
        is_wanted = resampling.keep or any(measure.is_smooth for measure in statistic.measures)
        if self._data.is_dependent:  # then only sums have a cheap one
            is_wanted = all(measure.is_smooth for measure in statistic.measures)
        accelerates = resampling.needs_acceleration or (is_wanted and statistic.is_built_in)
        kinds = _core.AccelerationKind
        kind = kinds.nested if resampling.nested_acceleration else kinds.jackknife
        draws = resampling.scheme.draws(self._data, resampling.first, count)
        request = _core.Resampling(
            seed=draws.seed,
            first=draws.first,
            count=count,
            joint=resampling.joint,
            independent=resampling.independent,
            acceleration=kind if accelerates else None,
            second_level=self._for_kernel(resampling.second_level),
            interval=resampling.interval.for_kernels() if resampling.interval else None,
        )
        batch = draws.data.for_kernels(self._workers, draws.scheme)
        found = statistic.run(
            _core.bootstrap, self._kernel, batch, request, resampling.keep, progress
        )
        jackknife = self._shaped(found.jackknife)
        if resampling.keep and not accelerates:
            jackknife = functools.partial(self._summarize_jackknife, self._data.copy())
        return Bootstrapped(
            estimate=self._shaped(found.estimate),
            status=self._shaped(found.status),
            values=self._shaped(found.values),
            second_level=self._shaped(found.second_level),
            jackknife=jackknife,
            interval=self._shaped(found.interval),
            shares_draws=found.shares_draws,
        )

    def _for_kernel(self, level: SecondLevel | None) -> _core.SecondLevel | None:
        if level is None:
            return None
        chosen = level.standard_error
        pivots = [
            _core.Pivot(
                scale=getattr(_core.PivotScale, measure.pivot_scale),
                by_jackknife=measure.is_smooth if chosen is None else chosen == "jackknife",
                is_symmetric=self._statistic.is_built_in and not measure.is_smooth,
            )
            for measure in self._statistic.measures
        ]
        return _core.SecondLevel(KINDS[level.method], level.n_inner, pivots)

    def _jackknife(self, data: Data) -> _core.Outputs:
        return self._statistic.run(_core.jackknife, self._kernel, data.for_kernels(self._workers))

    def _summarize_jackknife(self, data: Data) -> Records:
        request = _core.Resampling(acceleration=_core.AccelerationKind.jackknife)
        batch = data.for_kernels(self._workers)
        found = self._statistic.run(_core.bootstrap, self._kernel, batch, request)
        return np.asarray(self._shaped(found.jackknife))

    def _replicate_as_r(self, resampling: Resampling, progress: Progress) -> Bootstrapped:
        """The estimates are rounded as in R too, so that they tie with the same replicates."""
        data, outputs, count = self._data, len(self._statistic.measures), resampling.n_resamples
        require_replicate_memory(self._shape, count)
        bare = resampling._replace(scheme=Independent(0), n_resamples=0, interval=None, keep=True)
        run = self._call_kernel(bare, None)
        estimate = np.full((outputs, data.n_series), np.nan)
        values = np.full((outputs, data.n_series, count), np.nan)
        kernel, request = _core.RoundedAsR(self._kernel), _core.Resampling(count=count)
        for i, index in enumerate(np.ndindex(data.batch_shape)):
            if (series := data.series(index)) is None or series.has_missing:
                continue
            draws, report = resampling.scheme.draws(series, 0, count), progress.after(i * count)
            batch = draws.data.for_kernels(self._workers, draws.scheme)
            found = _core.bootstrap(kernel, batch, request, True, report)
            estimate[:, i], values[:, i] = found.estimate[:, 0], found.values[:, 0]
            report(count)
        run = run._replace(
            estimate=self._shaped(estimate), values=self._shaped(values), shares_draws=True
        )
        run = with_interval(run, resampling.interval, self._workers)
        return run if resampling.keep else run._replace(values=None)
