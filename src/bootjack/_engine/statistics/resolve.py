"""From the `statistic` argument to a compiled statistic, and contrasts between two samples."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from bootjack._engine.statistics import catalogue, metrics
from bootjack._engine.statistics.foreign import compiled as wrap_compiled
from bootjack._engine.statistics.foreign import is_low_level
from bootjack._engine.statistics.functions import function_name
from bootjack._engine.statistics.recognize import compiled_twin
from bootjack._engine.statistics.regression import Regression, linear_regression
from bootjack._engine.statistics.statistic import Statistic

_Single: TypeAlias = str | Statistic | Callable[..., Any]
StatisticLike: TypeAlias = _Single | Sequence[_Single]
_PAIRS: tuple[tuple[str, ...], ...] = (("x", "y"), ("truth", "prediction"), ("truth", "score"))


def difference(statistic: StatisticLike) -> Statistic:
    """A compiled statistic of the first of two samples, less that of the second.

    A statistic of pairs takes three samples, of which the first is shared: ``(truth, a, b)`` gives
    the metric of model `a` less that of model `b`.

    Examples
    --------
    >>> import bootjack as bj
    >>> float(bj.statistics.difference("median")([4, 6, 9], [1, 2, 3]))
    4.0
    """
    return _contrast("difference", statistic)


def ratio(statistic: StatisticLike) -> Statistic:
    """A compiled statistic of the first of two samples, divided by that of the second.

    A statistic of pairs takes three samples, as for `difference`.

    Examples
    --------
    >>> import bootjack as bj
    >>> float(bj.statistics.ratio("median")([4, 6, 9], [1, 2, 3]))
    3.0
    """
    return _contrast("ratio", statistic)


def ratio_of_means() -> Statistic:
    """The mean of the first sample over that of the second. The samples may be paired."""
    return ratio("mean")


_BY_NAME: dict[str, Callable[[], Statistic]] = {
    name: functools.partial(catalogue.described, name) for name in catalogue.NAMES
} | {
    "variance": catalogue.var,
    "ratio_of_means": ratio_of_means,
    "linear_regression": linear_regression,
}
NAMES = tuple(_BY_NAME)
_MAKING_MODULES = (catalogue.__name__, metrics.__name__, linear_regression.__module__, __name__)


@functools.cache
def _named(name: str) -> Statistic:
    return _BY_NAME[name]()


def as_compiled(
    statistic: object, *, n_samples: int = 1, has_nan: bool = False
) -> Statistic | None:
    """None for a callable that has no compiled form."""
    if isinstance(statistic, Statistic):
        return statistic
    if isinstance(statistic, str):
        if statistic.lower() not in _BY_NAME:
            raise ValueError(
                f"there is no statistic named {statistic!r}; the names are "
                f"{', '.join(_BY_NAME)}, and `bootjack.statistics` has more"
            )
        return _named(statistic.lower())
    if is_low_level(statistic):
        return wrap_compiled(statistic)
    if isinstance(statistic, list | tuple):
        return _stack([require_compiled(item, has_nan) for item in statistic])
    if not callable(statistic):
        raise TypeError(f"`statistic` must be a function or a name; got {statistic!r}")
    if n_samples == 1 and (twin := compiled_twin(statistic, has_nan=has_nan)):
        return twin
    if any(statistic is maker for maker in (catalogue.quantile, difference, ratio, wrap_compiled)):
        raise TypeError(
            f"`{function_name(statistic)}` makes a statistic: call it with its argument"
        )
    if getattr(statistic, "__module__", "") in _MAKING_MODULES:
        made: Statistic = statistic()  # the brackets of `statistics.median()` were left off
        return made
    return None


def is_python_function(statistic: object) -> bool:
    """Whether it can be called on any values, though it may also have a compiled form."""
    is_ours = str(getattr(statistic, "__module__", "")).partition(".")[0] == "bootjack"
    return callable(statistic) and not (
        is_ours or isinstance(statistic, Statistic) or is_low_level(statistic)
    )


def of_classes(statistic: object) -> Statistic | None:
    """The compiled statistic that it names, if that reads class labels, which may be text."""
    if statistic is None or is_python_function(statistic):
        return None
    compiled = as_compiled(statistic)
    return compiled if compiled and compiled.class_columns else None


def require_compiled(statistic: object, has_nan: bool = False) -> Statistic:
    compiled = as_compiled(statistic, has_nan=has_nan)
    if compiled is None and (plain := as_compiled(statistic)) is not None:
        raise TypeError(
            f'for the {plain.name} of data with NaN, use its plain form and nan_policy="omit"'
        )
    if compiled is None or not compiled.is_built_in:
        raise TypeError(
            f"only built-in statistics can be combined, and {statistic!r} is not one; "
            "write a single function that computes the combination"
        )
    return compiled


def _stack(statistics: list[Statistic]) -> Statistic:
    # Magnitudes are values that may not be negative.
    columns = {s.columns for s in statistics}
    if ("magnitudes",) in columns:
        columns.discard(("values",))
    # Statistics of any two numbers go by the stricter roles of the others.
    plain = [s for s in statistics if s.columns in _PAIRS and not s.class_columns]
    if plain and columns <= set(_PAIRS):
        strict = {s.columns for s in statistics if s.class_columns}
        columns = strict or {max(columns, key=_PAIRS.index)}
    if columns == set(_PAIRS[1:]):
        raise ValueError(
            "a list of statistics cannot mix metrics of scores with metrics of predicted labels; "
            "ask for each kind on its own"
        )
    if len(columns) != 1 or len({(s.contrast, s.needs_pairs) for s in statistics}) != 1:
        raise ValueError("a list of statistics must have one or more, all taking the same samples")
    if isinstance(statistics[0], Regression):
        raise ValueError("a linear regression cannot be part of a list of statistics")
    positives = {s.positive for s in statistics} - {None}
    if len(positives) > 1:
        raise ValueError(f"a list of statistics must have one positive class; got {positives}")
    measures = tuple(measure for s in statistics for measure in s.measures)
    name = ", ".join(s.name for s in statistics)
    first = replace(statistics[0], columns=columns.pop(), positive=next(iter(positives), None))
    return replace(first, name=name, measures=measures, shape=(len(measures),))


def _contrast(kind: str, statistic: object) -> Statistic:
    # The data are not known yet, so np.nanmean and its like cannot stand for their plain twins.
    operand = require_compiled(statistic, has_nan=True)
    if not operand.can_be_contrasted:
        raise ValueError(
            f"a {kind} needs a statistic of one sample, a metric or a correlation, not the "
            f"{operand.name}"
        )
    measures = tuple(replace(m, label=f"{m.label} {kind}") for m in operand.measures)
    return replace(operand, name=f"{operand.name} {kind}", measures=measures, contrast=kind)
