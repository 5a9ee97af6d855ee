"""From replicates, a stretch at a time, to p-values."""

from typing import Any

import numpy as np

from bootjack._engine.types import Array, Floats

_ONES = np.array([byte.bit_count() for byte in range(256)], np.uint8)


class Tally:
    """Counts the replicates at or below `high`, and at or above `low`. Ties are between the two."""

    def __init__(self, observed: Floats, tolerance: Floats, *, adjusts: bool) -> None:
        self._low, self._high = observed - tolerance, observed + tolerance
        self._is_tested, self._adjusts = ~np.isnan(observed), adjusts
        # Below, above, and in all.
        self._own = np.zeros((3, *observed.shape), np.int64)
        self._of_extremes = np.zeros_like(self._own)

    @property
    def n_defined(self) -> Array:
        return np.asarray(self._own[2])

    @property
    def is_constant(self) -> Array:
        return np.asarray((self._own == self._own[2]).all(axis=0) & (self._own[2] > 0))

    def add(self, values: Floats) -> None:
        self._own[0] += _count(values <= self._high[..., None])
        self._own[1] += _count(values >= self._low[..., None])
        self._own[2] += _count(values == values)
        if not (self._adjusts and self._is_tested.any()):
            return
        rows = values.reshape(-1, values.shape[-1])
        if not self._is_tested.all():
            rows = rows[self._is_tested.ravel()]
        least, most = (np.sort(extreme.reduce(rows, axis=0)) for extreme in (np.fmin, np.fmax))
        defined = np.count_nonzero(most == most)
        self._of_extremes[0] += np.searchsorted(least[:defined], self._high, "right")
        self._of_extremes[1] += defined - np.searchsorted(most[:defined], self._low, "left")
        self._of_extremes[2] += defined

    def pvalues(self, alternative: str, is_exact: bool) -> dict[str, Floats]:
        pvalue, error = self._pvalue(self._own, alternative, is_exact)
        found = {"pvalue": pvalue, "monte_carlo_error": error}
        if self._adjusts:
            adjusted = self._pvalue(self._of_extremes, alternative, is_exact)[0]
            found["adjusted_pvalue"] = np.maximum(adjusted, pvalue)
        return found

    def _pvalue(self, counts: Array, alternative: str, is_exact: bool) -> tuple[Floats, Floats]:
        below, above, total = counts
        sides = 2 if alternative == "two-sided" else 1
        tail = {"less": below, "greater": above}.get(alternative, np.minimum(below, above))
        total = np.where(self._is_tested & (total > 0), total, np.nan)
        # The data are one more draw of the same kind, unless they are among those listed.
        share = (tail + (not is_exact)) / (total + (not is_exact))
        error = sides * np.sqrt(share * (1 - share) / total) * (not is_exact)
        return np.minimum(sides * share, 1), error


def _count(holds: Array) -> Any:
    if holds.ndim == 1:
        return np.count_nonzero(holds)
    # Along an axis, NumPy would widen every flag to 64 bits.
    return _ONES[np.packbits(holds, axis=-1)].sum(axis=-1, dtype=np.int64)
