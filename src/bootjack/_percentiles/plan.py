"""One comparison of percentiles, or a batch of them, as plain arrays."""

import functools
import math
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.evaluator import require_replicate_memory
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.status import Status
from bootjack._engine.types import Floats, Integers, Records, Statuses, blank_records
from bootjack._percentiles.clustered import replicate_clusters
from bootjack._percentiles.ends import exact_ends
from bootjack._percentiles.exact import ExactDifference, quantile_distribution
from bootjack._percentiles.frequencies import Groups, TooFewError, read_groups
from bootjack._percentiles.resampling import replicate_groups


class Found(NamedTuple):
    """A row is a pair of groups at a probability. The axes of a batch follow those named."""

    percentiles: Floats  # by group and probability
    ends: Records  # by row: `DifferenceEnds` in csrc/percentiles/simultaneous_ends.hpp
    replicates: Floats | None  # by row, with the replicates last
    status: Statuses
    sizes: Integers  # by group
    n_missing: Integers  # by group


@dataclass(frozen=True)
class Plan:
    n_groups: int
    probabilities: Floats
    quantile_type: int
    rates: Floats
    corrects_bias: bool
    joint_rate: float | None
    paired: bool
    seed: int | None  # None for the exact distribution
    count: int
    keep: bool
    workers: int
    progress: ProgressOption

    @property
    def pairs(self) -> Integers:
        """The first groups, and the second."""
        return np.array(list(combinations(range(self.n_groups), 2))).T

    def differences(self, percentiles: Floats) -> tuple[Floats, Floats]:
        """By row; and how much of each may be due to rounding."""
        first, second = percentiles[self.pairs].reshape(2, len(self.rates), *percentiles.shape[2:])
        return first - second, _core.rounding_of_difference(first, second)

    def of_series(self, groups: Groups, clustered: Data | None = None) -> Found:
        """`clustered` is the same series, if it has clusters."""
        levels, kind = self.probabilities, self.quantile_type
        percentiles = np.array([table.quantiles(levels, kind) for table in groups.tables])
        estimates, rounding = self.differences(percentiles)
        first, second = self.pairs
        replicates = None
        if self.seed is None:
            atoms = [
                [quantile_distribution(t, p, kind) for p in levels.tolist()] for t in groups.tables
            ]
            pairs = zip(first, second, strict=True)
            exact = [d for a, b in pairs for d in map(ExactDifference, atoms[a], atoms[b])]
            ends, status = exact_ends(exact, estimates, rounding, self.rates, self.corrects_bias)
        else:
            require_replicate_memory((3 * len(estimates) + percentiles.size,), self.count)
            replicate: Any = functools.partial(replicate_groups, groups, paired=self.paired)
            if clustered:
                replicate = functools.partial(replicate_clusters, clustered)
            drawn = replicate(
                levels,
                kind,
                seed=self.seed,
                count=self.count,
                workers=self.workers,
                progress=self.progress,
            )
            replicates = (drawn[first] - drawn[second]).reshape(-1, self.count)
            ends, status = _core.simultaneous_ends(replicates, estimates, rounding, self._family)
        return Found(
            percentiles,
            ends,
            replicates if self.keep else None,
            np.array(status, np.uint32),
            np.array([table.size for table in groups.tables]),
            np.array(groups.n_missing),
        )

    def of_batch(self, data: Data, counts: Any) -> Found:
        """Missing values are left out. `counts` are as for one series, and serve them all."""
        shape, rows = data.batch_shape, len(self.rates)
        require_replicate_memory(
            (rows, *shape) if self.keep else (4, rows), self.count, can_discard=self.keep
        )
        if self.seed is None or self.paired or counts is not None or data.has_clusters:
            return self._one_by_one(data, counts)
        with Progress(self.progress, self.count * data.n_series) as report:
            percentiles, ends, replicates, status = _core.compare_percentiles(
                data.for_kernels(self.workers),
                self.probabilities.tolist(),
                self.quantile_type,
                self._family,
                seed=self.seed,
                count=self.count,
                keep=self.keep,
                progress=report,
            )
        n_missing = np.array([sample.count_missing() for sample in data.samples])
        return Found(
            percentiles.reshape(*percentiles.shape[:2], *shape),
            ends.reshape(rows, *shape),
            None if replicates is None else replicates.reshape(rows, *shape, self.count),
            status.reshape(shape),
            np.array([sample.lengths() for sample in data.samples]) - n_missing,
            n_missing,
        )

    @property
    def _family(self) -> tuple[list[float], bool, float | None]:
        return self.rates.tolist(), self.corrects_bias, self.joint_rate

    def _one_by_one(self, data: Data, counts: Any) -> Found:
        shape, rows, quiet = data.batch_shape, len(self.rates), replace(self, progress=False)
        is_kept = self.keep and self.seed is not None
        complete = replace(data, omit=True)
        whole = Found(
            np.full((self.n_groups, len(self.probabilities), *shape), math.nan),
            blank_records((rows, *shape), _core.DIFFERENCE_ENDS),
            np.full((rows, *shape, self.count), math.nan) if is_kept else None,
            np.full(shape, Status.TOO_FEW_OBSERVATIONS.bit),
            *np.zeros((2, self.n_groups, *shape), np.int64),
        )
        with Progress(self.progress, data.n_series, "series") as report:
            for done, index in enumerate(np.ndindex(shape), 1):
                columns = [c for sample in data.samples for c in sample.series(index).columns]
                clustered = complete.series(index) if data.has_clusters else None
                if data.has_clusters and not clustered:
                    continue
                try:
                    groups = read_groups(columns, counts, "omit", self.paired)
                    one = quiet.of_series(groups, clustered)
                except TooFewError:
                    continue
                pairs: Any = zip(whole, one, strict=True)
                for array, part in pairs:
                    if array is not None:
                        last = (slice(None),) if array is whole.replicates else ()
                        array[(..., *index, *last)] = part
                report(done)
        return whole
