"""A Python callable on all the series of a batch at once."""

import functools

import numpy as np

from bootjack._engine.data.design import by_element
from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation import spread
from bootjack._engine.evaluation.bound_function import BoundFunction
from bootjack._engine.evaluation.evaluator import Jackknifed, require_replicate_memory
from bootjack._engine.evaluation.second_level import second_level
from bootjack._engine.intervals.bootstrapped import Bootstrapped
from bootjack._engine.intervals.request import Resampling
from bootjack._engine.intervals.summary import with_interval
from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.runtime.processes import Pool
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.runtime.shipping import CannotSpreadError
from bootjack._engine.statistics.functions import Function
from bootjack._engine.status import Status
from bootjack._engine.types import Floats, Integers, Records, Statuses

_PAIRS_HINT = (
    "The statistic failed when the jackknife made one sample shorter than another. If it needs "
    "its samples as pairs, pass `paired=True`."
)
_MEMORY_REMEDY = (
    'lower `n_resamples`, or pass keep_distribution=False, with vectorized="series" if the '
    "statistic takes `axis` and treats each series on its own"
)


class CallableEvaluator:
    """NaN reaches the function, which may know what to do with it."""

    def __init__(self, function: Function, data: Data, batch: int | None, pool: Pool) -> None:
        self._data, self._pool = data.copy(), pool
        self._bound = BoundFunction(function, self._data, batch)
        self.estimate = self._bound.estimate

    def degrees_of_freedom(self) -> Integers:
        df = self._data.degrees_of_freedom()
        # A statistic that combines series has an estimate of another shape than theirs.
        is_by_series = self.estimate.shape[self.estimate.ndim - df.ndim :] == df.shape
        return df if is_by_series else np.asarray(df.max(initial=0))

    def replicate(self, resampling: Resampling) -> Bootstrapped:
        count, status, second = resampling.n_resamples, self._status(), None
        total = count + resampling.n_second
        if self._data.n_series > 1:
            what = f"keeping {total:,} replicates of each of {self.estimate.size:,} results"
            require_memory((self.estimate.size + 1) * total, what, _MEMORY_REMEDY)
        require_replicate_memory(self.estimate.shape, total)
        with Progress(resampling.progress, total) as progress:
            if resampling.second_level:
                second, found = second_level(self._bound, self._pool, resampling, progress)
                status = np.asarray(status | found)
            report = progress.after(resampling.n_second)
            values = spread.resampled(
                self._bound, self._pool, resampling.scheme, resampling.first, count, report
            )
        # The user's own progress function counts resamples only.
        bar = False if callable(resampling.progress) else resampling.progress
        jackknife = functools.partial(self._summarize_jackknife, bar)
        run = Bootstrapped(self.estimate, status, values, second, jackknife, None, True)
        request = resampling.interval
        if request and np.ndim(request.expanded_tail):  # of several series' tails, the least
            tail = -by_element(-request.expanded_tail, self.estimate.shape)
            request = request._replace(expanded_tail=tail)
        run = with_interval(run, request, 1)
        if resampling.keep:
            return run
        known = run.jackknife if resampling.needs_acceleration else None
        return run._replace(values=None, second_level=None, jackknife=known)

    def jackknife(self) -> Jackknifed:
        with Progress(None, sum(self._bound.n_units), "jackknife samples") as report:
            values = self._left_out(report)
        summary = self._bound.summarize(values)
        return Jackknifed(self.estimate, self._status(), self._bound.by_label(values), summary)

    def _left_out(self, report: Progress) -> Floats:
        sizes = self._data.sizes
        try:
            return spread.left_out(self._bound, self._pool, report)
        except Exception as error:
            is_of_pool = isinstance(error, CannotSpreadError | ImportError)
            if is_of_pool or len(sizes) < 2 or len(set(sizes)) > 1:
                raise
            if type(error) in (ValueError, IndexError):
                raise type(error)(f"{_PAIRS_HINT} It said: {error}") from error
            error.add_note(_PAIRS_HINT)  # callers may be catching their own type
            raise

    def _status(self) -> Statuses:
        is_missing = np.isnan(self.estimate) & self._data.has_missing
        return np.asarray(is_missing * Status.MISSING.bit, np.uint32)

    def _summarize_jackknife(self, progress: ProgressOption) -> Records:
        with Progress(progress, sum(self._bound.n_units), "jackknife samples") as report:
            return self._bound.summarize(self._left_out(report))
