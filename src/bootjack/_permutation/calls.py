"""A Python function on permutations, a bounded number of them at a time."""

import numpy as np

from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.bound_function import Report, ignore
from bootjack._engine.evaluation.spread import gather
from bootjack._engine.runtime.processes import Pool
from bootjack._engine.statistics.functions import Function
from bootjack._engine.types import Floats
from bootjack._permutation.design import Design

# Few enough to stay in cache, and enough to hide the cost of the call.
_VALUES_PER_CALL = 2**17


class Calls:
    def __init__(
        self, function: Function, data: Data, design: Design, batch: int | None, pool: Pool
    ) -> None:
        self._stacks, self._pool = _Stacks(function, data, design, batch), pool
        self.observed = self._stacks.observed

    def replicates(self, first: int, count: int, report: Report) -> Floats:
        if not self._pool.spreads:
            return self._stacks(first, count, report)
        ranges = self._pool.ranges(count, self._stacks.unit)
        tasks = [(first + begin, end - begin) for begin, end in ranges]
        return gather(self._pool, self._stacks, tasks, (*self.observed.shape, count), report)


class _Stacks:
    """As in SciPy, the permutations come before the axes of the series."""

    def __init__(self, function: Function, data: Data, design: Design, batch: int | None) -> None:
        self._function, self._design = function, design
        self._batch = batch or max(1, _VALUES_PER_CALL // max(1, sum(c.size for c in data.columns)))
        # A vectorized function may round differently on a stack of another size.
        self.unit = self._batch if function.is_vectorized else 1
        self.observed = function([column.copy() for column in data.columns])
        own = self.observed.ndim - len(data.batch_shape)
        self._axis = own if own >= 0 and self.observed.shape[own:] == data.batch_shape else 0

    def __call__(self, first: int, count: int, report: Report = ignore) -> Floats:
        shape, rows = self.observed.shape, self._design.rows_alone()
        values = np.empty((*shape, count))
        for begin in range(0, count, self._batch):
            size = min(self._batch, count - begin)
            found = self._function(self._design.stacks(rows, first + begin, size))
            if found.shape != (expected := (*shape[: self._axis], size, *shape[self._axis :])):
                raise ValueError(
                    f"`statistic` returned shape {found.shape} for {size} permutations, where its "
                    f"value on the data calls for {expected}; it must return the same shape for "
                    "every sample and, if vectorized, remove `axis` and no other axis"
                )
            values[..., begin : begin + size] = np.moveaxis(found, self._axis, -1)
            report(begin + size)
        return values
