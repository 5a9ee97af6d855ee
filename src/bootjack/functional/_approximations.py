"""Null distributions matched by their first two moments (Welch and Satterthwaite)."""

from typing import NamedTuple

import numpy as np

from bootjack import _core
from bootjack.functional._grouped import GroupedCurves
from bootjack.functional._statistics import Statistic
from bootjack.functional._traces import group_norms, squared_norm


class Approximation(NamedTuple):
    """The statistic is about beta χ²(df), or for the F-type test, F(df, error_df)."""

    beta: float
    df: float
    error_df: float

    def pvalue(self, statistic: Statistic) -> float:
        from scipy import special

        if statistic.test == "F":
            return float(special.fdtrc(self.df, self.error_df, statistic.value))
        return float(special.chdtrc(self.df, statistic.value / self.beta))


def approximate(statistic: Statistic, reduces_bias: bool, workers: int) -> Approximation:
    if statistic.test == "GPF":
        return _globalized(statistic, workers)
    of_variances = _pooled if statistic.equal_var else _separate
    return of_variances(statistic.curves, reduces_bias, workers)


def _unbiased(trace: float, squared: float, df: int) -> tuple[float, float]:
    """Of tr²(γ) and tr(γ⊗²), for Gaussian curves."""
    factor = df / ((df - 1) * (df + 2))
    return factor * ((df + 1) * trace**2 - 2 * squared), factor * (df * squared - trace**2)


def _pooled(curves: GroupedCurves, reduces_bias: bool, workers: int) -> Approximation:
    df = curves.n - curves.k
    trace = float(curves.integrate(curves.within).sum()) / df
    naive = squared_norm(curves.residuals, curves.weights, workers) / df**2
    of_trace, squared = trace**2, naive
    if reduces_bias:
        _require(df >= 2, f"at least {_enough(curves, 2)}")
        of_trace, squared = _unbiased(trace, naive, df)
        _require(squared > 1e-12 * naive, "residual curves that are not all orthogonal")
    kappa = of_trace / squared
    return Approximation(squared / trace, curves.contrasts * kappa, df * kappa)


def _separate(curves: GroupedCurves, reduces_bias: bool, workers: int) -> Approximation:
    """With shares p, L2 has mean Σ (1 - p) tr γ, and half-variance |Σ p γ|² + Σ (1 - 2p) |γ|²."""
    df, shares = curves.sizes - 1, curves.sizes / curves.n
    traces, squares = curves.integrate(curves.within) / df, group_norms(curves, workers) / df**2
    blended = curves.residuals * np.sqrt(curves.weights)
    blended *= curves.for_each_curve(np.sqrt(shares / df))[:, None]
    naive = _core.squared_gram_norm(blended, workers) + np.sum((1 - 2 * shares) * squares)
    own = (1 - shares) ** 2
    mean = float(np.sum((1 - shares) * traces))
    of_mean, half_variance = mean**2, naive
    if reduces_bias:
        _require(df.min() >= 2, "at least 3 curves in every group")
        of_traces, unbiased = np.transpose(list(map(_unbiased, traces, squares, df)))
        of_mean += np.sum(own * (of_traces - traces**2))
        half_variance += np.sum(own * (unbiased - squares))
        _require(
            np.sum(own * unbiased) > 1e-12 * naive, "residual curves that are not all orthogonal"
        )
        squares = unbiased
    error_df = of_mean / np.sum(own * squares / df)
    return Approximation(
        float(half_variance / mean), float(of_mean / half_variance), float(error_df)
    )


def _globalized(statistic: Statistic, workers: int) -> Approximation:
    """Zhang and Liang's, from the correlation function."""
    curves = statistic.curves
    df = curves.n - curves.k
    if df < 3:
        raise ValueError(f'GPF needs {_enough(curves, 3)}, or method="permutation"')
    weights = statistic.weights / np.where(statistic.varies, curves.within.sum(axis=0), 1)
    half_variance = squared_norm(curves.residuals, weights, workers) / curves.contrasts
    mean = df / (df - 2)
    return Approximation(half_variance / mean, mean**2 / half_variance, np.inf)


def _enough(curves: GroupedCurves, df: int) -> str:
    return f"{df + 1} pairs" if curves.is_paired else f"{df} more curves than groups"


def _require(condition: object, what: str) -> None:
    if not condition:
        raise ValueError(f"the bias-reduced method needs {what}; use the naive one, or permutation")
