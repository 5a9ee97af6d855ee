"""How the mean squares and the fitted line of a sampling plan vary, for any variance components.

If a source has covariance K and variance 1, a sum of squares y'Ay has the mean tr(AK) and the
variance 2 tr(AKAK). The two traces give Satterthwaite's degrees of freedom.
"""

import functools
from dataclasses import dataclass

import numpy as np

from bootjack._engine.types import Floats
from bootjack._tolerance.strata import ERROR, FEW, INTERACTION, MANY, Strata
from bootjack._tolerance.uniform.inverse import generalized_inverse, product


@dataclass(frozen=True, eq=False)
class Plan:
    """Only the strata with degrees of freedom are kept, and the sources that differ."""

    strata: Strata
    kept: list[int]
    sources: list[int]
    df: Floats  # by stratum
    expected: Floats  # each mean square, by stratum and source
    effective_df: Floats  # the same way
    # By source, between the mean squares of the two factors. It is 0 if no cell is empty.
    correlation: Floats
    # The variance of the line, d SDs from the covariate's mean: by power of d and source.
    line: Floats
    # The values of d at the ends of the covariate's range and at its mean.
    places: tuple[float, ...]

    @staticmethod
    def of(strata: Strata, scores: Floats | None) -> "Plan":
        """`scores` are the covariate's, with mean 0 and mean square 1."""
        return _plan(strata, None if scores is None else scores.tobytes())

    def mean_squares(self, residuals: Floats) -> Floats:
        """By stratum and data set."""
        return self.strata.squares(residuals)[self.kept] / self.df[:, None]

    def line_weights(self, places: Floats) -> Floats:
        """By source and place."""
        constant, linear, square = self.line[..., None]
        return np.asarray(np.maximum(constant + places * (linear + places * square), 0))

    @functools.cached_property
    def own(self) -> list[int]:
        """Where each stratum's own source is among `sources`."""
        return [self.sources.index(stratum) for stratum in self.kept]

    @functools.cached_property
    def noises(self) -> list[tuple[int, int, float]]:
        """A stratum, a lower one that measures noise in it, and their ratio if that is all."""
        return [
            (upper, lower, float(self.expected[upper, own] / self.expected[lower, own]))
            for lower, own in enumerate(self.own)
            if self.kept[lower] >= INTERACTION
            for upper in range(lower)
        ]

    @functools.cached_property
    def estimator(self) -> Floats:
        """From the mean squares to unbiased estimates of their own sources."""
        return generalized_inverse(self.expected[:, self.own])

    def coefficients(self, weights: Floats) -> Floats:
        """Of the mean squares, to estimate the sum of the components with these weights."""
        return product(self.estimator.T, weights[self.own])


@functools.lru_cache(maxsize=8)
def _plan(strata: Strata, covariate: bytes | None) -> Plan:
    n = len(strata.cells.codes)
    first, second = _traces(strata)
    correlation = _correlation(strata, first, second)
    df = np.round([*first[:ERROR, INTERACTION], first[ERROR, ERROR]])
    differs = (len(strata.few) > 1, True, strata.is_crossed, df[ERROR] > 0)
    sources = [source for source in range(4) if differs[source]]
    x = np.zeros(n) if covariate is None else np.frombuffer(covariate)
    line = np.zeros((3, 4))
    for source in sources:
        counts, sums = (np.bincount(strata.groups(source), w) / n for w in (None, x))
        line[:, source] = np.sum(counts**2), 2 * np.sum(counts * sums), np.sum(sums**2)
        if covariate is not None:
            _allow_for_slope(strata, source, x, first[:, source], second[:, source])
    kept = [j for j in sources if df[j] > 0 and first[j, j] > 1e-9 * df[j]]
    if any(j not in kept for j in sources if j in (FEW, MANY)):
        raise ValueError(
            "`covariate` accounts for all the differences between the levels of a factor, so "
            "their variance cannot be estimated; sample more levels, or leave out that factor or "
            "the covariate"
        )
    chosen, counts = np.ix_(kept, sources), df[kept, None]
    means = np.where(first[chosen] > 1e-9 * counts, first[chosen], 0)
    effective = np.clip(means**2 / np.maximum(second[chosen], 1e-300), 1, counts)
    places = (0.0,) if covariate is None else (float(x.min()), 0.0, float(x.max()))
    return Plan(
        strata=strata,
        kept=kept,
        sources=sources,
        df=df[kept],
        expected=means / counts,
        effective_df=effective,
        correlation=correlation[sources],
        line=line[:, sources],
        places=places,
    )


def _traces(strata: Strata) -> tuple[Floats, Floats]:
    """tr(AK) and tr(AKAK), by stratum and source."""
    traces, cells = np.zeros((4, 4, 2)), len(strata.cells)
    noise = 1 / strata.cells.sizes
    for stratum, leverage in enumerate(strata.leverages()):
        df, mean = leverage.sum(), np.sum(leverage * noise)
        if df > 0.5:
            # Off the diagonal of A, the cells are taken to have the average noise.
            rest = (df - np.sum(leverage**2)) * (mean / df) ** 2
            traces[stratum, INTERACTION] = df
            traces[stratum, ERROR] = mean, np.sum((leverage * noise) ** 2) + rest
    traces[ERROR, ERROR] = len(strata.cells.codes) - cells

    few, many = strata.few.sizes, strata.many.sizes
    of_few, of_many = few[strata.few.codes], many[strata.many.codes]
    shared = (strata.incidence.T @ strata.incidence).tocoo()
    overlap = np.sum(shared.data**2 / (few[shared.row] * few[shared.col]))
    traces[MANY, MANY] = cells - len(few), np.sum(many**2) - 2 * np.sum(of_many / of_few) + overlap
    if strata.is_adjusted:
        traces[FEW, FEW] = np.trace(strata.information), np.sum(strata.information**2)
    else:
        traces[FEW, FEW] = _unadjusted(few)
        size, reach = np.sum(many**2) / cells, np.bincount(strata.few.codes, of_many)
        traces[FEW, MANY] = len(few) - size, overlap - 2 * np.sum(reach**2 / few) / cells + size**2
    return traces[..., 0], traces[..., 1]


def _correlation(strata: Strata, first: Floats, second: Floats) -> Floats:
    """From tr(AKBK). The error is taken to act as the interaction does."""
    few, many, found = strata.few, strata.many, np.zeros(4)
    if strata.is_adjusted:
        overlap = np.sum(1 / (few.sizes[few.codes] * many.sizes[many.codes]))
        dfs = first[FEW, INTERACTION], first[MANY, INTERACTION]
        found[INTERACTION:] = (dfs[0] - len(few) + overlap) / np.sqrt(dfs[0] * dfs[1])
    elif strata.is_crossed:
        shared = (_unadjusted(many.sizes)[1] - second[FEW, MANY] - second[MANY, MANY]) / 2
        found[MANY] = shared / np.sqrt(second[FEW, MANY] * second[MANY, MANY])
    return np.clip(found, 0, 1)


def _unadjusted(sizes: Floats) -> tuple[float, float]:
    """Both traces of a factor's sum of squares under its own effects, if it ignores the other."""
    cells, size = sizes.sum(), np.sum(sizes**2) / sizes.sum()
    return cells - size, size * cells - 2 * np.sum(sizes**3) / cells + size**2


def _allow_for_slope(strata: Strata, source: int, x: Floats, first: Floats, second: Floats) -> None:
    """Residuals from a line in x have the covariance K - xu' - ux', which changes both traces."""
    groups, cells = strata.groups(source), strata.cells
    pull = np.bincount(groups, x)[groups] / len(x)
    pair = np.column_stack([x, pull - np.mean(pull * x) / 2 * x])
    for stratum, part in enumerate(strata.split(pair)):
        (xx, xu), (_, uu) = product(part.T, part)
        ax, au = (part if stratum == ERROR else (part / cells.sizes[:, None])[cells.codes]).T
        through = np.sum(np.bincount(groups, ax) * np.bincount(groups, au))
        first[stratum] -= 2 * xu
        second[stratum] += 2 * (xu * xu + xx * uu) - 4 * through
