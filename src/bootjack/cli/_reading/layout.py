"""Where a table starts, and what its columns are called."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from bootjack.cli._reading.delimited import Row
from bootjack.cli._reading.numbers import is_missing, is_number, is_value_like, reading
from bootjack.cli._reading.options import ReadOptions, quote

_UNIT = re.compile(
    r"[(\[].*[)\]]|[^\d\s]+/[^\d\s].*|[%°].?|pp[mbt]|[kcmµμun]?(m[23²³]?|g|l|L|s)( .*)?|ha|units?"
)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z]+(/0)?[!?])")
_INVISIBLE = str.maketrans("\u00a0\u202f", "  ", "\u200b\u200e\u200f\u2060\ufeff")
# Enough columns to tell headings from values, however wide the table.
_INSPECTED = 500


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE).strip())


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", tidy(name)).casefold().split())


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


@dataclass(frozen=True)
class Layout:
    names: list[str]  # "" where a column has none
    has_header: bool
    last_heading: int  # the line after which the data start
    titles: list[Row]  # the other rows up to that line
    numeric: list[int]

    @classmethod
    def detect(
        cls, sample: list[Row], wanted: Sequence[str], options: ReadOptions, is_spaced: bool
    ) -> Self:
        """`wanted` are names that the header should have. The sample has no blank rows."""
        header, codes = (
            options.header,
            {word.lower() for word in options.missing if not is_number(word)},
        )
        stripped = [(line, _cleaned(cells, codes, is_spaced)) for line, cells in sample]
        width = max((len(cells) for _, cells in stripped[-1:]), default=0)
        rows = [row for row in stripped if not is_comment(row[1], width)]
        numeric = _numeric_columns(rows)
        start = next((i for i, (_, c) in enumerate(rows) if _is_data(c, numeric, width)), len(rows))
        if header is not None:
            found = next((row for row in stripped if row[0] == header), None)
            if header and found is None:
                raise ValueError(f"line {header} is blank or too far down to be the header")
        else:
            likeliest = _likeliest(stripped, rows, start, numeric)
            first = None if likeliest else next(iter(rows[start:]), None)
            found = _named(stripped, wanted, width, first) or likeliest
            if not found and _may_name_times([cells for _, cells in rows[start : start + 2]]):
                found, line = rows[start], rows[start][0]
                # One name settles it, so that another that is misspelt is reported as such.
                if not any(_named([found], [name], width, None) for name in wanted):
                    raise ValueError(
                        f"line {line} may be the header; give --header {line} or --header 0"
                    )
        if found:
            last = found[0]
            below = next((row for row in rows if row[0] > last), None)
            last = below[0] if below and _holds_units(below[1], numeric) else last
        else:
            is_heading = _heading_test(numeric)
            above = [line for line, cells in rows[:start] if header is None and is_heading(cells)]
            last = max(above, default=0)
        body = [cells for line, cells in rows if line > last]
        names = list(map(tidy, found[1])) if found else [""] * max(map(span, body[:1]), default=0)
        if not found or not names[-1]:
            names += [""] * (len(body[0]) - len(names) if body else 0)
        titles = [row for row in stripped if row[0] <= last and row is not found]
        numeric = _numeric_columns([(0, cells) for cells in body]) if body else []
        return cls(names, bool(found), last, titles, [i for i in numeric if i < len(names)])

    def name(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def find(self, choice: str) -> list[int]:
        """A name, a number from 1, or a range of either, such as ``3:10``."""
        for matches in (
            [i for i, name in enumerate(self.names) if name == tidy(choice)],
            [i for i, name in enumerate(self.names) if _folded(choice) in _spellings(name)],
        ):
            if len(matches) > 1:
                numbers = " and ".join(str(i + 1) for i in matches[:5])
                raise ValueError(f"columns {numbers} are named {quote(choice)}; give a number")
            if matches:
                return matches
        if choice.isdecimal() and len(choice) < 10 and 1 <= int(choice) <= len(self.names):
            return [int(choice) - 1]
        if choice.count(":") == 1:
            ends = choice.split(":")
            # Numbers that are not both names are both places.
            are_places = all(end.isdecimal() for end in ends) and not set(ends) <= set(self.names)
            nameless = replace(self, names=[""] * len(self.names)) if are_places else self
            (first,), (last,) = map(nameless.find, ends)
            if first <= last:
                return list(range(first, last + 1))
        close = difflib.get_close_matches(choice, self.names[:_INSPECTED], 1)
        hint = f"did you mean {quote(close[0])}?" if close else self.listing()
        raise ValueError(f"there is no column {quote(choice)}; {hint}")

    def listing(self) -> str:
        if not self.has_header:
            return f"there are {len(self.names)} and no header (see --header and --delimiter)"
        return (
            "there are " + ", ".join(map(quote, self.names[:40])) + " ..." * (len(self.names) > 40)
        )


def _spellings(name: str) -> set[str]:
    """A header may be marked as a comment."""
    return {_folded(name), _folded(name.removeprefix("#")) or "#"}


def _cleaned(cells: list[str], codes: set[str], is_spaced: bool) -> list[str]:
    found = ["NA" if cell.strip().lower() in codes else cell.strip() for cell in cells]
    return [f"# {found[1]}", *found[2:]] if is_spaced and found[0] == "#" and found[1:] else found


def _numeric_columns(rows: list[Row]) -> list[int]:
    later = [cells for _, cells in rows[len(rows) // 2 :][-100:]]
    everywhere = [cells for _, cells in rows]
    numeric = []
    for column in range(max(map(len, later), default=0)):
        for part in (later, everywhere) if column < _INSPECTED else (later[-3:],):
            cells = [c[column] for c in part if column < len(c) and not is_missing(c[column])]
            if cells:
                values = sum(is_number(cell.lstrip("<> ")) for cell in cells)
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
    values = sum(is_number(cell) or (is_full and is_value_like(cell)) for cell in present)
    return values > 0 and 2 * values >= len(present)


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
    names = {_folded(name) for name in (*wanted, *ends) if not is_place(name)}
    # Numbers alone might match any row of data, so only the first of a table without other header.
    candidates = [first] * bool(first and names) if all(map(is_number, names)) else rows[:200]
    matches = [r for r in candidates if r and names <= set().union(*map(_spellings, r[1]))]
    # A comment or a title may have the names too.
    return min(matches, key=lambda r: (span(r[1]) < 2, is_comment(r[1], None)), default=None)


def _likeliest(
    everything: list[Row], rows: list[Row], start: int, numeric: list[int]
) -> Row | None:
    width = max((span(cells) for _, cells in rows[start:][:50] or rows), default=0)
    is_heading = _heading_test(numeric)
    above = [row for row in rows[:start] if is_heading(row[1])]
    if width == 1:
        return above[-1] if above else None
    filled = [sum(map(bool, cells)) for _, cells in above]
    if above and 2 * max(filled) > width:
        return above[filled.index(max(filled))]
    comments = [row for row in everything if rows and row[0] < rows[0][0]]
    return comments[-1] if comments and span(comments[-1][1]) in (width, len(rows[0][1])) else None


def _holds_units(cells: list[str], numeric: list[int]) -> bool:
    texts = [cells[i] for i in numeric if i < len(cells) and not is_missing(cells[i])]
    return any(map(_UNIT.fullmatch, texts)) and not any(map(is_value_like, texts))
