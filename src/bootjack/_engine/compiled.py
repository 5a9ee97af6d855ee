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
from bootjack._engine.statistic import Statistic
from bootjack._engine.status import UNUSABLE
from bootjack._engine.types import Integers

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
        count, shape = resampling.count, self._shape
        require_replicate_memory(shape, count)
        with Progress(resampling.progress, count * self._data.n_series) as progress:
            estimate, values, acceleration, status, shares_draws = _core.bootstrap(
                self._kernel,
                self._data.for_kernels(),
                omit_missing=self._data.omit,
                seed=resampling.seed,
                first=resampling.first,
                count=count,
                joint=resampling.joint,
                nested=resampling.nested_acceleration,
                workers=self._workers,
                progress=progress,
            )
        return Replicates(
            estimate.reshape(shape),
            values.reshape((*shape, count)),
            (status & UNUSABLE).reshape(shape),
            Acceleration(acceleration.reshape(shape), (status & ~UNUSABLE).reshape(shape)),
            joint=shares_draws,
        )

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
