"""Statistics that run in compiled code.

Each function here returns a `Statistic` for `bootjack.bootstrap` or `bootjack.jackknife`. One
that needs no arguments can also be given by name, such as ``"median"``.
"""

from bootjack._engine.statistics.catalogue import (
    coefficient_of_variation,
    cohens_d,
    correlation,
    covariance,
    geometric_mean,
    hedges_g,
    huber,
    iqr,
    kurtosis,
    mad,
    mean,
    median,
    probability_of_superiority,
    quantile,
    skewness,
    spearman,
    std,
    trimmed_mean,
    var,
    weighted_mean,
)
from bootjack._engine.statistics.catalogue import total as sum
from bootjack._engine.statistics.foreign import compiled, selection_kernels
from bootjack._engine.statistics.metrics import (
    accuracy,
    average_precision,
    f1,
    macro_f1,
    mae,
    precision,
    r2,
    recall,
    rmse,
    roc_auc,
)
from bootjack._engine.statistics.regression import linear_regression
from bootjack._engine.statistics.resolve import difference, ratio, ratio_of_means
from bootjack._engine.statistics.statistic import Measure, Statistic

__all__ = [
    "Measure",
    "Statistic",
    "accuracy",
    "average_precision",
    "coefficient_of_variation",
    "cohens_d",
    "compiled",
    "correlation",
    "covariance",
    "difference",
    "f1",
    "geometric_mean",
    "hedges_g",
    "huber",
    "iqr",
    "kurtosis",
    "linear_regression",
    "macro_f1",
    "mad",
    "mae",
    "mean",
    "median",
    "precision",
    "probability_of_superiority",
    "quantile",
    "r2",
    "ratio",
    "ratio_of_means",
    "recall",
    "rmse",
    "roc_auc",
    "selection_kernels",
    "skewness",
    "spearman",
    "std",
    "sum",
    "trimmed_mean",
    "var",
    "weighted_mean",
]
