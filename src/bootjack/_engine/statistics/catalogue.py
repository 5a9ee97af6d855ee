"""The built-in statistics, as csrc/statistics describes them, and checks of their options."""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike

from bootjack import _core
from bootjack._engine.data.arrays import real_array
from bootjack._engine.runtime import options
from bootjack._engine.statistics.statistic import Measure, Statistic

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
# Those that need no argument.
NAMES = tuple(n for n, d in _core.DESCRIPTIONS.items() if not any(map(math.isnan, d.defaults)))


@functools.lru_cache(256, typed=True)
def described(name: str, *parameters: float, label: str = "", detail: str = "") -> Statistic:
    """`detail` joins the label unless the parameters are the defaults."""
    found = _core.DESCRIPTIONS[name]
    is_usual = list(parameters) in ([], found.defaults)
    label = label or found.label + (f" ({detail})" if detail and not is_usual else "")
    measure = Measure(
        label,
        name,
        parameters or tuple(found.defaults),
        is_scale=found.is_scale,
        is_smooth=found.is_smooth,
        pivot_scale=found.pivot_scale.name,
    )
    return Statistic(label, (measure,), columns=tuple(found.columns.split()))


def _with_ddof(name: str, ddof: int) -> Statistic:
    return described(name, options.integer("ddof", ddof, 0), detail=f"ddof={ddof}")


def quantile_type(method: object, argument: str = "method") -> int:
    if isinstance(method, int) and not isinstance(method, bool) and 1 <= method <= 9:
        return method
    return QUANTILE_METHODS.index(options.choice(argument, method, QUANTILE_METHODS)) + 1


def mean() -> Statistic:
    """The arithmetic mean."""
    return described("mean")


def total() -> Statistic:
    """The sum."""
    return described("sum")


def var(*, ddof: int = 1) -> Statistic:
    """The variance, with divisor ``n - ddof``."""
    return _with_ddof("var", ddof)


def std(*, ddof: int = 1) -> Statistic:
    """The standard deviation, with divisor ``n - ddof``."""
    return _with_ddof("std", ddof)


def coefficient_of_variation(*, ddof: int = 1) -> Statistic:
    """The standard deviation, with divisor ``n - ddof``, over the mean."""
    return _with_ddof("coefficient_of_variation", ddof)


def geometric_mean() -> Statistic:
    """The exponential of the mean logarithm.

    A zero makes it 0. A negative value is an error, but in a batch only makes its own series NaN.
    """
    return described("geometric_mean")


def skewness(*, bias: bool = True) -> Statistic:
    """The skewness, as `scipy.stats.skew` defines it."""
    return described("skewness", options.flag("bias", bias))


def kurtosis(*, fisher: bool = True, bias: bool = True) -> Statistic:
    """The kurtosis, as `scipy.stats.kurtosis` defines it: by default, 0 for normal data."""
    return described("kurtosis", options.flag("fisher", fisher), options.flag("bias", bias))


def median() -> Statistic:
    """The median."""
    return described("median")


def quantile(q: ArrayLike, *, method: str | int = "linear") -> Statistic:
    """One quantile, or several from the same resample.

    `method` is one of the nine Hyndman-Fan definitions, by its name in `numpy.quantile` or by its
    number, which is R's ``type``.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.statistics.quantile([0.25, 0.5])([1, 2, 3, 4, 5])
    array([2., 3.])
    """
    probabilities = real_array("`q`", q).astype(np.float64)
    if probabilities.size == 0 or not ((probabilities >= 0) & (probabilities <= 1)).all():
        raise ValueError(f"`q` must hold probabilities from 0 to 1; got {q!r}")
    kind = quantile_type(method)
    measures = tuple(
        described("quantile", p, kind, label=_EXTREMES.get(p, f"{p:g} quantile")).measures[0]
        for p in probabilities.ravel().tolist()
    )
    name = "quantiles" if probabilities.ndim else measures[0].label
    return Statistic(name, measures, probabilities.shape)


def iqr(*, method: str | int = "linear") -> Statistic:
    """The interquartile range; `method` is as for `quantile`."""
    return described("iqr", quantile_type(method))


def mad(*, scale: float = 1.4826) -> Statistic:
    """The median absolute deviation times `scale`. The default estimates a normal's SD."""
    scale = options.positive("scale", scale)
    return described("mad", scale, detail=f"scale={scale:g}")


def trimmed_mean(proportion: float = 0.1) -> Statistic:
    """The mean without the ``floor(n * proportion)`` most extreme values in each tail.

    Examples
    --------
    >>> import bootjack as bj
    >>> float(bj.statistics.trimmed_mean(0.2)([1, 2, 3, 4, 100]))
    3.0
    """
    if not 0 <= options.real("proportion", proportion) < 0.5:
        raise ValueError(f"`proportion` must be at least 0 and below 0.5; got {proportion!r}")
    return described("trimmed_mean", proportion, label=f"{100 * proportion:g}% trimmed mean")


def huber(k: float = 1.5) -> Statistic:
    """The location of Huber's proposal 2, which clips at `k` jointly estimated scales.

    It is the ``mu`` of R's ``MASS::hubers``, and like it is the median when the MAD is zero.
    """
    return described("huber", options.positive("k", k))


def weighted_mean() -> Statistic:
    """The mean of the first of two paired samples, with the second as non-negative weights."""
    return described("weighted_mean")


def correlation() -> Statistic:
    """Pearson's correlation between two paired samples."""
    return described("correlation")


def covariance(*, ddof: int = 1) -> Statistic:
    """The covariance of two paired samples, with divisor ``n - ddof``."""
    return _with_ddof("covariance", ddof)


def spearman() -> Statistic:
    """Spearman's correlation between two paired samples, from the midranks of each resample."""
    return described("spearman")


def cohens_d() -> Statistic:
    """The difference of two samples' means, over their pooled SD with divisor ``n1 + n2 - 2``.

    With ``paired=True`` the formula is the same, and pairs are resampled together. That is not
    the mean of the differences over their SD.
    """
    return described("cohens_d")


def hedges_g() -> Statistic:
    """`cohens_d` times the exact factor that removes its bias for independent normal samples."""
    return described("hedges_g")


def probability_of_superiority() -> Statistic:
    """The chance that a value of the first sample exceeds one of the second, with a tie as half.

    With ``paired=True`` every value is still compared with every other, and pairs are resampled
    together.
    """
    return described("probability_of_superiority")
