"""Where a table starts, and what its columns are called."""

import re
from collections.abc import Callable, Sequence

from bootjack.cli._reading.dates import DATE_PARTS, is_date
from bootjack.cli._reading.header import row_names, tiers
from bootjack.cli._reading.layout import Layout, folded, spellings, tidy
from bootjack.cli._reading.numbers import (
    amount,
    is_missing,
    is_number,
    is_value,
    is_value_like,
    reading,
)
from bootjack.cli._reading.options import WHITESPACE, ReadOptions, Row

_UNIT = re.compile(
    r"[(\[].*[)\]]|[^\d\s]+/[^\d\s].*|[%°].?|pp[mbt]|[kcmµμun]?(m[23²³]?|g|l|L|s)( .*)?|ha|units?"
    r"|(?i:deg(rees?)?[ _]?[cfk]?|percent|[hk]Pa|mbar|m?V|volts?|NTU|PSU|days|years|unitless)"
)
_RDB_FORMAT = re.compile(r"\d*[sdn]")  # a width and a type, in the files of the USGS
_RULE = re.compile(r"[-=+:| ]*(---|===)[-=+:| ]*|```\w*")  # the last is Markdown's fence
_DASHES = re.compile(r"[-\u2013\u2014]+")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z]+(/0)?[!?])")
# Enough columns to tell headings from values, however wide the table.
_INSPECTED = 500
_MOST_ROWS_OF_UNITS = 3


def span(cells: Sequence[str]) -> int:
    """The number of cells, less the empty ones at the end."""
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1].strip()), 0)


def is_comment(cells: Sequence[str], width: int | None) -> bool:
    """Among the data, "#12" before other cells is a label."""
    first = cells[0].strip()
    if not first.startswith("#") or _SPREADSHEET_ERROR.fullmatch(first):
        return False
    is_cut_short = width is not None and len(cells) < width and " " in first
    return width in (None, 1) or span(cells) < 2 or is_cut_short or first[1:2] in ("", " ")


def is_rule(cells: Sequence[str]) -> bool:
    """A line drawn across the table. In a single column, "--" is a missing value."""
    filled = [cell for cell in cells if cell.strip()]
    return bool(filled) and all(map(_RULE.fullmatch, filled))


def detect_layout(
    sample: list[Row],
    wanted: Sequence[str],
    options: ReadOptions,
    delimiter: str | None,
    quoted: set[int],
) -> Layout:
    """`wanted` are names that the header should have. The sample has no blank rows."""
    codes = {word.lower() for word in options.missing if not is_number(word)}
    stripped = [(line, _cleaned(cells, codes, delimiter == WHITESPACE)) for line, cells in sample]
    stripped = [row for row in stripped if not is_rule(row[1])] or stripped
    width = len(stripped[-1][1])
    rows = [row for row in stripped if not is_comment(row[1], width)]
    numeric = _numeric_columns(rows)
    start = next((i for i, (_, c) in enumerate(rows) if _is_data(c, numeric, width)), len(rows))
    found = _header(stripped, rows, start, numeric, wanted, options.header)
    heading = tiers.heading_rows(found, rows, start, numeric, options, _holds_units)
    if heading:
        last = heading[-1][0]
    else:
        is_heading = _heading_test(numeric)
        above = [line for line, cells in rows[:start] if is_heading(cells)]
        last = max(above, default=0) if options.header is None else 0
    body = [row for row in rows if row[0] > last]
    for place in range(_MOST_ROWS_OF_UNITS if heading and options.header_rows is None else 0):
        if not body or not _describes_columns(body, numeric, follows_units=place > 0):
            break
        last = body.pop(0)[0]

    remarks = []
    names, levels = tiers.names_of(
        heading, found, max(map(len, (c for _, c in body[:1])), default=0)
    )
    if len(heading) > 1:
        remarks.append(f"took lines {heading[0][0]} to {heading[-1][0]} for one header.")
    index = None
    if heading and row_names.are_present(names, body, delimiter, quoted, options, remarks):
        names, levels, index = ["", *names], [("",), *levels] if levels else [], 0
    elif heading and row_names.is_index(names[0], body):
        index = 0
    if not heading:
        names = [""] * max((span(cells) for _, cells in body[:1]), default=0)
        remarks += row_names.doubts_of_header(body) if options.header is None else []
    if not heading or not names[-1]:
        names += [""] * (len(body[0][1]) - len(names) if body else 0)
    padded = sum(len(cells) == len(names) + 1 for _, cells in body)
    return Layout(
        list(map(tidy, names)),
        bool(heading),
        last,
        [row for row in stripped if row[0] <= last and row[0] not in dict(heading)],
        [i for i in _numeric_columns(body) if i < len(names)],
        [i for i in _numeric_columns(body, _is_plain) if i < len(names)],
        index,
        levels,
        2 * padded > len(body),
        remarks,
    )


def _header(
    everything: list[Row],
    rows: list[Row],
    start: int,
    numeric: list[int],
    wanted: Sequence[str],
    given: int | None,
) -> Row | None:
    width = len(everything[-1][1])
    if given is not None:
        found = next((row for row in everything if row[0] == given), None)
        if given and found is None:
            raise ValueError(f"line {given} is blank or too far down to be the header")
        return found
    if len(rows) > 1 and rows[0][1][0] in ("TOA5", "TOACI1"):  # a Campbell Scientific logger
        return rows[1]
    likeliest = _likeliest(everything, rows, start, numeric)
    if not likeliest and start and row_names.is_short_header(rows[start - 1 :]):
        likeliest = rows[start - 1]
    first = None if likeliest else next(iter(rows[start:]), None)
    found = _named(everything, wanted, width, first) or likeliest
    if found or first is None or tiers.pair(rows, start, numeric) or tiers.of_pandas(rows):
        return found
    if row_names.is_numbered_header(rows[start:]) or _names_dates(rows[start : start + 2]):
        return first
    if not _may_name_times([cells for _, cells in rows[start : start + 2]]):
        return None
    # One name settles it, so that another that is misspelt is reported as such.
    if not any(_named([first], [name], width, None) for name in wanted):
        line = first[0]
        raise ValueError(f"line {line} may be the header; give --header {line} or --header 0")
    return first


def _names_dates(rows: list[Row]) -> bool:
    if len(rows) < 2:
        return False
    pairs = list(zip(rows[0][1], rows[1][1], strict=False))[:_INSPECTED]
    return any(is_date(name) and is_number(cell) and not is_number(name) for name, cell in pairs)


def _cleaned(cells: list[str], codes: set[str], is_spaced: bool) -> list[str]:
    found = ["NA" if cell.strip().lower() in codes else cell.strip() for cell in cells]
    return [f"# {found[1]}", *found[2:]] if is_spaced and found[0] == "#" and found[1:] else found


def _is_plain(cell: str) -> bool:
    return is_number(cell.lstrip("<> "))


def _numeric_columns(rows: list[Row], test: Callable[[str], bool] = is_value) -> list[int]:
    later = [cells for _, cells in rows[len(rows) // 2 :][-100:]]
    everywhere = [cells for _, cells in rows]
    numeric = []
    for column in range(max(map(len, later), default=0)):
        for part in (later, everywhere) if column < _INSPECTED else (later[-3:],):
            cells = [c[column] for c in part if column < len(c) and not is_missing(c[column])]
            if cells:
                values = sum(map(test, cells))
                numeric += [column] * (2 * values >= len(cells))
                break
    return numeric


def _is_data(cells: list[str], numeric: list[int], width: int) -> bool:
    if span(cells) == 1 and not is_number(cells[0]) and numeric != [0]:
        return False  # a title, even one that starts with a year
    present = [
        cells[i] for i in numeric[:_INSPECTED] if i < len(cells) and not is_missing(cells[i])
    ]
    is_full = len(cells) >= width
    values = sum(is_number(cell) or (is_full and _is_measured(cell)) for cell in present)
    return values > 0 and 2 * values >= len(present)


def _is_measured(cell: str) -> bool:
    return is_value_like(cell) or amount(cell) is not None


def _heading_test(numeric: list[int]) -> Callable[[list[str]], bool]:
    """A row with only missing values in the columns of numbers is data."""

    def is_heading(cells: list[str]) -> bool:
        texts = [cells[i] for i in numeric if i < len(cells)]
        return not numeric or not all(map(is_missing, texts)) or span(cells) == 1 <= min(numeric)

    return is_heading


def _may_name_times(rows: list[list[str]]) -> bool:
    """Whether the first of two rows has years or rising numbers, unlike the second."""
    if len(rows) < 2:
        return False
    first, second = (
        [v for cell in cells if (v := reading(cell, ".")) is not None] for cells in rows
    )
    if not first or first != sorted(set(first)):
        return False
    if all(1800 < time < 2200 and time.is_integer() for time in first):
        return not all(900 < value < 4400 for value in second) or not second
    return len(first) > 3 and second != sorted(set(second))


def _named(rows: list[Row], wanted: Sequence[str], width: int, first: Row | None) -> Row | None:
    def is_place(name: str) -> bool:
        return ":" in name or (name.isdecimal() and len(name) < 10 and 1 <= int(name) <= width)

    ends = [end for name in wanted for end in name.split(":") if is_number(end)]
    parted = (name.rpartition(".") for name in wanted)
    stems = {f"{stem}.{part}": stem for stem, _, part in parted if part.casefold() in DATE_PARTS}
    names = {folded(name) for name in (*wanted, *ends) if not is_place(stems.get(name, name))}
    # Numbers alone might match any row of data, so only the first of a table without other header.
    candidates = [first] * bool(first and names) if all(map(is_number, names)) else rows[:200]
    matches = [row for row in candidates if row and _has_names(row[1], names)]
    # A comment or a title may have the names too.
    return min(matches, key=lambda r: (span(r[1]) < 2, is_comment(r[1], None)), default=None)


def _has_names(cells: list[str], names: set[str]) -> bool:
    absent = (name.rpartition(".") for name in names - set().union(*map(spellings, cells)))
    return all(
        part in DATE_PARTS and stem in set(map(folded, cells)) - {""} for stem, _, part in absent
    )


def _likeliest(
    everything: list[Row], rows: list[Row], start: int, numeric: list[int]
) -> Row | None:
    width = max((span(cells) for _, cells in rows[start:][:50] or rows), default=0)
    is_heading = _heading_test(numeric)
    above = [row for row in rows[:start] if is_heading(row[1])]
    if width == 1:
        return above[-1] if above else None
    # Of a row that is wider than the table, such as a logger's line about itself, nothing counts.
    fitting = [row for row in above if span(row[1]) == width]
    above = [row for row in above if span(row[1]) <= width] if fitting else above
    # Nor does a line such as "Site: Cove,Date: May" above one that has as many names.
    filled = [sum(map(bool, cells)) - 0.1 * (": " in f"{cells[0]} ") for _, cells in above]
    is_under_index = width == 2 and above and above[-1][1][0] == "" and span(above[-1][1]) == 2
    if above and (2 * max(filled) > width or (len(above) == 1 and is_under_index)):
        return above[filled.index(max(filled))]
    # A header may be marked as a comment, or call its first column "#", even below a title.
    for line, cells in (*rows[:1], *rows[start : start + 1]):
        last = next((row for row in reversed(everything) if row[0] < line), None)
        if last and is_comment(last[1], None):
            is_numbered = last[1][0] == "#" and span(last[1]) > width
            if is_numbered or span(last[1]) in (width, len(cells)):
                return last
    return None


def _holds_units(cells: list[str], numeric: list[int]) -> bool:
    texts = [cells[i] for i in numeric if i < len(cells) and not is_missing(cells[i])]
    return any(map(_UNIT.fullmatch, texts)) and not any(map(is_value_like, texts))


def _describes_columns(body: list[Row], numeric: list[int], follows_units: bool) -> bool:
    """Whether the first row has units, formats or a logger's notes on processing."""
    cells, later = body[0][1], [cells for _, cells in body[1:8] if _is_data(cells, numeric, 0)]
    filled = [cell for cell in cells if cell]
    if _holds_units(cells, numeric) and (not follows_units or len(filled) > 1):
        return True
    if len(cells) > 1 and all(map(_RDB_FORMAT.fullmatch, cells)):
        return any(cell[0].isdigit() for cell in cells) and bool(numeric)
    if len(filled) > 1 and all(map(_DASHES.fullmatch, filled)):
        return True
    texts = [cells[i] for i in numeric if i < len(cells) and not is_missing(cells[i])]
    if not later or any(is_value_like(text) or is_value(text) for text in texts):
        return False
    # Words over the numbers might be bad values, unless the row lacks the labels of a row of data.
    labels = {
        i: [row[i] for row in later]
        for i in range(min(map(len, (cells, *later))))
        if i not in numeric and all(row[i] for row in later)
    }
    if not texts:
        return bool(labels) and all(map(_DASHES.fullmatch, filled))
    return bool(labels) and all(
        not _DASHES.sub("", cells[i]) or (all(map(is_date, own)) and not is_value_like(cells[i]))
        for i, own in labels.items()
    )
