"""Tests on random projections of the curves (Cuesta-Albertos and Febrero-Bande 2010)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bootjack._engine.data.arrays import finite_vector
from bootjack._engine.runtime import options
from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.types import Floats
from bootjack.r._fdanova.result import Row
from bootjack.r._fdanova.setting import Setting


@dataclass(frozen=True)
class Projections:
    counts: list[int]
    is_brownian: bool
    permutes: bool
    are_independent: bool

    @classmethod
    def check(
        cls, k: object, projection: object, permutation: object, independent: object
    ) -> "Projections":
        counts = [options.integer("k", count, 1) for count in finite_vector("`k`", k).tolist()]
        if not counts:
            raise ValueError("`k` must not be empty")
        require_memory(100 * sum(counts), "the projections", "lower `k`")
        return cls(
            counts,
            options.choice("projection", projection, ("GAUSS", "BM")) == "BM",
            options.flag("permutation", permutation),
            options.flag("independent_projection_tests", independent),
        )

    def directions(self, setting: Setting, count: int, points: int) -> Floats:
        """Unit vectors, one in each row."""
        normals = setting.rng.rnorm(count * points)
        if self.is_brownian:
            vectors = normals.reshape(count, points).cumsum(axis=1)
        else:
            vectors = normals.reshape(points, count).T
        return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))

    def run(self, test: Callable[[int], tuple[Any, Floats]]) -> tuple[Any, Floats]:
        """`test` gives so many projections, and a row of p-values for each.

        Returns the projections, and the combined p-values by test and number of projections.
        """
        if self.are_independent:
            projected, pvalues = zip(*map(test, self.counts), strict=True)
            return list(projected), np.column_stack([_combine(part) for part in pvalues])
        shared, of_all = test(max(self.counts))
        return shared, np.column_stack([_combine(of_all[:count]) for count in self.counts])

    def entries(self) -> dict[str, Any]:
        return {
            "k": np.array(self.counts),
            "projection": "BM" if self.is_brownian else "GAUSS",
            "permutation": self.permutes,
            "independent_projection_tests": self.are_independent,
        }

    def rows(self, names: Sequence[str], pvalues: Floats) -> list[Row]:
        return [
            Row(f"{name}, k = {count}", None, pvalue)
            for name, of_test in zip(names, pvalues.tolist(), strict=True)
            for count, pvalue in zip(self.counts, of_test, strict=True)
        ]


def _combine(pvalues: Floats) -> Floats:
    """By the false discovery rate: the least of k p_(i) / i."""
    ranks = np.arange(1, len(pvalues) + 1)[:, None]
    return np.asarray((len(pvalues) * np.sort(pvalues, axis=0) / ranks).min(axis=0))
