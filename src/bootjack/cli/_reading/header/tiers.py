"""Headers of several rows, in which one name may stand over several columns."""

import itertools
import re
from collections.abc import Callable

from bootjack.cli._reading.dates import is_date
from bootjack.cli._reading.numbers import is_missing, is_number, is_value, is_value_like
from bootjack.cli._reading.options import ReadOptions, Row

_YEAR = re.compile(r"(18|19|20|21)\d\d")


def heading_rows(
    found: Row | None,
    rows: list[Row],
    start: int,
    numeric: list[int],
    options: ReadOptions,
    holds_units: Callable[[list[str], list[int]], bool],
) -> list[Row]:
    """The rows that name the columns. `found` is the likeliest, and `start` the first of values."""
    both = pair(rows, start, numeric) if options.header != 0 else []
    if both and (found not in (None, *both) or (options.header and found != both[0])):
        both = []
    if both and found == both[0] and holds_units(both[1][1], numeric):
        both = []
    heading = both or ([found] if found else [])
    if not heading:
        if options.header_rows:
            raise ValueError("--header-rows needs --header, for the first of those rows")
        return []
    below = [row for row in rows if row[0] > heading[0][0]]
    if options.header_rows:
        return [heading[0], *below[: options.header_rows - 1]]
    # Under such a header, pandas gives the names of the index a row of their own.
    if both and len(below) > 2 and not both[0][1][0] and not both[1][1][0]:
        third = below[1][1]
        if third[0] and not any(a and b for a, b in zip(third, both[1][1], strict=False)):
            return [*both, below[1]] if not is_value(third[0]) else both
    return heading


def pair(rows: list[Row], start: int, numeric: list[int]) -> list[Row]:
    """The last two rows before the values that make one header, if any do."""
    for place in range(min(start, len(rows) - 2), max(start - 3, 0), -1):
        upper, lower, *later = (cells for _, cells in rows[place - 1 : place + 20])
        if _are_tiers(upper, lower, later, set(numeric)):
            return rows[place - 1 : place + 1]
    return []


def names_of(
    heading: list[Row], found: Row | None, width: int
) -> tuple[list[str], list[tuple[str, ...]]]:
    """The names, and for several rows their parts."""
    if len(heading) < 2:
        return list(heading[0][1]) if heading else [], []
    width = max(width, *(len(cells) for _, cells in heading))
    rows = [cells + [""] * (width - len(cells)) for _, cells in heading]
    for upper, lower in reversed(list(itertools.pairwise(rows))):
        for i in range(1, width):
            upper[i] = upper[i] or (upper[i - 1] if lower[i] else "")
    parts = list(zip(*rows, strict=True))
    own = [name for name in rows[1] if name]
    if found != heading[0] and len(set(own)) == len(own):
        return [next(filter(None, (*tiers[1:], tiers[0])), "") for tiers in parts], parts
    return [" ".join(dict.fromkeys(filter(None, tiers))) for tiers in parts], parts


def _are_tiers(
    upper: list[str], lower: list[str], later: list[list[str]], numeric: set[int]
) -> bool:
    following = later[0]
    width = max(len(lower), len(following))
    if not any(upper[1:]) or any(upper[width:]) or is_number(upper[0]):
        return False
    upper, lower, following = ((row + [""] * width)[:width] for row in (upper, lower, following))
    spans: list[list[int]] = []
    for i, name in enumerate(upper):
        if i not in numeric or not lower[i]:
            continue
        if spans and spans[-1][-1] == i - 1 and name in ("", upper[spans[-1][0]]):
            spans[-1].append(i)
        elif name:
            spans.append([i])
    under = [tuple(lower[i] for i in columns) for columns in spans]
    texts = [text for own in under for text in own]
    if not texts or any(len(set(own)) < len(own) for own in under) or all(map(is_missing, texts)):
        return False
    is_spanning = max(map(len, spans)) > 1
    if not any(is_value_like(text) or is_value(text) for text in texts):
        return is_spanning
    # The lower row is of numbers, so it must differ from a row of data in some other way.
    inside = set(itertools.chain(*spans))
    outside = [i for i in range(len(lower)) if i not in inside and following[i]]
    lacks_labels = bool(outside) and not any(lower[i] for i in outside)
    is_only_gap = lacks_labels and all(any(cells[outside[0] : outside[0] + 1]) for cells in later)
    has_times = all(_is_time(lower[i]) and not _is_like_time(following[i]) for i in inside)
    if not is_spanning:
        return lacks_labels and has_times
    if any(lower[i] and (upper[i] not in ("", lower[i]) or is_value(lower[i])) for i in outside):
        return False
    return (
        (is_only_gap and outside[0] < min(inside))
        or has_times
        or (len(under) > 1 and len(set(under)) == 1)
    )


def _is_time(cell: str) -> bool:
    return bool(_YEAR.fullmatch(cell)) or is_date(cell)


def _is_like_time(cell: str) -> bool:
    return is_date(cell) or (cell.isdecimal() and len(cell) < 5 and 900 < int(cell) < 4400)
