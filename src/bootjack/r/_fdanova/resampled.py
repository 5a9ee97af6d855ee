"""The resampled and simulated p-values of `fanova_tests`, drawn in R's order."""

from collections.abc import Callable

import numpy as np

from bootjack._engine.schemes.r_generator import (
    draw_floored,
    draw_indices,
    skip_normals,
)
from bootjack._engine.types import Array, Floats
from bootjack.functional._grouped import GroupedCurves
from bootjack.functional._statistics import Statistic
from bootjack.r._fdanova.setting import Setting


def bootstrap_within(setting: Setting, statistic: Statistic, count: int) -> float:
    sizes = setting.sizes
    starts = np.repeat(np.cumsum(sizes) - sizes, sizes).tolist()
    # fdANOVA never draws a group's last curve.
    spans = np.repeat(sizes - setting.has_r_stream, sizes).tolist()
    return _share(
        setting, statistic, count, lambda rows: draw_floored(setting.rng, starts, spans, rows)
    )


def bootstrap_pooled(setting: Setting, statistic: Statistic, count: int) -> float:
    places = np.argsort(setting.order).astype(np.int32)
    is_in_order = bool((np.diff(setting.codes) >= 0).all())

    def draw(rows: int) -> Array:
        table = draw_indices(setting.rng, setting.n, setting.n, rows).T
        return table if is_in_order else places[table[:, setting.order]]

    return _share(setting, statistic, count, draw)


def permute(setting: Setting, statistic: Statistic, count: int) -> float:
    places = np.argsort(setting.order).astype(np.int32)
    return _share(setting, statistic, count, lambda rows: places[setting.permutations(rows)], True)


def _share(
    setting: Setting,
    statistic: Statistic,
    count: int,
    draw: Callable[[int], Array],
    permutes: bool = False,
) -> float:
    resampler = statistic.resampler(setting.workers, with_effects=permutes)
    least = statistic.threshold(resampler if permutes else None)
    tallies = (
        resampler.tally_table(draw(rows), setting.workers) for rows in setting.batches(count)
    )
    return (
        sum(int(np.count_nonzero(statistic.of_tallies(part) >= least)) for part in tallies) / count
    )


def pairwise_squares(curves: GroupedCurves) -> float:
    """Cuevas, Febrero and Fraiman's statistic: over pairs i < j, n_i |mean_i - mean_j|²."""
    return float(
        np.sum(
            _contrasts(curves) * _products(curves, np.sqrt(curves.sizes)[:, None] * curves.effects)
        )
    )


def gaussian_share(setting: Setting, curves: GroupedCurves, is_pooled: bool, count: int) -> float:
    """With Gaussian means, the statistic is a weighted sum of χ² variables of one df each."""
    weights = _eigenvalues(curves, is_pooled)
    weights = weights[weights > 1e-12 * weights.max()]
    observed, exceeding = pairwise_squares(curves), 0
    for rows in setting.batches(count, setting.k):
        normals = setting.rng.rnorm(rows * len(weights)).reshape(rows, -1)
        exceeding += int(np.count_nonzero(normals**2 @ weights > observed))
    # R draws whole curves. Skipping the rest keeps the later tests in step with it.
    if setting.has_r_stream:
        skip_normals(setting.rng, count * (curves.k * len(curves.grid) - len(weights)))
    return exceeding / count


def _contrasts(curves: GroupedCurves) -> Floats:
    """The statistic as a quadratic form in the groups' means, each times the root of its size."""
    roots = np.sqrt(curves.sizes)
    above = np.triu(roots[:, None] / roots, 1)
    return np.asarray(np.diag(np.arange(curves.k)[::-1] + (above**2).sum(axis=0)) - above - above.T)


def _products(curves: GroupedCurves, rows: Floats) -> Floats:
    return np.asarray((rows * curves.weights) @ rows.T)


def _eigenvalues(curves: GroupedCurves, is_pooled: bool) -> Floats:
    form = _contrasts(curves)
    if is_pooled:
        # About the overall mean, as R has it, so that real differences inflate the covariance.
        rows = _fewest_rows(curves.residuals + curves.for_each_curve(curves.effects))
        spectrum = np.linalg.eigvalsh(_products(curves, rows)) / (curves.n - curves.k)
        return np.outer(np.linalg.eigvalsh(form), spectrum).astype(np.float64).ravel()
    factors = [_fewest_rows(group) / np.sqrt(len(group) - 1) for group in curves.groups]
    owners = np.repeat(np.arange(curves.k), [len(factor) for factor in factors])
    products = form[np.ix_(owners, owners)] * _products(curves, np.concatenate(factors))
    return np.asarray(np.linalg.eigvalsh(products), np.float64)


def _fewest_rows(rows: Floats) -> Floats:
    """With the same cross products of columns."""
    return np.asarray(np.linalg.qr(rows, mode="r")) if len(rows) > rows.shape[1] else rows
