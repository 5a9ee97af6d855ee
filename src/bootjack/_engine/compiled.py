"""A compiled statistic on a batch of series, in one kernel call."""

import functools

import numpy as np

from bootjack import _core
from bootjack._engine.evaluator import (
    Acceleration,
    KernelInterval,
    LeaveOneOut,
    Replicates,
    require_replicate_memory,
)
from bootjack._engine.intervals import with_interval
from bootjack._engine.machine import total_memory
from bootjack._engine.progress import Progress
from bootjack._engine.r_resamples import RResamples
from bootjack._engine.request import Resampling, SecondLevel
from bootjack._engine.samples import Data
from bootjack._engine.statistic import Statistic
from bootjack._engine.status import UNUSABLE, Status
from bootjack._engine.types import Integers

# The most that one thread holds for each observation, as counts and their running sums.
_SCRATCH_BYTES = 56
# The kernel reports these together with what the jackknife found.
_NOT_OF_JACKKNIFE = UNUSABLE | Status.ZERO_STANDARD_ERROR.bit


class CompiledEvaluator:
    def __init__(self, statistic: Statistic, data: Data, workers: int) -> None:
        self._statistic, self._data = statistic, data
        self._kernel = statistic.kernel_for(data)
        self._shape = statistic.shape + data.batch_shape
        scratch = _SCRATCH_BYTES * len(data.names) * max(data.sizes)
        self._workers = max(1, min(workers, total_memory() // 4 // scratch))

    def degrees_of_freedom(self) -> Integers:
        df = self._data.degrees_of_freedom()
        if len(self._data.samples) == 1:
            return df
        # Mudelsee and Alkio (2007), Table 1: a contrast of scales has nx + ny - 4.
        extra = np.array([2 * measure.is_scale for measure in self._statistic.measures])
        return np.asarray(df - extra.reshape(self._statistic.shape + (1,) * df.ndim))

    def replicate(self, resampling: Resampling) -> Replicates:
        each = resampling.n_resamples + resampling.n_second
        held = self._shape if resampling.keep else self._statistic.shape
        require_replicate_memory(held, each, can_discard=resampling.keep)
        if resampling.second_level:
            resampling.seed_for(f"the {resampling.second_level.method} interval")
        if not self._statistic.is_built_in:
            resampling.seed_for("a statistic that you compiled")
        with Progress(resampling.progress, each * self._data.n_series) as progress:
            if isinstance(resampling.stream, RResamples):
                return self._replicate_as_r(resampling, resampling.stream, progress)
            return self._call_kernel(resampling, progress)

    def jackknife(self) -> LeaveOneOut:
        numbers, status, values = self._leave_one_out(self._data)
        estimate, _, bias, error = (row.reshape(self._shape) for row in numbers)
        values = values.reshape(*self._shape, values.shape[-1])
        return LeaveOneOut(estimate, values, bias, error, status.reshape(self._shape))

    def _call_kernel(self, resampling: Resampling, progress: Progress | None) -> Replicates:
        statistic, shape, request = self._statistic, self._shape, resampling.interval
        # A built-in jackknife is in closed form, so is cheap enough to have ready. It also tells
        # the cautions how skewed a smooth measure is.
        is_wanted = resampling.keep or any(measure.is_smooth for measure in statistic.measures)
        accelerates = resampling.needs_acceleration or (is_wanted and statistic.is_built_in)
        kind = "nested" if resampling.nested_acceleration else "jackknife"
        numbers, statuses, values, second, shares_draws = statistic.run(
            _core.bootstrap,
            self._kernel,
            self._data.for_kernels(),
            self._data.omit,
            resampling.stream,
            resampling.first,
            resampling.n_resamples,
            resampling.joint,
            resampling.independent,
            kind if accelerates else None,
            resampling.second_level and self._for_kernel(resampling.second_level),
            request and request.for_kernels(),
            resampling.keep,
            self._workers,
            progress,
        )
        numbers, statuses = numbers.reshape(len(numbers), *shape), statuses.reshape(2, *shape)
        of_data = np.asarray(statuses[0] & _NOT_OF_JACKKNIFE)
        acceleration: Acceleration | functools.partial[Acceleration] | None = None
        if accelerates:
            of_jackknife = np.asarray(statuses[0] ^ of_data)
            acceleration = Acceleration(numbers[1, ...], numbers[2, ...], of_jackknife)
        elif resampling.keep:
            acceleration = functools.partial(self._acceleration, self._data.copy())
        return Replicates(
            numbers[0, ...],
            of_data,
            None if values is None else values.reshape(*shape, resampling.n_resamples),
            None if second is None else second.reshape(*shape, resampling.n_second),
            acceleration,
            request and KernelInterval(numbers[3:], statuses[1, ...]),
            shares_draws,
        )

    def _for_kernel(self, level: SecondLevel) -> tuple[str, int, list[tuple[str, bool, bool]]]:
        chosen, is_built_in = level.standard_error, self._statistic.is_built_in
        pivots = [
            (
                measure.pivot_scale,
                measure.is_smooth if chosen is None else chosen == "jackknife",
                is_built_in and not measure.is_smooth,
            )
            for measure in self._statistic.measures
        ]
        return level.method, level.n_inner, pivots

    def _leave_one_out(self, data: Data) -> "_core._Jackknifed":
        samples = data.for_kernels()
        return self._statistic.run(_core.jackknife, self._kernel, samples, data.omit, self._workers)

    def _acceleration(self, data: Data) -> Acceleration:
        numbers, status, _ = self._leave_one_out(data)
        parts = (numbers[1], numbers[3], status & ~UNUSABLE)
        return Acceleration._make(part.reshape(self._shape) for part in parts)

    def _replicate_as_r(
        self, resampling: Resampling, stream: RResamples, progress: Progress
    ) -> Replicates:
        """The estimates are rounded as in R too, so that they tie with the same replicates."""
        data, outputs, count = self._data, len(self._statistic.measures), resampling.n_resamples
        require_replicate_memory(self._shape, count)
        bare = resampling._replace(stream=0, n_resamples=0, interval=None, keep=True)
        run = self._call_kernel(bare, None)
        estimate = np.full((outputs, data.n_series), np.nan)
        values = np.full((outputs, data.n_series, count), np.nan)
        tables = None
        for i, index in enumerate(np.ndindex(data.batch_shape)):
            series = data.series(index)
            if series is None or series.has_missing:
                continue
            if tables is None or data.has_missing or data.is_ragged:
                tables = stream.draw([sample.strata for sample in series.samples], count)
            columns = [sample.columns for sample in series.samples]
            whole = [(c, np.arange(n)[None]) for c, n in zip(columns, series.sizes, strict=True)]
            estimate[:, i] = _core.replicate_as_r(self._kernel, whole)[:, 0]
            resampled = list(zip(columns, tables, strict=True))
            report = progress.after(i * count)
            values[:, i] = _core.replicate_as_r(self._kernel, resampled, self._workers, report)
            report(count)
        run = run._replace(
            estimate=estimate.reshape(self._shape),
            values=values.reshape(*self._shape, count),
            shares_draws=True,
        )
        run = with_interval(run, resampling.interval, self._workers)
        return run if resampling.keep else run._replace(values=None)
