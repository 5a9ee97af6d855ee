"""Statistics that run in compiled code.

Each function here returns a `Statistic` for `bootjack.bootstrap` or `bootjack.jackknife`. One
that needs no arguments can also be given by name, such as ``"median"``.
"""

from bootjack._engine.statistics.catalogue import (
    coefficient_of_variation,
    correlation,
    covariance,
    geometric_mean,
    huber,
    iqr,
    kurtosis,
    mad,
    mean,
    median,
    quantile,
    skewness,
    std,
    trimmed_mean,
    var,
    weighted_mean,
)
from bootjack._engine.statistics.catalogue import total as sum
from bootjack._engine.statistics.foreign import compiled, selection_kernels
from bootjack._engine.statistics.resolve import difference, ratio, ratio_of_means
from bootjack._engine.statistics.statistic import Measure, Statistic

__all__ = [
    "Measure",
    "Statistic",
    "coefficient_of_variation",
    "compiled",
    "correlation",
    "covariance",
    "difference",
    "geometric_mean",
    "huber",
    "iqr",
    "kurtosis",
    "mad",
    "mean",
    "median",
    "quantile",
    "ratio",
    "ratio_of_means",
    "selection_kernels",
    "skewness",
    "std",
    "sum",
    "trimmed_mean",
    "var",
    "weighted_mean",
]
