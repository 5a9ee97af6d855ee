"""Columns of class labels, which a file may spell as words or as numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bootjack._engine.statistics.statistic import Statistic
from bootjack.cli._loading import Loaded
from bootjack.cli._reading.layout import tidy
from bootjack.cli._reading.options import quote

# Fewer than among numbers: "none" and "-" are plausible classes.
_MISSING = ("", "na", "n/a", "#n/a", "nan")
_TRUTH_VALUES = {"false": 0.0, "true": 1.0}

_Label = float | str


def code_classes(
    data: Loaded,
    statistic: Statistic,
    positive: str | None,
    missing: Sequence[str],
    notes: list[str],
) -> None:
    """Replaces labels by numbers, which for two classes are 1 and 0."""
    names = data.roles["values"][: len(statistic.class_columns)]
    absent = {_label(text) for text in missing}
    labels = {name: _labels(data, name, absent) for name in names}
    known = {name: set(listed) - {None} for name, listed in labels.items()}
    found = sorted(set().union(*known.values()), key=str)
    for name in names[1:]:
        if len(found) > 2 and not known[name] & known[names[0]]:
            raise ValueError(
                f"{quote(names[0])} and {quote(name)} have no label in common, so cannot be the "
                f"truth and a prediction of it; they have {_listing(found)}"
            )
    spellings = [label.casefold() for label in found if isinstance(label, str)]
    if len(set(spellings)) < len(spellings):
        notes.append("Labels that differ only in letter case count as different classes.")
    codes: dict[Any, float] = {label: place for place, label in enumerate(found)}
    if statistic.is_binary:
        chosen = _positive(found, positive, f"the {statistic.name}", names)
        codes = {label: label == chosen for label in found}
    for name, listed in labels.items():
        numbers = np.array([codes.get(label, np.nan) for label in listed], np.float64)
        data.frame[name] = column = numbers[data.frame[name].cat.codes]
        if gaps := np.isnan(column).sum():
            notes.append(f"{data.source}: missing labels: {gaps:,} in {quote(name)}.")


def _label(text: str) -> _Label:
    """So that 1, 1.0 and TRUE are one class."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return _TRUTH_VALUES.get(text.lower(), tidy(text))


def _labels(data: Loaded, name: str, absent: set[_Label]) -> list[_Label | None]:
    """For each category of the column."""
    texts = list(data.frame[name].cat.categories)
    labels = [None if t.lower() in _MISSING or _label(t) in absent else _label(t) for t in texts]
    is_score = np.array([isinstance(label, float) and not label.is_integer() for label in labels])
    data.refuse(
        name,
        is_score[data.frame[name].cat.codes],
        "this is a score, not a class label; the truth comes first in --values, and only roc_auc "
        "and average_precision take scores after it",
    )
    return labels


def _positive(found: list[Any], given: str | None, what: str, names: list[str]) -> _Label:
    has = f"the labels in {' and '.join(map(quote, names))} are {_listing(found)}"
    if len(found) > 2:
        raise ValueError(f"{what} needs two classes, but {has}; --missing leaves a label out")
    if given is None and not (set(found) <= {0, 1} or set(found) <= {-1, 1}):
        raise ValueError(f"name the positive class with --positive; {has}")
    if given is not None and _label(given) not in found:
        raise ValueError(f"--positive is {quote(given)}, but {has}")
    return 1.0 if given is None else _label(given)


def _listing(labels: list[Any]) -> str:
    shown = [quote(label) if isinstance(label, str) else f"{label:.15g}" for label in labels[:8]]
    return ", ".join(shown) + " ..." * (len(labels) > 8)
