"""The four statistics of one-way MANOVA, for numbers or for coordinates of curves."""

from collections.abc import Callable

import numpy as np

from bootjack._engine.types import Array, Floats
from bootjack.functional._statistics import TIE
from bootjack.r._fdanova.setting import Setting

NAMES = ("Wilks", "Lawley-Hotelling", "Pillai", "Roy")


class Manova:
    """`data` are by observation, variable and coordinate."""

    def __init__(self, setting: Setting, data: Floats) -> None:
        centred = data - data.mean(axis=0)
        centred /= np.maximum(np.abs(centred).max(axis=(0, 2), keepdims=True), 1e-300)
        values, vectors = np.linalg.eigh(np.einsum("ipk,iqk->pq", centred, centred))
        if not values[0] > 1e-13 * values[-1]:
            raise ValueError("a variable is constant, or a combination of the others")
        # With a total of I, the matrix between the groups has the squared canonical correlations.
        self._whitened = np.einsum("pq,ipk->iqk", vectors / np.sqrt(values), centred)
        self._setting = setting
        self.statistics = self._of(setting.order[None])[:, 0]
        if self.statistics[3] > 1e13:
            raise ValueError(
                "the variables do not vary enough within the groups; it takes more curves"
            )

    def _of(self, table: Array) -> Floats:
        setting = self._setting
        sums = setting.group_sums(self._whitened[table], 1) / np.sqrt(setting.sizes)[:, None, None]
        shares = np.linalg.eigvalsh(np.einsum("bgpk,bgqk->bpq", sums, sums)).clip(0, 1 - 1e-15)
        roots = shares / (1 - shares)
        return np.array(
            [(1 - shares).prod(axis=1), roots.sum(axis=1), shares.sum(axis=1), roots[:, -1]]
        )

    def permuted_pvalues(self, draw: Callable[[int], Array], count: int) -> Floats:
        signs = np.array([-1, 1, 1, 1])[:, None]  # only Wilks's statistic falls with the evidence
        least = signs * self.statistics[:, None] * TIE**signs
        batches = self._setting.batches(count, self._whitened[0].size)
        reached = sum((signs * self._of(draw(rows)) >= least).sum(axis=1) for rows in batches)
        return np.asarray(reached / count)

    def approximate_pvalues(self) -> Floats:
        """By the F approximations of R's ``summary.manova``."""
        from scipy.special import fdtrc

        wilks, lawley, pillai, roy = self.statistics
        p, q, df = self._whitened.shape[1], self._setting.k - 1, self._setting.n - self._setting.k
        least, most = min(p, q), max(p, q)
        rao = np.sqrt((p**2 * q**2 - 4) / (p**2 + q**2 - 5)) if p**2 + q**2 > 5 else 1
        first = np.array([p * q, p * q, p * q, most])
        second = np.array(
            [
                (df - (p - q + 1) / 2) * rao - (p * q - 2) / 2,
                least * (df - p - 1) + 2,
                least * (df - p + least),
                df - most + q,
            ]
        )
        if second.min() <= 0:
            raise ValueError(
                "there are too few curves for the F approximations; use permutation=True"
            )
        odds = np.array([wilks ** (-1 / rao) - 1, lawley / least, pillai / (least - pillai), roy])
        return np.asarray(fdtrc(first, second, odds * second / first))
