"""Doubts that only metrics, bounded statistics and regressions raise.

`validation/model_coverage.py` measures these rules.
"""

from typing import Any

import numpy as np

from bootjack._engine.cautions import Caution
from bootjack._engine.intervals.auto.series_tables import series_tables
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.statistics.statistic import Measure
from bootjack._engine.status import Status
from bootjack._engine.types import Array, Floats, Integers, Statuses

# The errors of many classes average out, so each needs fewer cases.
_ENOUGH_IN_CLASS, _ENOUGH_IN_EACH_OF_MANY = 20, 5
_ENOUGH_PER_COEFFICIENT = 15
# In standard errors. For a share of many cases, that is about six on the far side.
_CLEAR_OF_LIMIT = 2.5
_OF_CLASSES = ("roc_auc", "average_precision", "precision", "recall", "f1", "macro_f1")

# As a share of the range.
_FAR_FROM_LIMIT = 0.2

WORDS = {
    Caution.RARE_CLASS: (
        "A class has too few cases for resamples to show how far off the metric may be, so the "
        "interval tends to be too short. More cases of that class would mend that."
    ),
    Caution.NEAR_LIMIT: (
        f"The estimate is within {_CLEAR_OF_LIMIT} standard errors of a limit of its range, so the "
        "interval tends to stop short on the other side. More data would mend that."
    ),
    Caution.MANY_PREDICTORS: (
        "There are few cases for each coefficient, so a few of them sway the fit and the level is "
        'unsure. Use fewer predictors, or method="studentized".'
    ),
}


def amend(bits: Any, subject: Subject, measure: Measure, estimate: Any, error: Any) -> Any:
    """The cautions of an interval read from replicates, given those that any statistic gets."""
    if measure.kernel == "coefficient":
        n_coefficients = len(subject.data.names) - 1 + measure.parameters[1]
        is_crowded = subject.fewest < _ENOUGH_PER_COEFFICIENT * n_coefficients
        return bits | Caution.MANY_PREDICTORS * (is_crowded & (n_coefficients > 2))
    if measure.kernel in _OF_CLASSES:
        enough = _ENOUGH_IN_EACH_OF_MANY if measure.kernel == "macro_f1" else _ENOUGH_IN_CLASS
        bits = bits | Caution.RARE_CLASS * (_rarest(subject, measure.kernel) < enough)
    is_share = measure.pivot_scale == "logit"
    if subject.contrast != "none" or not (is_share or measure.kernel == "spearman"):
        return bits
    # The limit is what skews such a statistic or keeps it from varying, and has its own remedy.
    room = np.minimum(estimate, 1 - estimate) if is_share else 1 - abs(estimate)
    bits = bits - (bits & (Caution.STRONG_SKEW | Caution.NO_VARIATION * (room == 0)))
    # In mid-range it is a large error that reaches the limit, and another caution may say why.
    is_central = room > _FAR_FROM_LIMIT * (1 if is_share else 2)
    is_news = (bits & (Caution.RARE_CLASS | Caution.FEW_VALUES)) * is_central == 0
    return bits | Caution.NEAR_LIMIT * ((room <= _CLEAR_OF_LIMIT * error) & is_news)


def lacks_class(subject: Subject, status: Statuses) -> Array | None:
    """For each result of a metric of classes, whether the data themselves lack one."""
    if not any(measure.kernel in _OF_CLASSES for measure in subject.measures):
        return None
    found = np.array(status & Status.MISSING_CLASS.bit, bool, order="C")
    for row, measure in zip(
        found.reshape(len(subject.measures), -1), subject.measures, strict=True
    ):
        if row.any():
            kernel = "roc_auc" if measure.kernel == "average_precision" else measure.kernel
            row &= _rarest(subject, kernel).ravel() == 0
    return found


def _rarest(subject: Subject, kernel: str) -> Integers:
    """For each series, the cases in the smallest class that the metric rests on."""
    if positives := subject.known_positives():
        return np.asarray(min(positives[1:]) if kernel == "precision" else positives[0])
    found = np.zeros(subject.data.n_series, np.int64)
    for series, (table,) in series_tables(subject.data):
        truth, *predictions = table.columns
        if kernel == "macro_f1":
            found[series] = _shortest_run(*table.sorted(truth))
            continue
        counts = [table.total(c == 1) for c in (predictions if kernel == "precision" else [truth])]
        if kernel == "roc_auc":
            counts.append(table.size - counts[0])
        found[series] = np.min(counts, axis=0)
    return found.reshape(subject.data.batch_shape)


def _shortest_run(rows: Floats, copies: Integers | None) -> Integers:
    starts = np.flatnonzero(np.diff(rows, prepend=np.nan) != 0)
    firsts = np.flatnonzero(starts % rows.shape[-1] == 0)
    lengths = (
        np.diff(starts, append=rows.size)
        if copies is None
        else np.add.reduceat(copies.ravel(), starts)
    )
    return np.asarray(np.minimum.reduceat(lengths, firsts))
