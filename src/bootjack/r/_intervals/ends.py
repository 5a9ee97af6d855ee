"""Interval ends from ordered replicates, as in Davison and Hinkley (1997)."""

from collections.abc import Callable

import numpy as np

from bootjack._engine.types import Floats
from bootjack.r._format import round_as_r


class OrderStatistics:
    """The (R + 1) α-th order statistics, interpolated on the normal scale (their equation 5.8)."""

    def __init__(self, confidence: Floats) -> None:
        self._confidence = confidence
        self.tails = np.array([(1 - confidence) / 2, (1 + confidence) / 2])
        self.were_extreme = False

    def rows(self, values: Floats, tails: Floats, convert: Callable[[Floats], Floats]) -> Floats:
        """The level, the two ranks and the two converted order statistics."""
        from scipy.special import ndtri

        ordered = np.sort(finite_replicates(values))
        count = len(ordered)
        ranks = (count + 1) * tails
        self.were_extreme |= bool(((ranks <= 1) | (ranks >= count)).any())
        below = np.clip(ranks, 1, count - 1).astype(int)
        z, z_below, z_above = ndtri([tails, below / (count + 1), (below + 1) / (count + 1)])
        share = np.where(ranks == below, 0, np.clip((z - z_below) / (z_above - z_below), 0, 1))
        lower, upper = ordered[below - 1], ordered[below]
        quantiles = np.where(share == 1, upper, lower + share * (upper - lower))
        converted = np.reshape(convert(quantiles.ravel()), quantiles.shape)
        return np.column_stack([self._confidence, *round_as_r(ranks, 2), *converted])


def finite_replicates(replicates: Floats) -> Floats:
    kept = replicates[np.isfinite(replicates)]
    if len(kept) < 2:
        raise ValueError(f"an interval needs two or more finite replicates; there are {len(kept)}")
    return kept
