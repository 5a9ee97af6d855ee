"""Three one-way tests of numbers: ANOVA's F, the ANOVA-type statistic, and the Wald-type one."""

import numpy as np

from bootjack._engine.types import Array, Floats
from bootjack.functional._statistics import TIE
from bootjack.r._fdanova.setting import Setting


class _Moments:
    """Of the groups, along the first axis, for each row of a table of indices."""

    def __init__(self, setting: Setting, values: Floats, table: Array) -> None:
        self.n, self.k, self.sizes = setting.n, setting.k, setting.sizes[:, None]
        arranged = values[table]
        self.means = setting.group_sums(arranged, 1).T / self.sizes
        squares = setting.group_sums(arranged**2, 1).T - self.sizes * self.means**2
        # The values are within 1, so anything less is rounding.
        self.squares = np.maximum(squares, 1e-15)

    def anova(self) -> Floats:
        between = self._scatter(self.sizes) / (self.k - 1)
        return np.asarray(between / self.squares.sum(axis=0) * (self.n - self.k))

    def wald_type(self) -> Floats:
        """Pauly, Brunner and Konietschke's."""
        return self._scatter(self.sizes * (self.sizes - 1) / self.squares)

    def anova_type(self) -> Floats:
        """Brunner, Dette and Munk's, with variances that divide by the size, as fdANOVA's do."""
        expected = (1 - 1 / self.k) * (self.squares / self.sizes**2).sum(axis=0)
        return np.asarray(self._scatter(np.ones_like(self.sizes)) / expected)

    def anova_type_df(self) -> tuple[Floats, Floats]:
        variances = self.squares / self.sizes**2
        total, of_squares = variances.sum(axis=0), (variances**2).sum(axis=0)
        first = (self.k - 1) ** 2 * total**2 / (total**2 + self.k * (self.k - 2) * of_squares)
        return first, total**2 / (variances**2 / (self.sizes - 1)).sum(axis=0)

    def _scatter(self, weights: Array) -> Floats:
        centre = (weights * self.means).sum(axis=0) / weights.sum(axis=0)
        return np.asarray((weights * (self.means - centre) ** 2).sum(axis=0))


def one_way_pvalues(setting: Setting, values: Floats, permutes: bool, count: int) -> Floats:
    """The Wald-type p-value is always by permutation."""
    from scipy.special import fdtrc

    values = values - values.mean()
    values /= np.abs(values).max()
    own = _Moments(setting, values, setting.order[None])
    reached = np.zeros(3)
    for rows in setting.batches(count):
        permuted = _Moments(setting, values, setting.permutations(rows))
        reached[2] += np.count_nonzero(permuted.wald_type() >= TIE * own.wald_type())
    if not permutes:
        anova = fdtrc(setting.k - 1, setting.n - setting.k, own.anova())
        return np.concatenate(
            [anova, fdtrc(*own.anova_type_df(), own.anova_type()), reached[2:] / count]
        )
    for rows in setting.batches(count, 2):
        table = setting.relabellings(2 * rows)  # the two tests draw in turn
        reached[0] += np.count_nonzero(
            _Moments(setting, values, table[::2]).anova() >= TIE * own.anova()
        )
        permuted = _Moments(setting, values, table[1::2])
        reached[1] += np.count_nonzero(permuted.anova_type() >= TIE * own.anova_type())
    return reached / count
