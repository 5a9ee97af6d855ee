"""The compiled statistics of one sample."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine import options
from bootjack._engine.arrays import real_array
from bootjack._engine.statistic import Measure, Statistic

# NumPy's names, in the order of Hyndman and Fan's (1996) definitions 1 to 9.
QUANTILE_METHODS = (
    "inverted_cdf",
    "averaged_inverted_cdf",
    "closest_observation",
    "interpolated_inverted_cdf",
    "hazen",
    "weibull",
    "linear",
    "median_unbiased",
    "normal_unbiased",
)
_EXTREMES = {0.0: "minimum", 1.0: "maximum"}


def _scalar(name: str, kernel: str, *parameters: float, **traits: Any) -> Statistic:
    return Statistic(name, (Measure(name, kernel, parameters, **traits),))


def _spread(name: str, kernel: str, parameter: float, *, is_smooth: bool) -> Statistic:
    scale = "root" if kernel == "var" else "positive"
    return _scalar(name, kernel, parameter, is_scale=True, is_smooth=is_smooth, pivot_scale=scale)


def quantile_type(method: object, argument: str = "method") -> int:
    if isinstance(method, int) and not isinstance(method, bool) and 1 <= method <= 9:
        return method
    return QUANTILE_METHODS.index(options.choice(argument, method, QUANTILE_METHODS)) + 1


def mean() -> Statistic:
    """The arithmetic mean."""
    return _scalar("mean", "mean")


def total() -> Statistic:
    """The sum."""
    return _scalar("sum", "sum")


def var(*, ddof: int = 1) -> Statistic:
    """The variance, with divisor ``n - ddof``."""
    ddof = options.integer("ddof", ddof, 0)
    name = "variance" if ddof == 1 else f"variance (ddof={ddof})"
    return _spread(name, "var", ddof, is_smooth=True)


def std(*, ddof: int = 1) -> Statistic:
    """The standard deviation, with divisor ``n - ddof``."""
    ddof = options.integer("ddof", ddof, 0)
    return _spread("SD" if ddof == 1 else f"SD (ddof={ddof})", "std", ddof, is_smooth=True)


def skewness(*, bias: bool = True) -> Statistic:
    """The skewness, as `scipy.stats.skew` defines it."""
    return _scalar("skewness", "skewness", options.flag("bias", bias))


def kurtosis(*, fisher: bool = True, bias: bool = True) -> Statistic:
    """The kurtosis, as `scipy.stats.kurtosis` defines it: by default, 0 for normal data."""
    return _scalar(
        "kurtosis", "kurtosis", options.flag("fisher", fisher), options.flag("bias", bias)
    )


def median() -> Statistic:
    """The median."""
    return _scalar("median", "median", is_smooth=False)


def quantile(q: ArrayLike, *, method: str | int = "linear") -> Statistic:
    """One quantile, or several from the same resample.

    `method` is one of the nine Hyndman-Fan definitions, by its name in `numpy.quantile` or by its
    number, which is R's ``type``.
    """
    probabilities = real_array("`q`", q).astype(np.float64)
    if probabilities.size == 0 or not ((probabilities >= 0) & (probabilities <= 1)).all():
        raise ValueError(f"`q` must hold probabilities from 0 to 1; got {q!r}")
    kind = quantile_type(method)
    measures = tuple(
        Measure(_EXTREMES.get(p, f"{p:g} quantile"), "quantile", (p, kind), is_smooth=False)
        for p in probabilities.ravel().tolist()
    )
    name = "quantiles" if probabilities.ndim else measures[0].label
    return Statistic(name, measures, probabilities.shape)


def iqr(*, method: str | int = "linear") -> Statistic:
    """The interquartile range; `method` is as for `quantile`."""
    return _spread("IQR", "iqr", quantile_type(method), is_smooth=False)


def mad(*, scale: float = 1.4826) -> Statistic:
    """The median absolute deviation times `scale`. The default estimates a normal's SD."""
    scale = options.positive("scale", scale)
    name = "MAD" if scale == 1.4826 else f"MAD (scale={scale:g})"
    return _spread(name, "mad", scale, is_smooth=False)


def trimmed_mean(proportion: float = 0.1) -> Statistic:
    """The mean without the ``floor(n * proportion)`` most extreme values in each tail."""
    if not 0 <= options.real("proportion", proportion) < 0.5:
        raise ValueError(f"`proportion` must be at least 0 and below 0.5; got {proportion!r}")
    return _scalar(f"{100 * proportion:g}% trimmed mean", "trimmed_mean", proportion)


def huber(k: float = 1.5) -> Statistic:
    """The location of Huber's proposal 2, which clips at `k` jointly estimated scales.

    It is the ``mu`` of R's ``MASS::hubers``, and like it is the median when the MAD is zero.
    """
    return _scalar("Huber mean", "huber", options.positive("k", k))


def weighted_mean() -> Statistic:
    """The mean of the first of two paired samples, with the second as non-negative weights."""
    measure = Measure("weighted mean", "weighted_mean")
    return Statistic(measure.label, (measure,), columns=("values", "weights"))


def correlation() -> Statistic:
    """Pearson's correlation between two paired samples."""
    measure = Measure("correlation", "correlation", pivot_scale="fisher")
    return Statistic(measure.label, (measure,), columns=("x", "y"))
