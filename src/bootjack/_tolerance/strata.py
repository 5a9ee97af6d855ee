"""Splits the values of a design into a part for each source of variation.

Every cell counts alike, and each factor is adjusted for the other. Unlike in Henderson's method I,
the effects of one factor then cannot hide those of the other.
"""

import functools
from typing import Any

import numpy as np

from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.types import Floats, Integers
from bootjack._tolerance.uniform.inverse import generalized_inverse, product

# The strata, and the sources. FEW and MANY are the factors with fewer and with more levels.
FEW, MANY, INTERACTION, ERROR = range(4)
# In a design that is nearly nested, adjusting would leave too little of the factor FEW.
_LEAST_KEPT = 0.5
_MOST_SWEPT = 500


class Grouping:
    """Items in groups. Values have a row for each item and a column for each data set."""

    def __init__(self, codes: Integers) -> None:
        from scipy.sparse import csr_array

        self.codes = codes
        self.sizes = np.bincount(codes).astype(np.float64)
        self.members: Any = csr_array((np.ones(len(codes)), (codes, np.arange(len(codes)))))

    def __len__(self) -> int:
        return len(self.sizes)

    def sums(self, values: Floats) -> Floats:
        return np.asarray(self.members @ values)

    def means(self, values: Floats) -> Floats:
        return self.sums(values) / self.sizes[:, None]

    def smooth(self, values: Floats) -> Floats:
        """Each value replaced by the mean of its group."""
        return self.means(values)[self.codes]


class Strata:
    """`cells` groups the observations, and `few` and `many` group the cells."""

    def __init__(self, rows: Integers, columns: Integers) -> None:
        width = int(columns.max()) + 1
        filled, cell_of = np.unique(rows * width + columns, return_inverse=True)
        self.cells = Grouping(cell_of)
        factors = [np.unique(codes, return_inverse=True)[1] for codes in np.divmod(filled, width)]
        few, many = sorted(factors, key=lambda codes: (codes.max(), -np.bincount(codes).max()))
        self.few = Grouping(few * (few.max() + 1 < len(filled)))
        self.many = Grouping(many)
        self.is_crossed = len(self.many) < len(filled)
        self.incidence: Any = self.many.members @ self.few.members.T
        unadjusted = len(filled) - np.sum(self.few.sizes**2) / len(filled)
        self.is_adjusted = bool(len(filled) - len(self.many) > _LEAST_KEPT * unadjusted > 0)

    @staticmethod
    def of(rows: Integers, columns: Integers) -> "Strata":
        """The same object for a design that was seen lately."""
        return _remembered(rows.astype(np.int64).tobytes(), columns.astype(np.int64).tobytes())

    def split(self, values: Floats, *, additive: bool = False) -> list[Floats]:
        """A part for each stratum: for ERROR by observation, and for the others by cell.

        If `additive`, FEW is not adjusted, so that the parts add up to the values less a constant.
        """
        means = self.cells.means(values)
        of_few, interaction = self.few.smooth(means), means - self.many.smooth(means)
        few = of_few - means.mean(axis=0)
        if self.is_crossed:
            effects = product(self._inverse, self.few.sums(interaction))[self.few.codes]
            effects -= self.many.smooth(effects)
            interaction -= effects
            few = effects if self.is_adjusted and not additive else few
        return [few, means - of_few - interaction, interaction, values - means[self.cells.codes]]

    def squares(self, values: Floats) -> Floats:
        """By stratum and data set."""
        return np.array([np.einsum("ij,ij->j", part, part) for part in self.split(values)])

    def groups(self, source: int) -> Integers:
        """Observations in one group share their effect from this source."""
        cell = self.cells.codes
        if source in (FEW, MANY):
            return (self.few if source == FEW else self.many).codes[cell]
        return cell if source == INTERACTION else np.arange(len(cell))

    def effects(self, source: int, size: int, rng: np.random.Generator) -> Floats:
        """Standard normal effects of one source, by observation and data set."""
        groups = self.groups(source)
        return rng.standard_normal((groups.max() + 1, size))[groups]

    @functools.cached_property
    def information(self) -> Floats:
        """The matrix of the normal equations of FEW, once MANY is eliminated."""
        require_memory(len(self.few) * 4 * len(self.many), "the design", 'use method="bagui"')
        return np.asarray(np.diag(self.few.sizes) - (self.incidence.T @ self._profiles).toarray())

    def leverages(self) -> list[Floats]:
        """For each stratum but ERROR, the diagonal of its projection of the cell means."""
        of_few = 1 / self.few.sizes[self.few.codes]
        of_many = 1 / self.many.sizes[self.many.codes]
        adjusted = np.zeros(len(self.cells))
        if self.is_crossed:
            row, column = self.many.codes, self.few.codes
            mixed = (self._profiles @ self._inverse)[row, column]
            level = self.many.smooth(mixed[:, None])[:, 0]
            adjusted = np.diag(self._inverse)[column] - 2 * mixed + level
        few = adjusted if self.is_adjusted else of_few - 1 / len(self.cells)
        return [few, of_many + adjusted - of_few, 1 - of_many - adjusted]

    @property
    def _profiles(self) -> Any:
        return self.incidence.multiply(1 / self.many.sizes[:, None]).tocsr()

    @functools.cached_property
    def _inverse(self) -> Floats:
        if len(self.few) <= _MOST_SWEPT:
            return generalized_inverse(self.information)
        return np.asarray(np.linalg.pinv(self.information, 1e-10, hermitian=True))


@functools.lru_cache(maxsize=8)
def _remembered(rows: bytes, columns: bytes) -> Strata:
    return Strata(np.frombuffer(rows, np.int64), np.frombuffer(columns, np.int64))
