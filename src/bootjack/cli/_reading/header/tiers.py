"""Headers of several rows, in which one name may stand over several columns."""

import itertools
import re
from collections.abc import Callable

from bootjack.cli._reading.dates import is_date
from bootjack.cli._reading.numbers import is_missing, is_number, is_value, is_value_like
from bootjack.cli._reading.options import ReadOptions, Row

_YEAR = re.compile(r"(18|19|20|21)\d\d")
_MOST_LEVELS = 5


def heading_rows(
    found: Row | None,
    rows: list[Row],
    start: int,
    numeric: list[int],
    options: ReadOptions,
    holds_units: Callable[[list[str], list[int]], bool],
) -> list[Row]:
    """The rows that name the columns. `found` is the likeliest, and `start` the first of values."""
    is_free = options.header in (None, rows[0][0]) if rows else False
    if is_free and not options.header_rows and (levels := of_pandas(rows)):
        return levels
    both = pair(rows, start, numeric) if options.header != 0 else []
    while both and (place := rows.index(both[0])) and _is_above(rows[place - 1], both[0], numeric):
        both.insert(0, rows[place - 1])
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
    return [heading[0], *below[: options.header_rows - 1]] if options.header_rows else heading


def of_pandas(rows: list[Row]) -> list[Row]:
    """Under several levels of names, pandas gives the names of the index a row of their own."""
    for end in range(2, min(len(rows) - 1, _MOST_LEVELS + 1)):
        index = list(itertools.takewhile(bool, rows[end][1]))
        if index and not any(rows[end][1][len(index) :]) and any(rows[end - 1][1][len(index) :]):
            break
    else:
        return []
    width, later = len(index), [cells for _, cells in rows[end + 1 : end + 50]]
    corners = [sum(map(bool, cells[:width])) for _, cells in rows[:end]]  # the levels' own names
    levels = [cells[width:] for _, cells in rows[:end]]
    top, first = [name for name in levels[0] if name], later[0]
    # A row of data without values looks the same, and so does the title of a section.
    if (
        max(corners) > 1
        or not all(any(own[:1]) for own in levels)
        or not all(levels[-1])
        or any(is_value(name) or is_date(name) for name in index)
        or not all(map(is_value, first[width:]))
        or any(cells[0] and not any(cells[width:]) for cells in later)
    ):
        return []
    is_spanning = len(set(top)) < len(levels[-1])
    for (upper, own), corner in zip(itertools.pairwise(levels), corners[1:], strict=True):
        if values := [name for name in own if name and (is_value(name) or is_value_like(name))]:
            are_times = all(map(_is_time, values)) and not any(map(_is_like_time, first[width:]))
            recur = len(set(upper) - {""}) > 1 and 2 * len(set(values)) <= len(values)
            is_open = not corners[0] and (not corner or len(set(top)) < len(top))
            if not is_spanning or not (are_times or recur or is_open):
                return []
    if is_spanning or not corners[0] or (all(corners) and is_date(first[0])):
        return [(line, [""] * width + cells[width:]) for line, cells in rows[:end]] + [rows[end]]
    return []


def _is_above(row: Row, tier: Row, numeric: list[int]) -> bool:
    """Whether the row is a further tier, rather than a title."""

    def spans(cells: list[str]) -> dict[int, str]:
        pairs = enumerate(itertools.pairwise(["", *cells]))
        return {i: b for i, (a, b) in pairs if i >= numeric[0] and b and a != b}

    upper, lower = spans(row[1]), spans(tier[1])
    is_needed = len(set(lower.values())) < len(lower) or bool(row[1][0] and not tier[1][0])
    fits = min(lower, default=None) in upper and upper.keys() <= lower.keys()
    return row[0] == tier[0] - 1 and is_needed and fits and not any(map(is_value, upper.values()))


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
    is_by_lower = found is None or found[0] != heading[0][0]
    if is_by_lower and len(set(own)) == len(own) and len(set(rows[-1]) - {""}) <= len(own):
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
