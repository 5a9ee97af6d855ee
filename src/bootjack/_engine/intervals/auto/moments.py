"""Intervals by formula for means, proportions and SDs."""

from typing import Any

import numpy as np

from bootjack._engine.intervals.auto.ends import (
    BINOMIAL,
    BONETT,
    LEVERAGE,
    SKEWED_T,
    TRINOMIAL,
    Ends,
    Tails,
    standardized,
)
from bootjack._engine.intervals.auto.series_tables import SeriesTable
from bootjack._engine.types import Array, Floats

# Strata with fewer values than this, on average, show little of their own skewness.
_FEWEST_FOR_SKEW = 5


def is_binary(values: Floats) -> Array:
    return np.asarray(((values == 0) | (values == 1)).all(axis=-1))


def of_mean(table: SeriesTable, tails: Tails) -> Ends:
    (values,), sizes = table.columns, table.sizes
    n, is_varied = values.shape[-1], sizes > 1
    local, middle, unit = standardized(values)
    mean, deviations = local.mean(axis=-1), table.deviations(local)
    # Each stratum's part in the variance of the total. Those of one value get the average.
    parts = table.sums(deviations**2) * sizes / np.maximum(sizes - 1, 1)
    variance = parts.sum(axis=-1)
    error = np.sqrt(variance * n / sizes[is_varied].sum()) / n
    # Welch and Satterthwaite's degrees of freedom.
    df = np.nan_to_num(variance**2 / (parts**2 / np.maximum(sizes - 1, 1)).sum(axis=-1), nan=1)
    is_pooled = n < _FEWEST_FOR_SKEW * len(sizes)
    skewness = _skewness(local - mean[:, None] if is_pooled else deviations)
    below, above = skewed_reach(skewness, n, df, tails)
    estimate, error = middle + mean * unit, error * unit
    return Ends(estimate, estimate - below * error, estimate + above * error, SKEWED_T)


def of_weighted_mean(table: SeriesTable, tails: Tails) -> Ends:
    """The jackknife's error, with t on Kish's effective size less one.

    A value with a share h of the weight pulls the mean towards itself, so its residual is too
    small by 1 - h. A weighted proportion is binomial on the effective size
    (Korn and Graubard 1998).
    """
    values, weights = table.columns
    shares = weights / weights.max(axis=-1, keepdims=True)
    shares /= shares.sum(axis=-1, keepdims=True)
    heaviest = np.take_along_axis(values, shares.argmax(axis=-1)[:, None], -1)
    values = np.where(shares > 0, values, heaviest)
    local, _, unit = standardized(values)
    local -= np.take_along_axis(local, shares.argmax(axis=-1)[:, None], -1)
    mean, n = (shares * local).sum(axis=-1), np.count_nonzero(shares, axis=-1)
    # 1 - h would cancel for a weight that is nearly all.
    others = np.where(shares > 0.5, (shares * (shares <= 0.5)).sum(axis=-1)[:, None], 1 - shares)
    pulls = shares * (local - mean[:, None])
    error = np.sqrt((n - 1) / n * ((pulls / others) ** 2).sum(axis=-1)) * unit
    size = 1 / (shares**2).sum(axis=-1)
    df, estimate = np.maximum(size - 1, 1), heaviest[:, 0] + mean * unit
    plain, skewed = (error * skewed_reach(s, n, df, tails) for s in (0 * df, _skewness(pulls)))
    # The skew may be the weights' alone, so it carries no end beyond the values.
    room = np.array([estimate - values.min(axis=-1), values.max(axis=-1) - estimate])
    reach = np.where(n == 1, np.inf, np.maximum(plain, np.minimum(skewed, room)))
    ends = Ends(estimate, estimate - reach[0], estimate + reach[1], LEVERAGE)
    if not (is_share := is_binary(values) & (n > 0)).any():
        return ends
    return ends.unless(is_share, of_proportion(np.clip(estimate, 0, 1), size, tails))


def _skewness(terms: Floats) -> Floats:
    """Of the sum of independent terms like these, which add up to 0."""
    squares = terms * terms
    return np.asarray(np.nan_to_num((squares * terms).sum(axis=-1) / squares.sum(axis=-1) ** 1.5))


def skewed_reach(skewness: Floats, n: Any, df: Floats, tails: Tails) -> tuple[Floats, Floats]:
    """How many standard errors the ends lie below and above the estimate.

    Hall (1992): with a = skewness / 3, the cubic T + a T² + a² T³ / 3 + a / 2 of the t statistic
    has no skew. Its inverse is (u - 1) / a with u³ = 1 + 3a (t - a / 2), written here without the
    division. No end comes nearer than Student's, since a sample's skew may be chance.

    A small sample shows less skew than its population has, above all when it misses the long tail,
    so a is raised by n / (n - 3). The far end peaks where u³ is about -0.354, and stays there.
    """
    from scipy.special import stdtrit

    t = -stdtrit(df, tails.each)
    most = np.sqrt(t * t + 2 * 1.354 / 3) - np.abs(t)
    a = np.clip(skewness / 3 * n / np.maximum(n - 3, n / 1.5), -most, most)

    def inverse(point: Array) -> Floats:
        u = np.cbrt(1 + 3 * a * (point - a / 2))
        return np.asarray(3 * (point - a / 2) / (u * u + u + 1))

    return np.maximum(inverse(t), t), np.maximum(-inverse(-t), t)


def of_proportion(share: Floats, n: Any, tails: Tails) -> Ends:
    """Clopper and Pearson's."""
    from scipy.special import betaincinv

    ones, zeros = share * n, (1 - share) * n
    low = np.where(ones > 0, betaincinv(ones, zeros + 1, tails.each), 0)
    high = np.where(zeros > 0, betaincinv(ones + 1, zeros, 1 - tails.each), 1)
    return Ends(share, low, high, BINOMIAL)


def of_paired_proportions(differences: Floats, tails: Tails) -> Ends:
    """For values of -1, 0 and 1: Wald's, after adding one of each sign (Bonett and Price 2012)."""
    from scipy.special import ndtri

    n = differences.shape[-1] + 2
    up, down = ((np.count_nonzero(differences == sign, axis=-1) + 1) / n for sign in (1, -1))
    margin = -ndtri(tails.each) * np.sqrt((up + down - (up - down) ** 2) / n)
    low, high = np.clip([up - down - margin, up - down + margin], -1, 1)
    return Ends(differences.mean(axis=-1), low, high, TRINOMIAL)


def of_sd(table: SeriesTable, tails: Tails) -> Ends | None:
    """Bonett (2006): normal on the log scale, with the kurtosis taken about a trimmed mean.

    In large samples with long tails its upper end is too low. The variance is a mean of squares,
    so that end goes at least as far as the one for a mean.
    """
    from scipy.special import ndtri

    (values,), z = table.columns, -ndtri(tails.each)
    if table.has_strata or (n := values.shape[-1]) < max(5, z + 1):
        return None
    local, _, unit = standardized(np.sort(values, axis=-1))
    cut = min(int(n / (2 * np.sqrt(n - 4))), (n - 1) // 2)
    terms = (local - local.mean(axis=-1, keepdims=True)) ** 2
    squares, as_mean = terms.sum(axis=-1), of_mean(table._replace(columns=(terms,)), tails)
    about_trimmed = (local - local[:, cut : n - cut].mean(axis=-1, keepdims=True)) ** 2
    kurtosis, factor = n * (about_trimmed**2).sum(axis=-1) / squares**2, n / (n - z)
    margin = z * factor * np.sqrt((kurtosis - (n - 3) / n) / (n - 1))
    sd = np.sqrt(squares / (n - 1)) * unit
    low, high = sd * np.sqrt(factor * np.exp([-margin, margin]))
    high = np.fmax(high, np.sqrt(as_mean.high * n / (n - 1)) * unit)
    return Ends(sd, np.minimum(low, sd) if z > 0 else low, high, BONETT)
