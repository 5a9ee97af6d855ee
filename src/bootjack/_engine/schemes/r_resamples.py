"""Ordinary resamples from R's stream, in the order in which R's boot draws them."""

from dataclasses import replace

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data
from bootjack._engine.data.strata import Strata
from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.schemes.r_generator import (
    RNG,
    draw_indices,
)
from bootjack._engine.schemes.scheme import Draws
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
        return draw_indices(rng, size, count, size)
    table = np.empty((count, size), np.int32, order="F")
    for members in strata.members():
        n = len(members)
        table[:, members] = members if n == 1 else members[draw_indices(rng, n, count, n)]
    return table


class RResamples:
    """Gives every series of a call the resamples that it would get alone."""

    seed = None

    def __init__(self, rng: RNG) -> None:
        self._rng, self.start = rng, rng.copy()
        self._drawn: tuple[object, _core.Listed] | None = None

    def draws(self, data: Data, first: int, count: int) -> Draws:
        """Leaves the caller's generator where these draws end."""
        orders = [s.strata.order is None or s.strata.order.tobytes() for s in data.samples]
        layout = (count, orders, [sample.strata.bounds for sample in data.samples])
        if self._drawn is None or self._drawn[0] != layout:
            rng, self._drawn = self.start.copy(), None
            tables = [ordinary_indices(rng, sample.strata, count) for sample in data.samples]
            self._rng.random_seed, self._drawn = rng.random_seed, (layout, _core.Listed(tables))
        # The tables count rows in the order given, in which R also sums them.
        samples = (replace(s, strata=Strata([0, s.size])) for s in data.samples)
        return Draws(replace(data, samples=tuple(samples)), self._drawn[1], 0, 0)
