"""Ordinary resamples from R's stream, in the order in which R's boot draws them."""

from collections.abc import Sequence

import numpy as np

from bootjack._engine.machine import require_memory
from bootjack._engine.r_generator import RNG
from bootjack._engine.strata import Strata
from bootjack._engine.types import IndexTable


def require_table_memory(rows: int, length: int) -> None:
    if length >= 2**31:
        raise ValueError("R's stream can resample at most 2,147,483,647 observations")
    require_memory(
        rows * length,
        f"R's stream draws all {rows:,} resamples of {length:,} observations at once, which",
        "use fewer resamples",
    )


def ordinary_indices(rng: RNG, strata: Strata, count: int) -> IndexTable:
    """A resample in each row. Each observation is replaced by one of its own stratum."""
    size = strata.bounds[-1]
    require_table_memory(count, size)
    if strata.order is None:
        return rng._index_table(size, count, size)
    table = np.empty((count, size), np.int32, order="F")
    for members in strata.members():
        n = len(members)
        table[:, members] = members if n == 1 else members[rng._index_table(n, count, n)]
    return table


class RResamples:
    """Gives every series of a call the resamples that it would get alone."""

    def __init__(self, rng: RNG) -> None:
        self._rng, self.start = rng, rng.copy()

    def draw(self, samples: Sequence[Strata], count: int) -> list[IndexTable]:
        """Leaves the caller's generator where these draws end."""
        rng = self.start.copy()
        tables = [ordinary_indices(rng, strata, count) for strata in samples]
        self._rng.random_seed = rng.random_seed
        return tables
