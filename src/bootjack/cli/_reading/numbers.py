"""Cells as numbers."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from bootjack._engine.types import Floats
from bootjack.cli._reading.options import ReadOptions, quote

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "missing", "\\n"}
_MISSING |= {".", "-", "--", "\u2013", "\u2014", "?"}
NONDETECTS = {"limit": 1.0, "half": 0.5, "zero": 0.0, "missing": math.nan}

_SPACES = " '\u2019\u00a0\u202f\u2009"
_PLAIN = {mark: re.compile(rf"[0-9eE+\- {mark}]*") for mark in ".,"}
_DIGITS = {mark: str.maketrans(mark, ".", _SPACES + other) for mark, other in (".,", ",.")}
# These are bad values rather than headings: what starts like a number or a limit, a word before a
# decimal fraction, a spreadsheet's errors, and a laboratory's words for "not detected".
_VALUE_LIKE = re.compile(
    r"[\W_]*\d(?!\d*[A-Z][a-z]?$).*|[<>].*|#[A-Z]+(/0)?[!?]|\S+\s+[+-]?\d*[.,]\d+"
    r"|(?!Nd$)(?i:\W*(inf|infinity|n\.?d\.?|b\.?d\.?l\.?|lod|loq))"
)


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}([{_SPACES}{other}])[0-9]{{3}}(?:\1[0-9]{{3}})*)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?")


_GRAMMAR = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def reading(cell: str, mark: str) -> float | None:
    cell = cell.replace("\u2212", "-")
    return float(cell.translate(_DIGITS[mark])) if _GRAMMAR[mark].fullmatch(cell) else None


def is_number(cell: str) -> bool:
    return any(reading(cell, mark) is not None for mark in ".,")


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING and cell != "Na"  # sodium heads a column


def is_value_like(cell: str) -> bool:
    return len(cell) < 100 and _VALUE_LIKE.fullmatch(cell) is not None


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the cells that only one mark fits; "" if they disagree."""
    fits = {tuple(mark for mark in ".," if reading(cell, mark) is not None) for cell in cells}
    marks = [fit[0] for fit in fits if len(fit) == 1]
    return None if not marks else marks[0] if len(marks) == 1 else ""


class BadCell(ValueError):
    def __init__(self, cell: str, reason: str) -> None:
        super().__init__(f"{quote(cell.strip())} {reason}")
        self.cell = cell


class NumberReader:
    """A cell with both readings needs its own column's word, `mark`, to have thousands.

    Without that, the `likely` mark, if any, is taken for decimal, and the other is refused.
    """

    def __init__(self, options: ReadOptions, mark: str | None, likely: str) -> None:
        self._mark, self._is_known, self._likely = mark or likely or ".", bool(mark), likely
        self._nondetects = options.nondetects
        self._words = {word.strip().lower() for word in options.missing}
        codes = (reading(word, "," if "," in word else ".") for word in self._words)
        self._codes = [code for code in codes if code is not None]
        self.n_nondetects = 0

    def __call__(self, cells: Sequence[str]) -> Floats:
        values = self._plain(cells)
        if values is None:
            known = {cell: self._one(cell) for cell in dict.fromkeys(cells)}
            values = np.array([known[cell] for cell in cells], np.float64)
            self.n_nondetects += sum("<" in cell for cell in cells) if self._nondetects else 0
        values[np.isin(values, self._codes)] = np.nan
        return values

    def _plain(self, cells: Sequence[str]) -> Floats | None:
        if not (self._is_known or self._likely):
            return None
        if not _PLAIN[self._mark].fullmatch("".join(cells)):
            return None
        try:
            texts = cells if self._mark == "." else [cell.replace(",", ".") for cell in cells]
            values = np.array([float(text) if text else math.nan for text in texts])
        except ValueError:
            return None
        return None if np.isinf(values).any() else values

    def _one(self, raw: str) -> float:
        cell, share = raw.strip(), 1.0
        if is_missing(cell) or cell.lower() in self._words:
            return math.nan
        if cell.startswith("<") and is_number(cell[1:].strip()):
            if self._nondetects is None:
                raise BadCell(raw, f"is a non-detect; give --nondetects {'|'.join(NONDETECTS)}")
            cell, share = cell[1:].strip(), NONDETECTS[self._nondetects]
        found = {mark: value for mark in ".," if (value := reading(cell, mark)) is not None}
        is_doubtful = len(set(found.values())) > 1 and not (self._likely and self._likely in cell)
        if not found:
            raise BadCell(
                raw,
                f"is not a number; if it stands for a missing value, give --missing={quote(cell)}",
            )
        if self._mark not in found or (is_doubtful and not self._is_known):
            ways = " and ".join(f"--decimal {m} reads it as {v:.15g}" for m, v in found.items())
            doubt = f"lacks the decimal mark {self._mark!r}" if self._is_known else "is ambiguous"
            raise BadCell(raw, f"{doubt}; {ways}")
        if math.isinf(found[self._mark]):
            raise BadCell(raw, "is too large")
        return share * found[self._mark]
