"""What NumPy's functions do when they are given stand-ins.

A twin takes only the arguments that it can honour, in the original's order and with its defaults.
"""

import functools
import math
import operator
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from bootjack._engine.statistics import catalogue
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.tracing import reductions
from bootjack._engine.tracing.stand_ins import (
    BOOL,
    FLOAT,
    INTEGER,
    Column,
    Number,
    Positions,
    Several,
    StandIn,
    apply,
    choose,
    confine_array,
    elementwise,
    plain,
)
from bootjack._engine.tracing.tape import Fixed, Obstacle

Twins = dict[str, Callable[..., Any]]


def reduction(
    core: Callable[..., Any],
    *positional: str,
    default_axis: int | None = None,
    skips_nan: bool = False,
    needs_values: bool = False,
    of_results: Callable[[list[Any]], Any] | None = None,
) -> Callable[..., Any]:
    """`positional` names the original's arguments after the first, and `core` takes its options.
    With `needs_values`, the original raises on an empty selection.
    """

    def twin(x: Any, *arguments: Any, **options: Any) -> Any:
        options |= dict(zip(positional[: len(arguments)], arguments, strict=True))
        axis, is_kept = options.pop("axis", default_axis), options.pop("keepdims", False)
        if np.dtype(plain(options.pop("dtype", None))) != FLOAT or options.pop("out", None):
            raise TypeError
        if "where" in options:
            x = x.where(options.pop("where"))
        # Under any other policy, a series with NaN is left to the function itself.
        if options.pop("nan_policy", None) == "omit" or skips_nan:
            x = _without_nan(x)
        if not isinstance(x, Column):
            if of_results is None or options or is_kept:
                raise Obstacle("it takes a statistic of statistics, which has no compiled form")
            return of_results(_results(x, axis))
        found = core(x, **options)
        if needs_values and x.rows.selector is not None:
            for item in Several.of(found).items.flat:
                item.must_be_finite()
        return laid_out(found, x, axis, is_kept)

    return twin


def laid_out(found: Any, column: Column, axis: Any, is_kept: bool = False) -> Any:
    """Gives the result of a reduction its shape."""
    if column.tape.is_vectorized and axis != -1:
        raise Obstacle("it takes `axis`, but has a reduction that is not along it")
    if axis not in (None, 0, -1):
        raise ValueError("no such axis")
    if isinstance(found, Several):
        items = [laid_out(item, column, axis, is_kept) for item in found.items.flat]
        return Several(Several.of(items).items.reshape(found.shape))
    return found.like(layout="kept" if is_kept else "reduced")


def _results(given: Any, axis: Any) -> list[Any]:
    items = Several.of(given).items
    tape = next(item.tape for item in items.flat if isinstance(item, Number))
    if axis == 0 or (items.ndim == 1 and axis in (None, -1) and not tape.is_vectorized):
        return list(map(confine_array, items))
    raise Obstacle("it reduces a table of statistics")


def _without_nan(x: Any) -> Any:
    if not isinstance(x, Column):
        raise Obstacle("it looks for NaN among statistics")
    missing = apply("isnan", np.isnan, x)
    return x.where(~missing) if x.tape.is_partial or missing.fixed.values.any() else x


def _fold(ufunc: np.ufunc) -> Callable[[list[Any]], Any]:
    return functools.partial(functools.reduce, functools.partial(apply, ufunc.__name__, ufunc))


def _extreme(probability: int) -> Callable[[Column], Any]:
    statistic = catalogue.quantile(probability)
    return lambda x: reductions.order_statistic(statistic, x).like(x.dtype)


@functools.lru_cache(64)
def _quantiles(q: tuple[float, ...], shape: tuple[int, ...], method: str) -> Statistic:
    return catalogue.quantile(np.reshape(q, shape), method=method)


def _quantile(x: Column, q: Any, method: str = "linear") -> Any:
    if x.dtype not in (FLOAT, INTEGER) and method in ("inverted_cdf", "closest_observation"):
        raise Obstacle(f"its quantile keeps the type {x.dtype}")
    levels = np.asarray(plain(q))
    return reductions.order_statistic(_quantiles(tuple(levels.flat), levels.shape, method), x)


def _percentile(x: Column, q: Any, method: str = "linear") -> Any:
    return _quantile(x, np.divide(plain(q), 100), method)


def _average(x: Column, weights: Any = None) -> Any:
    if weights is None:
        return reductions.mean(x)
    weights = convert(weights, float)
    if isinstance(x.formula, Fixed) and isinstance(weights.formula, Fixed):
        return reductions.built_in(catalogue.weighted_mean(), x, weights).must_be_finite()
    return (reductions.mean(x * weights) / reductions.mean(weights)).must_be_finite()


def _count(x: Column) -> Any:
    return reductions.total(convert(x, bool))


def _dot(x: Any, y: Any) -> Any:
    if (
        not isinstance(x, Column)
        or x.dtype not in (FLOAT, INTEGER)
        or y.dtype not in (FLOAT, INTEGER)
    ):
        raise Obstacle("it takes a matrix product")
    return laid_out(reductions.total(x * y), x, None)


def _norm(x: Column, ord: Any = None) -> Any:
    x = convert(x, float)
    if ord in (None, 2):
        return reductions.total(x * x) ** 0.5
    return {1: reductions.total, math.inf: _largest}[ord](abs(x))


def _matrix(entry: Callable[[Column, Column], Any], m: Any, y: Any, rowvar: bool) -> Any:
    given = [*(m if type(m) in (list, tuple) and rowvar else [m]), *([] if y is None else [y])]
    if not all(isinstance(x, Column) and not x.tape.is_vectorized for x in given):
        raise Obstacle("it takes the covariances of a table")
    rows = [[entry(a, b).like(layout="reduced") for b in given] for a in given]
    return Several.of(rows) if len(given) > 1 else rows[0][0]


def _cov(
    m: Any, y: Any = None, *, rowvar: bool = True, bias: bool = False, ddof: int | None = None
) -> Any:
    ddof = int(not bias) if ddof is None else ddof
    return _matrix(lambda a, b: reductions.covariance(a, b, ddof), m, y, rowvar)


def convert(x: Any, dtype: Any = None, *, copy: bool | None = None) -> Any:
    """As `numpy.asarray`."""
    wanted = None if dtype is None else np.dtype(plain(dtype))
    if isinstance(x, Column):
        if wanted is None or wanted == x.dtype:
            return Column(x.tape, x.rows, x.check().formula) if copy else x
        found = elementwise(x.tape, "astype", lambda values: values.astype(wanted), x.fixed)
        return Column(x.tape, x.rows, found)
    if isinstance(x, Number):
        if wanted == INTEGER:
            return apply("trunc", np.trunc, x.like(FLOAT)).like(INTEGER)
        if wanted is None or wanted == FLOAT:
            return x.view(x.layout).like(wanted) if copy or wanted else x
        raise Obstacle(f"it converts a statistic to the type {wanted}")
    table = Several.of(x)
    if table.dtype.kind != "O":
        return Several(table.items.astype(wanted or table.dtype))
    return table if wanted is None else table * 1.0 if wanted == FLOAT else table.refuse()


def to_python(x: Any, dtype: Any = None) -> Any:
    if not isinstance(x, Number) or (x.tape.is_vectorized and x.layout != "scalar"):
        raise Obstacle("it converts an array to one number")
    found = convert(x, dtype).like(layout="scalar" if x.tape.is_vectorized else "reduced")
    return (found.must_be_finite() if dtype is INTEGER else found).as_python()


def _flat(x: Any) -> Any:
    if not isinstance(x, Column) or x.tape.is_vectorized:
        raise Obstacle("it reshapes an array")
    return x


def length(x: Any) -> Any:
    if isinstance(x, Column) and x.tape.is_vectorized:
        raise Obstacle("it takes `axis`, but asks for the size of the whole stack of resamples")
    if isinstance(x, Positions):
        return reductions.size(x.condition.where(x.condition))
    return reductions.size(x) if isinstance(x, Column) else len(x)


def _positions(x: Any) -> Positions:
    return Positions(convert(_flat(x), BOOL))


def _size(x: Column, axis: int | None = None) -> Any:
    if not isinstance(x, Column | Positions):
        x.refuse()
    return length(x) if axis is None else _shape(x)[axis]


class _LastAxis(StandIn):
    """The shape of a stack of resamples, of which only the last entry is known."""

    def __init__(self, length: Number) -> None:
        self._length = length

    def __getitem__(self, axis: Any) -> Number:
        return self._length if axis == -1 else self.refuse()


def _shape(x: Column) -> Any:
    if not isinstance(x, Column):
        x.refuse()
    return _LastAxis(reductions.size(x)) if x.tape.is_vectorized else (reductions.size(x),)


def _clip(x: Any, a_min: Any = None, a_max: Any = None, **named: Any) -> Any:
    low, high = named.pop("min", a_min), named.pop("max", a_max)
    if named or (low is None and high is None):
        raise TypeError
    x = x if low is None else apply("maximum", np.maximum, x, low)
    return x if high is None else apply("minimum", np.minimum, x, high)


def _of_each(original: Callable[..., Any]) -> Callable[..., Any]:
    """For an elementwise function that is no ufunc, with constants for its other arguments."""

    def twin(x: Any, *arguments: Any, **options: Any) -> Any:
        others, options = plain(arguments), {key: plain(value) for key, value in options.items()}
        is_scalar = all(map(np.isscalar, (*others, *options.values()))) or original is np.isin
        if not isinstance(x, Column) or not is_scalar or options.keys() & {"copy", "out"}:
            raise TypeError
        name = f"{original.__name__} {len(x.tape.nodes)}"
        found = elementwise(x.tape, name, lambda v: original(v, *others, **options), x.fixed)
        return Column(x.tape, x.rows, found)

    return twin


def _round(x: Any, decimals: int = 0) -> Any:
    if isinstance(x, Column):
        return _of_each(np.round)(x, decimals)
    if not 0 <= operator.index(decimals) < 16:
        raise ValueError
    return apply("rint", np.rint, x * 10.0**decimals) / 10.0**decimals


def _nan_to_num(x: Any, *, nan: float = 0.0) -> Any:
    if isinstance(x, Column):
        return _of_each(np.nan_to_num)(x, nan=nan)
    return choose(x != x, nan, _clip(x, -sys.float_info.max, sys.float_info.max))


def _along_axis(function: Callable[..., Any], axis: int, x: Column, *more: Any) -> Any:
    """The function gets one resample at a time, though its caller may get a stack."""
    was_vectorized, x.tape.is_vectorized = x.tape.is_vectorized, False
    found = function(x, *plain(more))
    x.tape.is_vectorized = was_vectorized
    if not isinstance(found, Number) or found.check().layout == "kept":
        raise TypeError
    return laid_out(found, x, axis)


def _unmoved(x: Column, first: int, second: int) -> Column:
    if not isinstance(x, Column) or (first, second) != (-1, -1):
        raise Obstacle("it reshapes an array")
    return x


def _expand_dims(x: Any, axis: int) -> Any:
    return x[..., None] if axis == -1 and isinstance(x, Number) else x.refuse()


def _squeeze(x: Any, axis: int | None = None) -> Any:
    if isinstance(x, Column):
        return _flat(x)
    if not isinstance(x, Number) or x.layout != "kept" or (x.tape.is_vectorized and axis != -1):
        raise Obstacle("it reshapes an array")
    return x.view("reduced")


def _join(parts: Any) -> Any:
    tables = [Several.of(part).items for part in parts]
    return Several.of(_results(Several(np.hstack(tables)), None))


def _diff(x: Any, *, axis: int = -1) -> Any:
    if isinstance(x, Column):
        return x[0]
    items = _results(x, axis)
    return Several.of(items[1:]) - Several.of(items[:-1])


_least, _largest = _extreme(0), _extreme(1)
_MEDIAN = catalogue.median()
# The core of each reduction, the names of its positional arguments, and what it does to results.
_REDUCTIONS: dict[str, tuple[Callable[..., Any], str, Any]] = {
    "sum": (reductions.total, "axis", lambda items: sum(item * 1 for item in items)),
    "mean": (reductions.mean, "axis", lambda items: sum(item * 1.0 for item in items) / len(items)),
    "var": (lambda x, ddof=0: reductions.covariance(x, x, ddof), "axis", None),
    "std": (lambda x, ddof=0: reductions.deviation(x, ddof), "axis", None),
    "min": (_least, "axis", _fold(np.minimum)),
    "max": (_largest, "axis", _fold(np.maximum)),
    "median": (lambda x: reductions.order_statistic(_MEDIAN, x), "axis", None),
    "quantile": (_quantile, "q axis", None),
    "percentile": (_percentile, "q axis", None),
}
NUMPY: Twins = {
    prefix + name: reduction(
        core,
        *positional.split(),
        skips_nan=bool(prefix),
        needs_values=not prefix and name in ("min", "max", "quantile", "percentile"),
        of_results=fold,
    )
    for name, (core, positional, fold) in _REDUCTIONS.items()
    for prefix in ("", "nan")
}
NUMPY |= {
    "amin": NUMPY["min"],
    "amax": NUMPY["max"],
    "ptp": reduction(lambda x: _largest(x) - _least(x), "axis", needs_values=True),
    "average": reduction(_average, "axis", "weights"),
    "count_nonzero": reduction(_count, "axis"),
    "any": reduction(lambda x: _count(x) > 0, "axis"),
    "all": reduction(lambda x: _count(~convert(x, BOOL)) < 1, "axis"),
    "dot": _dot,
    "inner": _dot,
    "cov": _cov,
    "corrcoef": lambda x, y=None, rowvar=True: _matrix(reductions.correlation, x, y, rowvar),
    "where": lambda x, *branches: choose(x, *branches) if branches else (_positions(x),),
    "nonzero": lambda x: (_positions(x),),
    "flatnonzero": _positions,
    "nan_to_num": _nan_to_num,
    "ones_like": lambda x: convert(convert(x, BOOL) | True, x.dtype),
    "clip": _clip,
    "asarray": convert,
    "asanyarray": convert,
    "array": lambda x, dtype=None, *, copy=True: convert(x, dtype, copy=copy),
    "copy": lambda x: convert(x, copy=True),
    "ravel": _flat,
    "reshape": lambda x, shape: _flat(x if shape in (-1, (-1,)) else None),
    "atleast_1d": lambda x: _unmoved(x, -1, -1),
    "moveaxis": _unmoved,
    "swapaxes": _unmoved,
    "apply_along_axis": _along_axis,
    "round": _round,
    "around": _round,
    "size": _size,
    "shape": _shape,
    "expand_dims": _expand_dims,
    "squeeze": _squeeze,
    "stack": lambda parts, axis=0: Several.of(parts) if axis == 0 else parts.refuse(),
    "concatenate": _join,
    "hstack": _join,
    "diff": _diff,
    # With stand-ins among their arguments, these are obstacles.
    "finfo": plain,
    "linspace": plain,
    "arange": plain,
}
NUMPY |= {name: _of_each(getattr(np, name)) for name in ("isin", "isclose")}
NUMPY |= {
    kind.__name__: functools.partial(convert, dtype=kind)
    for kind in (np.float64, np.float32, np.int64, np.int32, np.int8, np.uint8, np.bool_)
}
LINALG: Twins = {"norm": reduction(_norm, "ord", "axis")}


_METHODS = "sum mean var std min max any all dot clip round ravel reshape squeeze copy"
StandIn.methods |= {name: NUMPY[name] for name in _METHODS.split()} | {
    "astype": lambda x, dtype, *, copy=True: convert(x, dtype, copy=copy),
    "flatten": lambda x: convert(_flat(x), copy=True),
    "item": to_python,
    "tolist": lambda x: list(x) if isinstance(x, Several) and len(x.shape) == 1 else x.refuse(),
}
StandIn.attributes |= {
    "size": _size,
    "shape": _shape,
    "ndim": lambda x: len(_shape(_flat(x))),
    "T": _flat,
}
