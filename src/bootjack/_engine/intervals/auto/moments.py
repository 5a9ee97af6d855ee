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
_MOST_FOR_BETA, _MOST_FOR_GAMMA = 10**6, 5000


def is_binary(values: Floats) -> Array:
    return np.asarray(((values == 0) | (values == 1)).all(axis=-1))


def of_mean(table: SeriesTable, tails: Tails) -> Ends:
    (values,), sizes = table.columns, table.sizes
    n, is_varied = table.size, sizes > 1
    local, middle, unit = standardized(values)
    mean, deviations = table.mean(local), table.deviations(local)
    # Each stratum's part in the variance of the total. Those of one value get the average.
    parts = table.sums(deviations**2) * sizes / np.maximum(sizes - 1, 1)
    variance = parts.sum(axis=-1)
    error = np.sqrt(variance * n / (sizes * is_varied).sum(axis=-1)) / n
    # Welch and Satterthwaite's degrees of freedom.
    df = np.nan_to_num(variance**2 / (parts**2 / np.maximum(sizes - 1, 1)).sum(axis=-1), nan=1)
    is_pooled = n < _FEWEST_FOR_SKEW * sizes.shape[-1]
    skewness = _skewness(table, local - mean[:, None] if is_pooled else deviations)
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
    shares /= table.total(shares)[:, None]
    heaviest = np.take_along_axis(values, shares.argmax(axis=-1)[:, None], -1)
    values = np.where(shares > 0, values, heaviest)
    local, _, unit = standardized(values)
    local -= np.take_along_axis(local, shares.argmax(axis=-1)[:, None], -1)
    mean, n = table.total(shares * local), table.total(shares != 0)
    # 1 - h would cancel for a weight that is nearly all.
    others = np.where(shares > 0.5, table.total(shares * (shares <= 0.5))[:, None], 1 - shares)
    pulls = shares * (local - mean[:, None])
    error = np.sqrt((n - 1) / n * table.total((pulls / others) ** 2)) * unit
    size = 1 / table.total(shares**2)
    df, estimate = np.maximum(size - 1, 1), heaviest[:, 0] + mean * unit
    plain, skewed = (
        error * skewed_reach(s, n, df, tails) for s in (0 * df, _skewness(table, pulls))
    )
    # The skew may be the weights' alone, so it carries no end beyond the values.
    room = np.array([estimate - values.min(axis=-1), values.max(axis=-1) - estimate])
    reach = np.where(n == 1, np.inf, np.maximum(plain, np.minimum(skewed, room)))
    ends = Ends(estimate, estimate - reach[0], estimate + reach[1], LEVERAGE)
    if not (is_share := is_binary(values) & (n > 0)).any():
        return ends
    return ends.unless(is_share, of_proportion(np.clip(estimate, 0, 1), size, tails))


def _skewness(table: SeriesTable, terms: Floats) -> Floats:
    """Of the sum of independent terms like these, which add up to 0."""
    squares = terms * terms
    return np.asarray(np.nan_to_num(table.total(squares * terms) / table.total(squares) ** 1.5))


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
    ones, zeros = share * n, (1 - share) * n
    low = np.where(ones > 0, _beta_quantile(ones, zeros + 1, tails.each), 0)
    high = np.where(zeros > 0, _beta_quantile(ones + 1, zeros, 1 - tails.each), 1)
    return Ends(share, low, high, BINOMIAL)


def _beta_quantile(a: Any, b: Any, chance: float) -> Floats:
    """SciPy's can be far out for huge shapes. There, two limits are good to 0.001 of an SD."""
    from scipy.special import betaincinv, gammaincinv, ndtri

    a, b = np.broadcast_arrays(a, b)
    is_huge = a + b > _MOST_FOR_BETA
    if not is_huge.any():
        return np.asarray(betaincinv(a, b, chance))
    n, z, less = a + b, ndtri(chance), np.minimum(a, b)
    # Cornish and Fisher's expansion; or beside a small shape, -log(1 - x) is nearly gamma.
    normal = a / n + z * np.sqrt(a * b / n**3) + (z * z - 1) * (b - a) / (3 * n * n)
    logs = gammaincinv(less, np.where(a < b, chance, 1 - chance)) / (n - (less + 1) / 2)
    gamma = np.where(a < b, -np.expm1(-logs), np.exp(-logs))
    exact = betaincinv(np.where(is_huge, 1, a), np.where(is_huge, 1, b), chance)
    return np.where(is_huge, np.where(less < _MOST_FOR_GAMMA, gamma, normal), exact)


def of_paired_proportions(table: SeriesTable, differences: Floats, tails: Tails) -> Ends:
    """For values of -1, 0 and 1: Wald's, after adding one of each sign (Bonett and Price 2012)."""
    from scipy.special import ndtri

    n = table.size + 2
    up, down = ((table.total(differences == sign) + 1) / n for sign in (1, -1))
    margin = -ndtri(tails.each) * np.sqrt((up + down - (up - down) ** 2) / n)
    low, high = np.clip([up - down - margin, up - down + margin], -1, 1)
    return Ends(table.mean(differences), low, high, TRINOMIAL)


def of_sd(table: SeriesTable, tails: Tails) -> Ends | None:
    """Bonett (2006): normal on the log scale, with the kurtosis taken about a trimmed mean.

    In large samples with long tails its upper end is too low. The variance is a mean of squares,
    so that end goes at least as far as the one for a mean.
    """
    from scipy.special import ndtri

    (values,), z = table.columns, -ndtri(tails.each)
    if table.has_strata or (n := table.size) < max(5, z + 1):
        return None
    local, _, unit = standardized(values)
    cut = min(int(n / (2 * np.sqrt(n - 4))), (n - 1) // 2)
    terms = (local - table.mean(local)[:, None]) ** 2
    squares, as_mean = table.total(terms), of_mean(table._replace(columns=(terms,)), tails)
    about_trimmed = (local - _trimmed_mean(table, local, cut)[:, None]) ** 2
    kurtosis, factor = n * table.total(about_trimmed**2) / squares**2, n / (n - z)
    margin = z * factor * np.sqrt((kurtosis - (n - 3) / n) / (n - 1))
    sd = np.sqrt(squares / (n - 1)) * unit
    low, high = sd * np.sqrt(factor * np.exp([-margin, margin]))
    high = np.fmax(high, np.sqrt(as_mean.high * n / (n - 1)) * unit)
    return Ends(sd, np.minimum(low, sd) if z > 0 else low, high, BONETT)


def _trimmed_mean(table: SeriesTable, values: Floats, cut: int) -> Floats:
    (ordered, copies), end = table.sorted(values), table.size - cut
    if copies is None:
        return np.asarray(ordered[:, cut:end].mean(axis=-1))
    inside = np.diff(np.clip(np.cumsum(copies, axis=-1), cut, end), prepend=cut)
    return np.asarray((ordered * inside).sum(axis=-1) / (end - cut))
