"""A compiled statistic on permutations."""

from dataclasses import replace

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.bound_function import Report, ignore
from bootjack._engine.runtime.machine import total_memory
from bootjack._engine.statistics.statistic import Measure, Statistic
from bootjack._engine.types import Array, Floats
from bootjack._permutation.design import Design

_PRODUCTS = ("correlation", "spearman", "covariance")
# The most that one thread holds for each row, as counts and their running sums.
_SCRATCH_BYTES = 72


class Kernels:
    """The observed value is permutation 0, so that it is rounded as the others are."""

    def __init__(
        self,
        statistic: Statistic,
        kernel: _core.Statistic,
        table: Data,
        design: Design,
        workers: int,
    ) -> None:
        self._statistic, self._kernel, self._seed = statistic, kernel, design.seed
        self._shape, self._n_series = statistic.shape + table.batch_shape, max(table.n_series, 1)
        workers = max(1, min(workers, total_memory() // 4 // (_SCRATCH_BYTES * sum(table.sizes))))
        self._batch = table.for_kernels(workers, design.scheme())
        self.observed = self.replicates(0, 1, ignore)[..., 0]

    def replicates(self, first: int, count: int, report: Report) -> Floats:
        def progress(done: int) -> None:
            report(done // self._n_series)

        request = _core.Resampling(seed=self._seed, first=first, count=count)
        arguments = (self._kernel, self._batch, request, True, progress)
        found = self._statistic.run(_core.bootstrap, *arguments)
        return np.asarray(found.values).reshape(*self._shape, count)


class CrossProducts(Kernels):
    """No new pairing changes either column's mean, spread or ranks, so they are dealt with once."""

    def __init__(
        self, statistic: Statistic, measure: Measure, pairs: Data, design: Design, workers: int
    ) -> None:
        self._is_bounded = measure.kernel != "covariance"
        (sample,) = pairs.samples
        with np.errstate(all="ignore"):
            x, y = (_standardized(column, measure) for column in sample.columns)
            if not self._is_bounded:
                x = x / np.float64(max(sample.size - measure.parameters[0], 0))
        # The kernels give a series with NaN no result, and must not see infinities.
        x, y = (np.where(np.isfinite(column), column, np.nan) for column in (x, y))
        table = replace(pairs, samples=(replace(sample, columns=(x, y)),))
        super().__init__(statistic, _core.cross_product(), table, design, workers)

    @staticmethod
    def measure_of(statistic: Statistic | None) -> Measure | None:
        if statistic is None or statistic.contrast != "none" or len(statistic.measures) > 1:
            return None
        return statistic.measures[0] if statistic.measures[0].kernel in _PRODUCTS else None

    def replicates(self, first: int, count: int, report: Report) -> Floats:
        values = super().replicates(first, count, report)
        return np.clip(values, -1, 1, out=values) if self._is_bounded else values


def _standardized(column: Array, measure: Measure) -> Floats:
    if measure.kernel == "spearman":
        from scipy.stats import rankdata

        column = rankdata(column, axis=-1)
    # In this layout NumPy sums a series in one order, alone or in a batch.
    values = np.array(column, np.float64, order="C")
    values -= values[..., :1].copy()
    values -= values.mean(axis=-1, keepdims=True)
    if measure.kernel != "covariance":
        values /= np.abs(values).max(axis=-1, keepdims=True)
        values /= np.sqrt((values * values).sum(axis=-1, keepdims=True))
    return values
