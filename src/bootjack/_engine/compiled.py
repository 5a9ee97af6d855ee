"""A compiled statistic on a batch of series, in one kernel call."""

import numpy as np

from bootjack import _core
from bootjack._engine.evaluator import (
    Acceleration,
    LeaveOneOut,
    Replicates,
    Resampling,
    require_replicate_memory,
)
from bootjack._engine.inputs import Data
from bootjack._engine.machine import total_memory
from bootjack._engine.progress import Progress
from bootjack._engine.r_resamples import RResamples
from bootjack._engine.statistic import Statistic
from bootjack._engine.status import UNUSABLE
from bootjack._engine.types import Floats, Integers

# The most that one thread holds for each observation, as counts and their running sums.
_SCRATCH_BYTES = 56


class CompiledEvaluator:
    def __init__(self, statistic: Statistic, data: Data, workers: int) -> None:
        self._statistic, self._data = statistic, data
        self._kernel = statistic.kernel_for(data)
        self._shape = statistic.shape + data.batch_shape
        scratch = _SCRATCH_BYTES * sum(column.shape[-1] for column in data.columns)
        self._workers = max(1, min(workers, total_memory() // 4 // scratch))

    @property
    def name(self) -> str:
        return self._statistic.name

    @property
    def labels(self) -> tuple[str, ...]:
        is_vector = len(self._statistic.shape) == 1
        return tuple(measure.label for measure in self._statistic.measures) if is_vector else ()

    def degrees_of_freedom(self) -> Integers:
        df = self._data.degrees_of_freedom()
        if len(self._data.samples) == 1:
            return df
        # Mudelsee and Alkio (2007), Table 1: a contrast of scales has nx + ny - 4.
        extra = np.array([2 * measure.is_scale for measure in self._statistic.measures])
        return np.asarray(df - extra.reshape(self._statistic.shape + (1,) * df.ndim))

    def replicate(self, resampling: Resampling) -> Replicates:
        stream, count, shape = resampling.stream, resampling.count, self._shape
        is_r = isinstance(stream, RResamples)
        require_replicate_memory(shape, count)
        with Progress(resampling.progress, count * self._data.n_series) as progress:
            estimate, values, acceleration, error, status, shares_draws = _core.bootstrap(
                self._kernel,
                self._data.for_kernels(),
                omit_missing=self._data.omit,
                seed=0 if isinstance(stream, RResamples) else stream,
                first=resampling.first,
                count=0 if is_r else count,
                joint=resampling.joint,
                nested=resampling.nested_acceleration,
                workers=self._workers,
                progress=progress,
            )
            if isinstance(stream, RResamples):
                estimate, values = self._replicate_as_r(stream, count, progress)
        return Replicates(
            estimate.reshape(shape),
            values.reshape((*shape, count)),
            (status & UNUSABLE).reshape(shape),
            Acceleration(
                acceleration.reshape(shape),
                error.reshape(shape),
                (status & ~UNUSABLE).reshape(shape),
            ),
            joint=shares_draws or is_r,
        )

    def _replicate_as_r(
        self, stream: RResamples, count: int, progress: Progress
    ) -> tuple[Floats, Floats]:
        """The estimates are rounded as in R too, so that they tie with the same replicates."""
        data, outputs = self._data, len(self._statistic.measures)
        estimate = np.full((outputs, data.n_series), np.nan)
        values = np.full((outputs, data.n_series, count), np.nan)
        tables = None
        for i, index in enumerate(np.ndindex(data.batch_shape)):
            series = data.series(index)
            if series is None or not (data.omit or series.sizes == data.sizes):
                continue
            if tables is None or data.has_missing:
                tables = stream.draw([sample.strata for sample in series.samples], count)
            columns = [sample.columns for sample in series.samples]
            whole = [(c, np.arange(n)[None]) for c, n in zip(columns, series.sizes, strict=True)]
            estimate[:, i] = _core.replicate_as_r(self._kernel, whole)[:, 0]
            resampled = list(zip(columns, tables, strict=True))
            report = progress.after(i * count)
            values[:, i] = _core.replicate_as_r(self._kernel, resampled, self._workers, report)
            report(count)
        return estimate, values

    def jackknife(self) -> LeaveOneOut:
        shape = self._shape
        estimate, values, bias, error, status = _core.jackknife(
            self._kernel,
            self._data.for_kernels(),
            omit_missing=self._data.omit,
            workers=self._workers,
        )
        return LeaveOneOut(
            estimate.reshape(shape),
            values.reshape((*shape, values.shape[-1])),
            bias.reshape(shape),
            error.reshape(shape),
            status.reshape(shape),
        )
