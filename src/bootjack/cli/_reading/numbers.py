"""Cells as numbers."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bootjack._engine.types import Array, Floats
from bootjack.cli._reading.cells import Texts
from bootjack.cli._reading.dates import is_date
from bootjack.cli._reading.options import ReadOptions, quote

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "missing", "\\n"}
_MISSING |= {".", "-", "--", "\u2013", "\u2014", "?"}
NONDETECTS = {"limit": 1.0, "half": 0.5, "zero": 0.0, "missing": math.nan}

_SPACES = " '\u2019\u00a0\u202f\u2009"
_DIGITS = {mark: str.maketrans(mark + "dD", ".ee", _SPACES + other) for mark, other in (".,", ",.")}
# Dashes for a minus, and the full-width forms of East Asian keyboards.
_ASCII = {0x2212: "-", 0x2013: "-"} | {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_SYMBOL = (
    r"[%‰]|[A-Z]{0,2}\$|[£¥¢€₹₩₽₺₪฿₫₴₦₱]|kr\.?|zł|Kč|Ft|Fr\."
    r"|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|BRL|MXN|ZAR|SEK|NOK|DKK|PLN|CZK|HUF"
)
_DRESSED = re.compile(rf"([+-]?)\s*({_SYMBOL})\s*(.+)|(.+?)\s*({_SYMBOL})")
_UNDETECTED = re.compile(
    r"(?!Nd$)(?i:n\.? ?d\.?|n/d|b\.?d\.?l\.?|bl[dq]|blo[dq]|(not|non)[ -]?detect(ed)?"
    r"|undetected|<\s*(l?lo[dqr]|m?[dr]l|[pm]?ql|bg|ng)|lo[dq])"
)
# These are bad values rather than headings: what starts like a number or a limit, a word before a
# decimal fraction, a spreadsheet's errors, and a laboratory's words for "not detected".
_VALUE_LIKE = re.compile(
    r"[\W_]*\d(?!\d*[A-Z][a-z]?$).*|[<>].*|#[A-Z]+(/0)?[!?]|\S+\s+[+-]?\d*[.,]\d+"
    r"|(?!Nd$)(?i:\W*(inf|infinity|n\.?d\.?|b\.?d\.?l\.?|lod|loq))"
)


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}([{_SPACES}{other}])[0-9]{{3}}(?:\1[0-9]{{3}})*"
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" * (mark == ".")
    digits = rf"(?:[0-9]+|{thousands}{lakhs})(?:[{mark}][0-9]*)?|[{mark}][0-9]+"
    return re.compile(rf"[+-]?(?:{digits})(?:(?:[eE][+-]?|[dD][+-])[0-9]+)?")  # D is Fortran's


_GRAMMAR = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def reading(cell: str, mark: str) -> float | None:
    cell = cell if cell.isascii() else cell.translate(_ASCII)
    return float(cell.translate(_DIGITS[mark])) if _GRAMMAR[mark].fullmatch(cell) else None


def is_number(cell: str) -> bool:
    return any(reading(cell, mark) is not None for mark in ".,")


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING and cell != "Na"  # sodium heads a column


def is_value_like(cell: str) -> bool:
    return len(cell) < 100 and _VALUE_LIKE.fullmatch(cell) is not None


class Amount(NamedTuple):
    """A cell such as -5%, ($1,025.00) or <0.02, taken apart."""

    digits: str
    symbol: str = ""
    is_bracketed: bool = False
    is_limit: bool = False


def amount(cell: str) -> Amount | None:
    is_limit = cell.startswith(("<", "≤"))
    cell = cell.lstrip("<≤=").strip() if is_limit else cell
    symbol, is_bracketed = "", False
    for _ in range(4):  # the brackets may be inside the symbol or outside it
        if is_number(cell):
            is_sound = not is_bracketed or (cell[0] not in "+-\u2212" and not is_limit)
            return Amount(cell, symbol, is_bracketed, is_limit) if is_sound else None
        if cell.startswith("(") and cell.endswith(")") and not is_bracketed:
            cell, is_bracketed = cell[1:-1].strip(), True
        elif cell.endswith("-") and is_number(cell[:-1]):  # as accounting programs write it
            cell = cell[:-2] if cell[-2] in ".," else "-" + cell[:-1]  # but 72,- is a whole price
        elif (
            not symbol and len(cell) < 100 and (parts := _DRESSED.fullmatch(cell.translate(_ASCII)))
        ):
            cell, symbol = parts[4] or parts[1] + parts[3], parts[2] or parts[5]
            cell = "0" if cell == "-" and symbol not in "%‰" else cell  # an accountant's zero
        else:
            break
    return None


def is_value(cell: str) -> bool:
    """Whether it may stand in a column of numbers."""
    return bool(amount(cell.lstrip("> ")) or is_missing(cell) or _UNDETECTED.fullmatch(cell))


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the cells that only one mark fits; "" if they disagree."""
    found = [parts for cell in cells if (parts := amount(cell))]
    fits = {tuple(mark for mark in ".," if reading(a.digits, mark) is not None) for a in found}
    marks = [fit[0] for fit in fits if len(fit) == 1]
    if not marks and any(a.symbol in ("$", "£") and "," in a.digits for a in found):
        return "."
    return None if not marks else marks[0] if len(marks) == 1 else ""


class Meaning(NamedTuple):
    value: float = math.nan
    fault: str = ""
    symbol: str = ""
    is_bracketed: bool = False
    is_nondetect: bool = False


@dataclass
class Numbers:
    """A column. A cell that cannot be read is NaN, and matters only if its row is used."""

    values: Floats
    cells: Texts | None  # "" where the parser gave a number; None if it did so throughout
    meanings: list[Meaning]  # of the distinct cells


class NumberReader:
    """A cell with both readings needs its own column's word, `mark`, to have thousands.

    Without that, the `likely` mark, if any, is taken for decimal, and the other is refused. Where
    the file `is_typed`, only what was entered as text has a mark, so each cell may have its own.
    """

    def __init__(self, options: ReadOptions, mark: str | None, likely: str, is_typed: bool) -> None:
        self._is_typed = is_typed and not mark
        self.mark = mark or likely  # "" if it is in doubt
        self._is_known, self._likely = bool(mark), likely
        self._nondetects = options.nondetects
        self._words = {word.strip().lower() for word in options.missing}
        codes = (reading(word, "," if "," in word else ".") for word in self._words)
        self._codes = [code for code in codes if code is not None]
        words = [word for word in options.missing if not is_number(word)]
        spelt = (case(word) for word in _MISSING for case in (str.lower, str.upper))
        self.usual_gaps = [*spelt, "NaN", "None", *words]  # for the parser, which minds the case

    def __call__(self, parts: Sequence[Floats | Texts], count: int) -> Numbers:
        """Of the first `count` rows."""
        plain: list[Array] = [np.zeros(0)]
        plain += [np.full(len(p.codes), np.nan) if isinstance(p, Texts) else p for p in parts]
        found = Numbers(np.concatenate(plain)[:count], None, [])
        if any(isinstance(part, Texts) for part in parts):
            texts = (p if isinstance(p, Texts) else Texts.repeated("", len(p)) for p in parts)
            found.cells = Texts.stack(texts).take(slice(count))
            found.meanings = [self.meaning(cell.strip()) for cell in found.cells.distinct]
            read = found.cells.spread([meaning.value for meaning in found.meanings], float)
            found.values = np.where(np.isnan(read), found.values, read)
        if self._codes:
            found.values[np.isin(found.values, self._codes)] = np.nan
        return found

    def meaning(self, cell: str) -> Meaning:
        if is_missing(cell) or cell.lower() in self._words:
            return Meaning()
        own = reading(cell, self.mark) if self._is_known else None
        if own is not None and math.isfinite(own):
            return Meaning(own)
        if (parts := amount(cell)) is None:
            return self._of_text(cell)
        digits, mark = parts.digits, self.mark or "."
        if parts.is_limit and self._nondetects is None:
            return Meaning(fault=f"is a non-detect; give --nondetects {'|'.join(NONDETECTS)}")
        found = {m: value for m in ".," if (value := reading(digits, m)) is not None}
        is_doubtful = len(set(found.values())) > 1 and not (self._likely and self._likely in digits)
        if self._is_typed and len(found) == 1:
            (mark,) = found
        if mark not in found or (is_doubtful and not self._is_known):
            ways = " and ".join(f"--decimal {m} reads it as {v:.15g}" for m, v in found.items())
            doubt = f"lacks the decimal mark {mark!r}" if self._is_known else "is ambiguous"
            return Meaning(fault=f"{doubt}; {ways}")
        if math.isinf(found[mark]):
            return Meaning(fault="is too large")
        share = NONDETECTS[str(self._nondetects)] if parts.is_limit else 1.0
        value = (-share if parts.is_bracketed else share) * found[mark]
        return Meaning(value, "", parts.symbol, parts.is_bracketed, parts.is_limit)

    def _of_text(self, cell: str) -> Meaning:
        """Calling a cell missing is advised only if it holds no number."""
        if _UNDETECTED.fullmatch(cell):
            if self._nondetects in ("zero", "missing"):
                return Meaning(0 * NONDETECTS[self._nondetects], is_nondetect=True)
            fault = "is a non-detect without a limit; give --nondetects zero or missing"
        elif is_date(cell):
            fault = "is a date, not a number; dates serve in --by, --where and --time"
        elif cell.startswith((">", "≥")) and amount(cell.lstrip(">≥= ")):
            fault = "is only a lower limit; write the value that is to be used in its place"
        elif any(map(str.isdigit, cell)) and not cell.startswith(("#", "=")):
            fault = "is not a number as it stands; keep units, flags and remarks in other columns"
        elif cell.lstrip("+-").lower() in ("inf", "infinity", "∞"):
            fault = "is not a number that can be used, since it is infinite"
        else:
            fault = (
                f"is not a number; if it stands for a missing value, give --missing={quote(cell)}"
            )
        return Meaning(fault=fault)
