"""The order of labels that are numbers or dates, though they are text."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

_BLANK = ("", "na", "n/a", "#n/a", "nan", "null", "none", "missing", ".", "-", "?")
_DAYS = [
    mark.join(parts)
    for mark in "-/."
    for year in ("%Y", "%y")
    for parts in (("%d", "%m", year), ("%m", "%d", year), ("%d", "%b", year))
] + ["%Y/%m/%d", "%Y.%m.%d", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y"]
_TIMES = (" %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p")
_FORMATS = (
    *("ISO8601", "%b", "%B", "%b %Y", "%B %Y", "%b-%y", "%b-%Y", "%m/%Y", "%Y/%m", "%H:%M"),
    *(day + time for time in ("", *_TIMES) for day in _DAYS),
)


def natural_order(labels: Sequence[object]) -> list[int] | None:
    """The labels' places by rising number or date, blanks last. None if they have no such order.

    Dates that would come in another order with day and month swapped have none.
    """
    texts = [str(label).strip() for label in labels]
    known = [i for i, text in enumerate(texts) if text.lower() not in _BLANK]
    present = [texts[i] for i in known]
    if not present:
        return None
    orders = {tuple(np.argsort(keys, kind="stable").tolist()) for keys in _readings(present)}
    if len(orders) != 1:
        return None
    return [known[i] for i in orders.pop()] + sorted({*range(len(texts))} - {*known})


def _readings(texts: list[str]) -> list[Any]:
    import pandas as pd

    # A comma is decimal, unless some label shows that it parts thousands.
    is_decimal = not any("." in text or text.count(",") > 1 for text in texts)
    try:
        numbers = [
            float(text.replace("−", "-").replace(",", "." * is_decimal).removesuffix("%"))
            for text in texts
        ]
        if not any(map(math.isnan, numbers)):
            return [numbers]
    except ValueError:
        pass
    found = []
    for form in _FORMATS:
        try:
            pd.to_datetime(texts[:1], format=form, utc=True)  # to fail early
            found.append(pd.to_datetime(texts, format=form, utc=True).tz_localize(None).to_numpy())
        except (ValueError, OverflowError):
            continue
    return found
