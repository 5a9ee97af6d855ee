"""Columns of class labels: checks of them, and their coding for the kernels."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bootjack._engine.data.arrays import first_place
from bootjack._engine.data.samples import Data
from bootjack._engine.data.values import read_values
from bootjack._engine.types import Array

_MOST_LISTED = 5


def require_whole(name: str, data: Data, columns: Sequence[int]) -> None:
    """Scores must not pass for labels."""
    for i in columns:
        values = data.columns[i]
        if values.dtype.kind == "f" and (is_split := np.floor(values) < values).any():
            raise ValueError(
                f"the {name} needs class labels in {data.names[i]}, which has "
                f"{values[is_split][0]:g} at {first_place(is_split)}; the true labels come first, "
                "and scores must be turned into predicted labels, such as `score > 0.5`, unless "
                "the statistic is roc_auc or average_precision"
            )


def require_two(name: str, data: Data, columns: Sequence[int], positive: Any = None) -> None:
    """Of numeric labels."""
    found = {label for i in columns for label in _some_labels(data.columns[i])}
    if not _are_two(found, positive):
        require_whole(name, data, columns)
        raise _not_two(name, [data.names[i] for i in columns], found, positive)


def coded(name: str, data: Data, columns: Sequence[int], *, is_binary: bool, positive: Any) -> Data:
    """With numbers for labels, and 1 and 0 for two classes. The data must be paired."""
    arrays, names = data.columns, [data.names[i] for i in columns]
    is_text = [arrays[i].dtype.kind in "USTO" for i in columns]
    if any(is_text):
        if not all(is_text):
            raise TypeError(
                f"the {name} needs labels of one kind, but {names[is_text.index(True)]} holds text "
                f"and {names[is_text.index(False)]} does not"
            )
        found = _replace_text(arrays, columns)
        if is_binary and not _are_two(set(found), positive):
            raise _not_two(name, names, set(found), positive)
        positive = (found.index(positive) if positive in found else -1) if is_binary else None
    elif positive is None:
        return data
    else:
        data.require_fit()
        require_two(name, data, columns, positive)
    for i in columns if positive is not None else ():
        arrays[i] = np.where(np.isnan(arrays[i]), np.nan, arrays[i] == positive)
    read = zip(data.names, arrays, strict=True) if data.unfit else ()
    reasons = (read_values(*named, "propagate", any_kind=True).unfit for named in read)
    sample = replace(data.samples[0], columns=tuple(arrays))
    return replace(data, samples=(sample,), unfit=next(filter(None, reasons), None))


def _replace_text(arrays: list[Array], columns: Sequence[int]) -> list[Any]:
    """By places among the labels, which are sorted so that a series is alike in any batch."""
    given = {}
    for i in columns:
        missing = read_values("labels", arrays[i], "propagate", any_kind=True).missing
        is_given = np.ones(arrays[i].shape, bool) if missing is None else ~missing
        given[i] = is_given, arrays[i][is_given].tolist()
    found = sorted(set().union(*(labels for _, labels in given.values())), key=str)
    places = {label: place for place, label in enumerate(found)}
    for i, (is_given, labels) in given.items():
        arrays[i] = np.full(is_given.shape, np.nan)
        arrays[i][is_given] = np.fromiter(map(places.get, labels), float, len(labels))
    return found


def _some_labels(values: Array) -> list[Any]:
    """A few of the distinct ones, found without sorting."""
    found: list[Any] = []
    is_left = ~np.isnan(values)
    while len(found) <= _MOST_LISTED and is_left.any():
        found.append(values.item(int(is_left.argmax())))
        is_left &= values != found[-1]
    return found


def _are_two(found: set[Any], positive: Any) -> bool:
    """Without `positive`, the labels must be those among which 1 is positive beyond doubt."""
    if positive is None:
        return found <= {0, 1} or found <= {-1, 1}
    return len(found - {positive}) < 2


def _not_two(name: str, columns: Sequence[str], found: set[Any], positive: Any) -> ValueError:
    listed = ", ".join(sorted(map(_shown, found))[:_MOST_LISTED])
    has = f"the labels in {' and '.join(columns)} are {listed}"
    if len(found) > 2:
        return ValueError(
            f"the {name} needs two classes, but {has}{', ...' * (len(found) > _MOST_LISTED)}; "
            "compare them with one class, as in `labels == 2`, or use accuracy or macro_f1"
        )
    if positive is not None:
        return ValueError(f"`positive` is {_shown(positive)}, but {has}")
    return ValueError(
        f"the {name} needs to know the positive class, as {has}; give `positive` to its function "
        "in `bootjack.statistics`, or use 0 and 1"
    )


def _shown(label: Any) -> str:
    return f"{label:.15g}" if isinstance(label, float) else repr(label)
