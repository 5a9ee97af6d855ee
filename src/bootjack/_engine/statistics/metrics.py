"""Metrics of a model's predictions. Each takes the truth and then the prediction, paired."""

import math
import numbers
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from bootjack._engine.statistics.catalogue import described
from bootjack._engine.statistics.statistic import Statistic

Label: TypeAlias = float | str | None


def _of_two_classes(statistic: Statistic, positive: object) -> Statistic:
    label = positive.item() if isinstance(positive, np.generic) else positive
    if not isinstance(label, numbers.Real | str | None) or label != label:
        raise TypeError(f"`positive` must be one class label; got {positive!r}")
    return replace(statistic, positive=label)


def _ratio_of_cases(name: str, positive: Label, zero_division: float) -> Statistic:
    if not isinstance(zero_division, numbers.Real) or not (
        zero_division in (0, 1) or math.isnan(zero_division)
    ):
        raise ValueError(f"`zero_division` must be 0, 1 or NaN; got {zero_division!r}")
    return _of_two_classes(described(name, float(zero_division)), positive)


def roc_auc(*, positive: Label = None) -> Statistic:
    """The area under the ROC curve, from the true labels and the scores.

    It is the chance that a positive case outscores a negative one, with a tie as half, and is NaN
    on a resample that lacks a class. `positive` is the label of the class that high scores point
    to. It must be given unless the labels are 0 and 1, -1 and 1, or booleans.
    """
    return _of_two_classes(described("roc_auc"), positive)


def average_precision(*, positive: Label = None) -> Statistic:
    """The mean, over the positive cases, of the precision among those that score as high.

    It is scikit-learn's ``average_precision_score``, and like it is 0 without positives.
    `positive` is as for `roc_auc`.
    """
    return _of_two_classes(described("average_precision"), positive)


def accuracy() -> Statistic:
    """The share of predicted labels that equal the true ones, for any number of classes."""
    return described("accuracy")


def precision(*, positive: Label = None, zero_division: float = 0) -> Statistic:
    """The share of predicted positives that are true.

    `positive` is the label of that class. It must be given unless the labels are 0 and 1, -1 and
    1, or booleans. `zero_division` is the value when there are no such cases: 0, 1, or NaN to
    leave that resample out.
    """
    return _ratio_of_cases("precision", positive, zero_division)


def recall(*, positive: Label = None, zero_division: float = 0) -> Statistic:
    """The share of positive cases that are predicted. The options are as for `precision`."""
    return _ratio_of_cases("recall", positive, zero_division)


def f1(*, positive: Label = None, zero_division: float = 0) -> Statistic:
    """The harmonic mean of `precision` and `recall`, with the same options."""
    return _ratio_of_cases("f1", positive, zero_division)


def macro_f1() -> Statistic:
    """The mean F1 of the classes that a resample has, among its true or predicted labels."""
    return described("macro_f1")


def mae() -> Statistic:
    """The mean absolute error of a prediction."""
    return described("mae")


def rmse() -> Statistic:
    """The root mean square error of a prediction."""
    return described("rmse")


def r2() -> Statistic:
    """One less the squared errors of a prediction over those of the truth's mean.

    As in scikit-learn, a constant truth gives 1 if it is predicted exactly, and otherwise 0.
    """
    return described("r2")
