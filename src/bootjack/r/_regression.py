"""Influence values by regressing replicates on the frequencies of their resamples."""

import zlib
from typing import Any

import numpy as np

from bootjack._engine.data.strata import Strata
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.types import Array, Floats

# Rows converted to floating point at a time.
_CHUNK_ROWS = 2048
# A column is aliased if those before it explain all but this share of its variance.
_ALIASED = 1e-11
# From this size, twice as many uniform resamples as observations all but surely alias none.
_FEWEST_FOR_EXACT = 50


def exact_slopes(statistic: Statistic | None, data: Any, t: Floats) -> tuple[int, Floats] | None:
    """A mean or a sum is linear in the frequencies, so the regression's answer is known.

    It comes with a digest of the replicates for which it holds.
    """
    if statistic is None or not statistic.is_built_in or statistic.contrast != "none":
        return None
    kernels, size = [measure.kernel for measure in statistic.measures], len(data)
    if kernels not in (["mean"], ["sum"]) or not _FEWEST_FOR_EXACT <= size <= len(t) / 2:
        return None
    values = np.asarray(data, np.float64).ravel()
    return digest_of(t), (values - np.median(values)) / (size if kernels == ["mean"] else 1)


def digest_of(t: Floats) -> int:
    return zlib.crc32(np.ascontiguousarray(t).data)


def regression_influence(frequencies: Array, t: Floats, strata: Strata) -> Floats | None:
    """Davison and Hinkley (1997), section 2.7.4. None if the resamples do not determine them.

    Frequencies in a stratum have a fixed total, so one of its columns is dropped, and the slopes
    are centred afterwards.
    """
    from scipy import linalg

    count, size = frequencies.shape
    free = np.ones(size, bool)
    free[[members[0] for members in strata.members()]] = False
    if count <= free.sum():
        return None
    slopes = np.zeros(size)
    if free.any():
        column_means = frequencies.sum(axis=0) / count
        scatter = _cross_products(frequencies) - count * np.outer(column_means, column_means)
        scatter = scatter[np.ix_(free, free)]
        try:
            factor = linalg.cho_factor(scatter, check_finite=False)
        except linalg.LinAlgError:
            return None
        if (np.diag(factor[0]) ** 2 <= _ALIASED * np.diag(scatter)).any():
            return None
        # The second round fits what the normal equations lost in the first.
        residuals = centred = t - t[0]
        for _ in range(2):
            gradient = np.einsum("rn,r->n", frequencies, residuals - residuals.mean())
            slopes[free] += linalg.cho_solve(factor, gradient[free], check_finite=False)
            residuals = centred - np.einsum("rn,n->r", frequencies, slopes)
    return influence_of(slopes, strata)


def influence_of(slopes: Floats, strata: Strata) -> Floats:
    codes = strata.codes()
    return np.asarray(slopes * strata.size_of_each() - np.bincount(codes, slopes)[codes])


def _cross_products(frequencies: Array) -> Floats:
    """Sums of products of whole numbers are exact, and so the same with any BLAS."""
    size = frequencies.shape[1]
    fits_single = _CHUNK_ROWS * int(frequencies.max()) ** 2 < 2**24
    products = np.zeros((size, size))
    for start in range(0, len(frequencies), _CHUNK_ROWS):
        chunk = frequencies[start : start + _CHUNK_ROWS].astype("f4" if fits_single else "f8")
        products += chunk.T @ chunk
    return products
