"""What SciPy's and scikit-learn's functions do when they are given stand-ins."""

import functools
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from bootjack._engine.statistics import catalogue, recognize
from bootjack._engine.tracing import reductions
from bootjack._engine.tracing.numpy_twins import NUMPY, Twins, convert, laid_out, reduction
from bootjack._engine.tracing.stand_ins import (
    Column,
    Confined,
    choose,
    elementwise,
    plain,
    shared_rows,
)
from bootjack._engine.tracing.tape import Obstacle
from bootjack._engine.types import Array

_MOST_CLASSES = 20  # each takes three columns


class _Uncomputed(Confined):
    def __init__(self, name: str) -> None:
        self._name = name

    def refuse(self, *_: Any, **__: Any) -> Any:
        raise Obstacle(f"it uses the `{self._name}` of a test, which has no compiled form")


class _TestResult(Confined):
    """`fields` are those that it unpacks into."""

    def __init__(self, fields: str, **known: Any) -> None:
        self._fields, self._known = fields.split(), known

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "confidence_interval":
            raise AttributeError(name)
        return self._known.get(name, _Uncomputed(name))

    def __iter__(self) -> Iterator[Any]:
        return (getattr(self, name) for name in self._fields)

    def __getitem__(self, key: Any) -> Any:
        return tuple(self)[key]

    def refuse(self, *_: Any, **__: Any) -> Any:
        raise Obstacle("it returns the whole result of a test; take its `.statistic`")


def _correlation_test(found: Any) -> _TestResult:
    return _TestResult("statistic pvalue", statistic=found, correlation=found)


def _pearsonr(x: Column, y: Column, *, axis: int = 0, alternative: str = "") -> _TestResult:
    return _correlation_test(laid_out(reductions.correlation(x, y), x, axis))


def _spearmanr(
    a: Column, b: Any = None, *, axis: int = 0, nan_policy: str = "", alternative: str = ""
) -> _TestResult:
    if a.tape.is_vectorized or axis != 0:
        raise Obstacle("`spearmanr` of a stack of resamples is a matrix; call it without `axis`")
    return _correlation_test(laid_out(reductions.measure("spearman", [a, b]), a, axis))


def _linregress(x: Column, y: Column, *, axis: int = 0) -> _TestResult:
    slope = reductions.covariance(x, y, 0) / reductions.covariance(x, x, 0)
    found = {
        "slope": slope,
        "intercept": reductions.mean(y) - slope * reductions.mean(x),
        "rvalue": reductions.correlation(x, y),
    }
    known = {name: laid_out(value, x, axis) for name, value in found.items()}
    return _TestResult("slope intercept rvalue pvalue stderr", **known)


def _ttest_ind(
    a: Column, b: Column, *, axis: int = 0, equal_var: bool = True, alternative: str = ""
) -> _TestResult:
    m, n = reductions.size(a), reductions.size(b)
    if equal_var:
        squares = m * reductions.covariance(a, a, 0) + n * reductions.covariance(b, b, 0)
        variance = squares / (m + n - 2) * (1 / m + 1 / n)
    else:
        variance = reductions.covariance(a, a, 1) / m + reductions.covariance(b, b, 1) / n
    found = (reductions.mean(a) - reductions.mean(b)) / variance**0.5
    return _TestResult("statistic pvalue", statistic=laid_out(found, a, axis))


def _zscore(a: Column, axis: int = 0, ddof: int = 0) -> Any:
    centre = NUMPY["mean"](a, axis, keepdims=True)
    return (a - centre) / NUMPY["std"](a, axis, ddof=ddof, keepdims=True)


def _moment(a: Column, order: int) -> Any:
    return reductions.mean((a - reductions.mean(a)) ** order)


def _built_in(name: str, *positional: str, default_axis: int | None = 0) -> Callable[..., Any]:
    def core(x: Column, **options: Any) -> Any:
        return reductions.built_in(recognize.SCIPY[name](**options), x)

    return reduction(core, *positional, default_axis=default_axis)


_by_axis = functools.partial(reduction, default_axis=0)
SCIPY: Twins = {
    "skew": _built_in("skew", "axis", "bias"),
    "kurtosis": _built_in("kurtosis", "axis", "fisher", "bias"),
    "iqr": _built_in("iqr", "axis", default_axis=None),
    "trim_mean": _built_in("trim_mean", "proportiontocut", "axis"),
    "median_abs_deviation": _built_in("median_abs_deviation", "axis"),
    "gmean": _by_axis(lambda a: reductions.built_in(catalogue.geometric_mean(), a), "axis"),
    "moment": _by_axis(_moment, "order", "axis"),
    "variation": _by_axis(
        lambda a, ddof=0: reductions.deviation(a, ddof) / reductions.mean(a), "axis"
    ),
    "sem": _by_axis(
        lambda a, ddof=1: reductions.deviation(a, ddof) / reductions.size(a) ** 0.5, "axis", "ddof"
    ),
    "zscore": _zscore,
    "pearsonr": _pearsonr,
    "spearmanr": _spearmanr,
    "linregress": _linregress,
    "ttest_ind": _ttest_ind,
}


def _classes(*columns: Column) -> Array:
    """Those of all series together. Labels that scikit-learn would refuse are an obstacle."""
    tape, rows, seen = columns[0].tape, shared_rows(list(columns)), []
    selector = tape.selector(rows)
    is_used = np.logical_not(tape.omitted.get(rows.sample, False)) & (
        selector is None or selector.values
    )
    for column in columns:
        values = column.fixed.values
        if values.dtype.kind == "f":
            reductions.require(column, ~np.isnan(values), "a label is NaN")
        seen.append(np.unique(values[is_used & (values == values)]))
    if len({found.dtype.kind in "biuf" for found in seen}) > 1:
        raise Obstacle("its labels mix numbers and text")
    classes = np.unique(np.concatenate(seen))
    if classes.dtype.kind == "f" and not (np.isfinite(classes) & (classes % 1 == 0)).all():
        raise Obstacle("its labels are not whole numbers")
    return classes


def _positives(classes: Array, pos_label: Any, *columns: Column) -> list[Column]:
    if (tape := columns[0].tape).is_partial:
        tape.negatives.append(set(classes.tolist()) - {pos_label})
    elif len(classes) != 2 or pos_label not in classes.tolist():
        raise Obstacle("its labels are not two classes, one of them the positive one")
    return [column == pos_label for column in columns]


def _codes(classes: Array, column: Column) -> Column:
    name = f"code {len(column.tape.nodes)}"
    codes = elementwise(column.tape, name, classes.searchsorted, column.fixed)
    return Column(column.tape, column.rows, codes)


def _accuracy(y_true: Column, y_pred: Column) -> Any:
    _classes(y_true, y_pred)
    return reductions.mean(y_true == y_pred)


def _over_classes(
    kernel: str, average: str, classes: Array, y_true: Column, y_pred: Column, instead: float = 0
) -> Any:
    """The mean of each class's score, over the classes that the resample holds."""
    if y_true.tape.is_partial and average != "listed":
        raise Obstacle("it averages over the classes that it finds; list them as `labels`")
    if len(classes) > _MOST_CLASSES:
        raise Obstacle(f"it averages over more than {_MOST_CLASSES} classes")
    scores, weights = 0.0, 0.0
    for label in classes.tolist():
        is_true, is_predicted = y_true == label, y_pred == label
        true, predicted, hits = map(
            reductions.total, (is_true, is_predicted, is_true & is_predicted)
        )
        cases = {"precision": predicted, "recall": true, "f1": (true + predicted) / 2}[kernel]
        weight = {"macro": true + predicted > 0, "balanced": true > 0, "weighted": true}.get(
            average, 1
        )
        scores += choose(cases > 0, hits / cases, instead) * weight
        weights += weight
    return scores / weights


def _of_confusion(kernel: str) -> Callable[..., Any]:
    def twin(
        y_true: Column,
        y_pred: Column,
        *,
        labels: Any = None,
        pos_label: Any = 1,
        average: str = "binary",
        zero_division: Any = "warn",
    ) -> Any:
        instead = 0 if zero_division == "warn" else zero_division
        if instead not in (0, 1) and not math.isnan(instead):
            raise ValueError
        classes = _classes(y_true, y_pred)
        if labels is not None:
            if average != "macro" or math.isnan(instead):
                raise TypeError
            return _over_classes(kernel, "listed", np.array(plain(labels)), y_true, y_pred, instead)
        if average == "micro":
            return _accuracy(y_true, y_pred)
        if (kernel, average) == ("f1", "macro"):
            return reductions.measure("macro_f1", [_codes(classes, c) for c in (y_true, y_pred)])
        if average in ("macro", "weighted") and instead in (0, 1):
            return _over_classes(kernel, average, classes, y_true, y_pred, instead)
        if average != "binary":
            raise TypeError
        return reductions.measure(kernel, _positives(classes, pos_label, y_true, y_pred), instead)

    return twin


def _roc_auc(y_true: Column, y_score: Column) -> Any:
    if y_true.tape.is_partial:
        raise Obstacle("the AUC is of ranks")
    classes = _classes(y_true)
    (truth,) = _positives(classes, classes.tolist()[-1], y_true)
    return reductions.measure("roc_auc", [truth, y_score])


def _average_precision(y_true: Column, y_score: Column, *, pos_label: Any = 1) -> Any:
    (truth,) = _positives(_classes(y_true), pos_label, y_true)
    return reductions.measure("average_precision", [truth, y_score])


def _error(loss: Callable[[Any], Any]) -> Callable[..., Any]:
    def twin(y_true: Column, y_pred: Column, *, sample_weight: Any = None) -> Any:
        errors = convert(y_true, float) - convert(y_pred, float)
        return NUMPY["average"](loss(errors), weights=sample_weight)

    return twin


def _metric(core: Callable[..., Any]) -> Callable[..., Any]:
    def twin(*arguments: Any, **options: Any) -> Any:
        found = core(*arguments, **options)
        if found.tape.is_vectorized:
            raise Obstacle("it takes `axis`, but calls a metric that does not")
        return found.like(layout="reduced")

    return twin


_squared_error = _error(lambda errors: errors**2)
_METRICS: Twins = {
    "roc_auc_score": _roc_auc,
    "average_precision_score": _average_precision,
    "accuracy_score": _accuracy,
    "balanced_accuracy_score": lambda y_true, y_pred: _over_classes(
        "recall", "balanced", _classes(y_true, y_pred), y_true, y_pred
    ),
    "precision_score": _of_confusion("precision"),
    "recall_score": _of_confusion("recall"),
    "f1_score": _of_confusion("f1"),
    "mean_absolute_error": _error(abs),
    "mean_squared_error": _squared_error,
    "root_mean_squared_error": lambda *pair, **options: _squared_error(*pair, **options) ** 0.5,
    "median_absolute_error": lambda y_true, y_pred: NUMPY["median"](
        abs(convert(y_true, float) - y_pred)
    ),
    "r2_score": lambda y_true, y_pred: reductions.measure("r2", [y_true, y_pred]),
}
SKLEARN: Twins = {name: _metric(core) for name, core in _METRICS.items()}
