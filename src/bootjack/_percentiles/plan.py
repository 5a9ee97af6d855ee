"""One comparison of percentiles, or a batch of them, as plain arrays."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.evaluator import require_replicate_memory
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.statistics import catalogue
from bootjack._engine.types import Floats, Integers, Records, Statuses
from bootjack._percentiles.exact import Patterns

# Exact distributions are held for this many cells and probabilities at once: some 100 MB.
_MOST_EXACT_CELLS = 2**17


class Found(NamedTuple):
    """A row is a pair of groups at a probability. The axes of a batch follow those named."""

    percentiles: Floats  # by group and probability
    ends: Records  # by row: `DifferenceEnds` in csrc/percentiles/simultaneous_ends.hpp
    replicates: Floats | None  # by row, with the replicates last
    status: Statuses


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

    def run(self, data: Data) -> Found:
        """The data must omit what is missing."""
        shape, rows = data.batch_shape, len(self.rates)
        comparison = _core.Comparison(
            [len(sample.columns) for sample in data.samples],
            self.probabilities.tolist(),
            self.quantile_type,
            (self.rates.tolist(), self.corrects_bias, self.joint_rate),
        )
        find = self._exact if self.seed is None else self._resampled
        percentiles, ends, replicates, status = find(data, comparison)
        return Found(
            percentiles.reshape(*percentiles.shape[:2], *shape),
            ends.reshape(rows, *shape),
            None if replicates is None else replicates.reshape(rows, *shape, self.count),
            status.reshape(shape),
        )

    def _resampled(self, data: Data, comparison: _core.Comparison) -> tuple[Any, ...]:
        rows = len(self.rates)
        if self.keep and data.batch_shape:
            require_replicate_memory((rows, *data.batch_shape), self.count, can_discard=True)
        require_replicate_memory((3 * rows + self.n_groups * len(self.probabilities),), self.count)
        draws = 1 if data.has_clusters else len(data.samples)
        assert self.seed is not None
        with Progress(self.progress, self.count * draws * data.n_series) as report:
            return _core.compare_percentiles(
                data.for_kernels(self.workers),
                comparison,
                self._of_rows(data) if self.paired or data.has_clusters else None,
                seed=self.seed,
                count=self.count,
                keep=self.keep,
                progress=report,
            )

    def _of_rows(self, data: Data) -> _core.Program:
        """Every group's percentiles from one draw, since pairs and clusters span the groups."""
        quantiles = catalogue.quantile(self.probabilities, method=self.quantile_type).kernel()
        parts = [
            _core.Part(number, quantiles, [column], None)
            for number, sample in enumerate(data.samples)
            for column in range(len(sample.columns))
        ]
        return _core.Program(parts, [], [], list(range(len(parts) * len(self.probabilities))))

    def _exact(self, data: Data, comparison: _core.Comparison) -> tuple[Any, ...]:
        batch, total = data.for_kernels(self.workers), data.n_series
        levels, done = self.probabilities.tolist(), 0
        blocks: list[tuple[Any, ...]] = []
        with Progress(self.progress, total, "series") as report:
            while done < total or not blocks:
                block = _core.CountPatterns(batch, done, _MOST_EXACT_CELLS // max(len(levels), 5))
                patterns = Patterns(block.counts, block.offsets)
                chances = [patterns.chances(p, self.quantile_type) for p in levels]
                blocks.append(
                    _core.compare_exact_percentiles(
                        batch, comparison, block, chances, report.after(done)
                    )
                )
                report(done := block.end)
        percentiles, ends, _, status = zip(*blocks, strict=True)
        return np.concatenate(percentiles, -1), np.hstack(ends), None, np.hstack(status)
