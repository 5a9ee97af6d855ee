"""Block resampling of a time series, as tables of indices."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from bootjack._engine.schemes.r_generator import (
    RNG,
    draw_indices,
)
from bootjack._engine.schemes.r_resamples import require_table_memory
from bootjack._engine.types import IndexTable, Integers


@dataclass(frozen=True)
class BlockPlan:
    size: int  # of the series
    length: int  # of each resample
    count: int
    block: float  # the length of a block, or its mean
    is_geometric: bool
    wraps: bool  # whether a block may run from the end of the series on to its start

    def draw(self, rng: RNG) -> IndexTable:
        require_table_memory(self.count, self.length)
        lengths = self._geometric_lengths(rng) if self.is_geometric else self._fixed_lengths()
        choices = self.size if self.wraps else self.size - int(self.block) + 1
        starts = draw_indices(rng, choices, *lengths.shape)
        # Within a block, the index and the position in the resample rise together.
        shifts = starts - (np.cumsum(lengths, axis=1) - lengths)
        shifted = np.repeat(shifts.ravel(), lengths.ravel()).reshape(self.count, self.length)
        return np.asarray((shifted + np.arange(self.length)) % self.size, np.int32)

    def _fixed_lengths(self) -> Integers:
        ends = np.arange(math.ceil(self.length / self.block) + 1) * int(self.block)
        return np.tile(np.diff(np.minimum(ends, self.length)), (self.count, 1))

    def _geometric_lengths(self, rng: RNG) -> Integers:
        """Every resample gets another block, perhaps empty, until all are long enough."""
        ends = [np.zeros(self.count, np.int64)]
        while ends[-1].min() < self.length:
            ends.append(ends[-1] + 1 + rng.rgeom(self.count, 1 / self.block))
        return np.diff(np.minimum(np.column_stack(ends), self.length), axis=1)


def rows_of(data: Any, indices: Any) -> Any:
    if hasattr(data, "iloc"):
        return data.iloc[indices].reset_index(drop=True)
    return data[np.asarray(indices)]
