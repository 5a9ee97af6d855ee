"""Tests of normality, for independent values and for those of a design."""

import math
from typing import NamedTuple

import numpy as np

from bootjack._engine.types import Floats, Integers
from bootjack._tolerance.model import remove_line, standardize
from bootjack._tolerance.strata import ERROR, INTERACTION, Strata

# The p-value of Shapiro and Wilk's test is approximated only up to this size.
_MOST_TESTED = 5000
_MOST_SIMULATED = 2000
# Few simulations settle a large p-value, so most normal data stop after the first batch.
_BATCHES = (79, 320, 600)
_CLEARLY_LARGE = 0.15
_SEED = 0


class Normality(NamedTuple):
    statistic: float
    pvalue: float


def shapiro_wilk(residuals: Floats) -> Normality:
    from scipy.stats import shapiro

    tested = residuals[_evenly_spaced(len(residuals), _MOST_TESTED)]
    if len(tested) < 3 or np.ptp(tested) == 0:
        return Normality(math.nan, math.nan)
    statistic, pvalue = shapiro((tested - tested[0]) / np.ptp(tested))
    return Normality(float(statistic), float(pvalue))


def within_design(
    residuals: Floats, rows: Integers, columns: Integers, covariate: Floats | None
) -> Normality:
    """Compares the data with normal ones of the same design and the same sums of squares.

    Those sums are sufficient in a balanced design, so the test is then exact whatever the
    components. It combines how straight the normal plots are of the values, of the cells' additive
    fit, and of what that leaves. The statistic is the first of these: Shapiro and Francia's.
    """
    # In order of cell and value, so that a subsample is spread over the design.
    order = np.lexsort((residuals, columns, rows))
    order = order[_evenly_spaced(len(order), _MOST_SIMULATED)]
    if len(order) < 3 or np.ptp(residuals[order]) == 0:
        return Normality(math.nan, math.nan)
    strata = Strata.of(rows[order], columns[order])
    values = standardize(residuals[order])[0][:, None]
    x = None if covariate is None or not np.ptp(covariate[order]) else covariate[order]
    scores = None if x is None else standardize(x)[0]
    parts = strata.split(remove_line(values, scores)[0], additive=True)
    found, rng = _straightness(strata, parts), np.random.default_rng(_SEED)
    for size in _BATCHES:
        twins = _straightness(strata, _twins(strata, parts, scores, size, rng))
        found = np.concatenate([found, twins], axis=1)
        # Fisher's combination of each data set's ranks.
        ranks = [np.searchsorted(np.sort(row), row, side="right") for row in found]
        combined = np.prod(ranks, axis=0)
        if (pvalue := float(np.mean(combined <= combined[0]))) > _CLEARLY_LARGE:
            break
    return Normality(float(found[0, 0]), pvalue)


def _twins(
    strata: Strata, parts: list[Floats], scores: Floats | None, size: int, rng: np.random.Generator
) -> list[Floats]:
    """Normal data sets, each part scaled to the observed sum of squares."""
    squares = [float(np.sum(part * part)) for part in parts]
    values = np.zeros((len(strata.cells.codes), size))
    for source, variance in enumerate(_rough_components(strata, squares)):
        if variance > 0:
            values += math.sqrt(variance) * strata.effects(source, size, rng)
    twins = strata.split(remove_line(values, scores)[0], additive=True)
    return [
        twin * np.sqrt(observed / (np.sum(twin * twin, axis=0) + 1e-300))
        for twin, observed in zip(twins, squares, strict=True)
    ]


def _rough_components(strata: Strata, squares: list[float]) -> list[float]:
    """They only shape each part, and not at all in a balanced design."""
    cells, few, many = len(strata.cells), len(strata.few), len(strata.many)
    error = squares[ERROR] / max(len(strata.cells.codes) - cells, 1)
    of_cell = error * float(np.mean(1 / strata.cells.sizes))
    noise = max(squares[INTERACTION] / max(cells - few - many + 1, 1), of_cell)
    of_few = (squares[0] - (few - 1) * noise) / max(cells - cells / few, 1)
    of_many = (squares[1] - (many - 1) * noise) / max(cells - few, 1)
    return [of_few, of_many, noise - of_cell, error]


def _straightness(strata: Strata, parts: list[Floats]) -> Floats:
    """By plot and data set."""
    few, many, interaction, error = parts
    rest = interaction[strata.cells.codes] + error
    plots = ((few + many)[strata.cells.codes] + rest, strata.many.means(many), rest)
    # Rounding makes ties of plots that differ by rounding errors alone.
    return np.round([_squared_correlation(values) for values in plots], 9)


def _squared_correlation(values: Floats) -> Floats:
    from scipy.special import ndtri

    expected = ndtri((np.arange(len(values)) + 0.625) / (len(values) + 0.25))
    ordered = np.sort(np.ascontiguousarray((values - values.mean(axis=0)).T))
    squares = np.sum(ordered * ordered, axis=1)
    scale = np.where(squares > 1e-20, squares, np.inf) * max(np.sum(expected**2), 1e-300)
    return np.asarray(np.sum(ordered * expected, axis=1) ** 2 / scale)


def _evenly_spaced(size: int, most: int) -> Integers:
    return np.linspace(0, size - 1, min(size, most)).astype(np.int64)
