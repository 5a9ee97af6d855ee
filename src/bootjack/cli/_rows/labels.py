"""Columns of labels, and what is doubtful about them."""

import unicodedata
from typing import Any

import numpy as np

from bootjack.cli._reading.cells import Texts
from bootjack.cli._reading.dates import moment
from bootjack.cli._reading.numbers import reading
from bootjack.cli._reading.options import quote

_MOST_COMPARED = 10_000


def as_categories(texts: Texts, date_order: str | None) -> Any:
    """In order of first appearance; or of time, if they are dates in the given order."""
    import pandas as pd

    codes, seen = pd.factorize(texts.codes)
    labels = [texts.distinct[code] for code in seen.tolist()]
    column = pd.Categorical.from_codes(codes, pd.Index(labels))
    dates = [moment(label, date_order) for label in labels] if date_order else [None]
    times = [date.time for date in dates if date]
    if len(times) < len(labels):
        return column
    return column.reorder_categories([labels[i] for i in np.argsort(times, kind="stable")])


def is_typed_once(texts: Texts) -> bool:
    """Whether each label seems to stand for the blank cells below it."""
    if "" not in texts.distinct:
        return False
    is_blank = texts.codes == texts.distinct.index("")
    typed = texts.codes[~is_blank]
    if is_blank[0] or len(typed) > 2 * is_blank.sum():
        return False
    # Flags and remarks are sparse too, but they come in runs, or are all alike.
    return bool((typed[1:] != typed[:-1]).all())


def note_spellings(name: str, labels: list[str], notes: list[str]) -> None:
    spellings: dict[object, str] = {}
    for label in labels:
        number = reading(label, ".") if "." in label or len(labels) < _MOST_COMPARED else None
        plain = unicodedata.normalize("NFKC", label).casefold().rstrip(".") or label
        key = plain if number is None or abs(number) >= 2**53 else number
        if (other := spellings.setdefault(key, label)) != label:
            notes.append(
                f"{quote(other)} and {quote(label)} count as different labels in {quote(name)}."
            )
            return
