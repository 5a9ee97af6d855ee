"""NumPy and SciPy functions that have a compiled twin with the same meaning."""

import functools
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from bootjack._engine.statistics import catalogue
from bootjack._engine.statistics.statistic import Statistic

# Each twin takes those keywords of the original that it can honour, with the original's defaults.
_Twins = dict[str, Callable[..., Statistic]]

_NUMPY: _Twins = {
    "mean": catalogue.mean,
    "average": catalogue.mean,
    "sum": catalogue.total,
    "median": catalogue.median,
    "var": lambda ddof=0: catalogue.var(ddof=ddof),
    "std": lambda ddof=0: catalogue.std(ddof=ddof),
    "quantile": catalogue.quantile,
    "percentile": lambda q, method="linear": catalogue.quantile(np.divide(q, 100), method=method),
    "min": lambda: catalogue.quantile(0),
    "max": lambda: catalogue.quantile(1),
}

SCIPY: _Twins = {
    "skew": catalogue.skewness,
    "kurtosis": catalogue.kurtosis,
    "iqr": lambda interpolation="linear": catalogue.iqr(method=interpolation),
    "trim_mean": lambda proportiontocut: catalogue.trimmed_mean(proportiontocut),
    "median_abs_deviation": lambda scale=1.0: catalogue.mad(
        scale=1 / (0.6744897501960817 if scale == "normal" else scale)
    ),
}


def compiled_twin(function: Any, *, has_nan: bool = False) -> Statistic | None:
    """The compiled form of a function of one sample, or of a `functools.partial` of it."""
    keywords: dict[str, Any] = {}
    if type(function) is functools.partial and not function.args:
        function, keywords = function.func, function.keywords
    name = getattr(function, "__name__", "")
    # If scipy.stats has not been imported, the function cannot be one of its own.
    for module, twins in ((np, _NUMPY), (sys.modules.get("scipy.stats"), SCIPY)):
        twin = twins.get(name if has_nan else name.removeprefix("nan"))
        if twin is not None and getattr(module, name, None) is function:
            try:
                return twin(**keywords)
            except (TypeError, ValueError, ZeroDivisionError):
                return None  # the function itself takes these keywords, or says why not
    return None
