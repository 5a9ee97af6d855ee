"""Files of one value a line."""

import array
import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bootjack._engine.types import Floats
from bootjack.cli._decoding import read_text

_MISSING = {"na", "n/a", "#n/a", "nan", "null", "none", "missing", ".", "-", "?"}

# Above the first value, these are bad values and not headings: a line that starts like a number or
# a limit, a word before a decimal fraction, and a laboratory's words for "not detected".
_VALUE_LIKE = re.compile(
    r"[\W_]*\d(?!\d*[A-Z][a-z]?$).*|[<>#].*|\S+\s+[+-]?\d*[.,]\d+"
    r"|(?!Nd$)(?i:\W*(inf|infinity|n\.?d\.?|b\.?d\.?l\.?|lod|loq))"
)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z]+(/0)?!)")


def _number_pattern(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{grouping}][0-9]{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?")


# A plain space or a comma may also divide two columns, so neither groups digits unless --decimal
# has said what the file's numbers look like.
_SPACES = "'\u2019\u00a0\u202f\u2009"
_GUESSED = {".": _number_pattern(".", _SPACES), ",": _number_pattern(",", _SPACES)}
_STATED = {".": _number_pattern(".", _SPACES + ", "), ",": _number_pattern(",", _SPACES + ". ")}
_DIGITS_ONLY = {
    mark: str.maketrans(mark, ".", _SPACES + " " + other) for mark, other in (".,", ",.")
}


@dataclass(frozen=True)
class Column:
    source: str
    values: Floats  # NaN where missing
    headings: tuple[str, ...]  # the lines of text above the values
    blank_lines: int  # skipped between values; a spreadsheet writes an empty cell so
    blank_ends: tuple[int, int]  # the blank lines before the first value and after the last

    def describe(self) -> str:
        missing = int(np.isnan(self.values).sum())
        parts = [f"{len(self.values) - missing:,} values"]
        if missing:
            parts.append(f"{missing:,} missing")
        if self.blank_lines:
            parts.append(f"{self.blank_lines:,} blank")
        if self.headings:
            parts.append("under " + ", ".join(map(_quote, self.headings)))
        return f"{self.source} ({', '.join(parts)})"


def read_column(path: str, *, decimal: str | None, blank_is_missing: bool) -> Column:
    """Blank lines between values are skipped, unless they hold the place of a missing value."""
    source = "standard input" if path == "-" else path
    mark = decimal or "."
    number, digits_only = (_STATED if decimal else _GUESSED)[mark], _DIGITS_ONLY[mark]
    values = array.array("d")
    headings: list[str] = []
    blanks = skipped = leading = 0
    for line, cell in _cells(read_text(path, source)):
        if not cell:
            blanks += 1
            continue
        if number.fullmatch(cell):
            value = float(cell.translate(digits_only))
        elif cell.lower() in _MISSING and (values or cell != "Na"):  # sodium heads a column
            value = math.nan
        elif not values and not _VALUE_LIKE.fullmatch(cell):
            headings.append(cell)
            blanks = 0
            continue
        else:
            hint = "" if values else " (start a heading with # to have it skipped)"
            raise ValueError(f"{source}, line {line}: {_explain(cell, decimal)}{hint}")
        if math.isinf(value):
            raise ValueError(f"{source}, line {line}: {_quote(cell)} is too large")
        if not values:
            leading = blanks
        elif blank_is_missing:
            values.extend([math.nan] * blanks)
        else:
            skipped += blanks
        values.append(value)
        blanks = 0
    column = np.array(values, dtype=np.float64)
    if (count := np.count_nonzero(~np.isnan(column))) < 2:
        hint = f"; {_quote(headings[-1])} is not a number" if headings else ""
        raise ValueError(f"{source} needs two or more numbers, one a line, but has {count}{hint}")
    return Column(source, column, tuple(headings), skipped, (leading, blanks))


def _cells(text: str) -> Iterator[tuple[int, str]]:
    """Each line that is not a comment, without the quotes and empty columns of a spreadsheet."""
    for line, content in enumerate(io.StringIO(text, newline=None), start=1):
        cell = content.strip().strip("\ufeff\x1a").rstrip(",; \t")
        if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "\"'":
            cell = cell[1:-1].strip()
        if not cell.startswith("#") or _SPREADSHEET_ERROR.fullmatch(cell):
            yield line, cell.replace("\u2212", "-")


def _explain(cell: str, decimal: str | None) -> str:
    readings = [
        f"--decimal {mark} reads it as {cell.translate(_DIGITS_ONLY[mark])}"
        for mark in ".,"
        if mark != decimal and _STATED[mark].fullmatch(cell)
    ]
    if readings:
        return (
            f"{_quote(cell)} is not one plain number; if it is a number, {' and '.join(readings)}"
        )
    return f"{_quote(cell)} is not a number; each line must hold one number, or NA if it is missing"


def _quote(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")
