"""The chosen columns of one file or several, one below another."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from bootjack._engine.types import Array, Floats
from bootjack.cli._reading.cells import Cells, Texts
from bootjack.cli._reading.dates import DATE_PARTS, Moment, has_short_year, moments, serial_hint
from bootjack.cli._reading.layout import tidy
from bootjack.cli._reading.numbers import Numbers, is_missing, is_value
from bootjack.cli._reading.options import MERGED, quote
from bootjack.cli._reading.table import Table

FILE = "file"  # the name of a column that says where each row came from


class Field(NamedTuple):
    """What a flag chooses as labels."""

    name: str
    column: int | None  # in the first file; None for FILE, or for a key in the names of folders
    part: str = ""  # of a date


def _from_path(source: str) -> dict[str, str]:
    """A partitioned data set keeps some labels in the names of its folders, as in site=A."""
    pairs = (folder.partition("=") for folder in PurePath(source).parent.parts)
    found = {key: unquote(label) for key, sign, label in pairs if sign}
    return {k: v * (v != "__HIVE_DEFAULT_PARTITION__") for k, v in found.items()} | {FILE: source}


def find_fields(table: Table, choice: str) -> list[Field]:
    """A column that the file has comes before `file` or the part of a date."""
    name, _, part = choice.rpartition(".")
    try:
        return [Field(table.layout.name(column), column) for column in table.find([choice])]
    except ValueError:
        if choice.casefold() == FILE:
            return [Field(FILE, None)]
        if choice in _from_path(table.source):
            return [Field(choice, None)]
        if not name or part.casefold() not in DATE_PARTS:
            raise
    part = part.casefold()
    return [Field(f"{table.layout.name(i)}.{part}", i, part) for i in table.find([name])]


@dataclass
class Part:
    """One file. Its cells and numbers are by its own columns."""

    table: Table
    places: dict[int, int]  # its own column for each of the first file's
    cells: Cells
    numbers: dict[int, Numbers]
    mark: str


class Stack:
    def __init__(
        self,
        parts: list[Part],
        fills_down: bool,
        date_order: str | None,
        missing: Sequence[str],
        notes: list[str],
    ) -> None:
        self.parts, self.fills_down, self.date_order = parts, fills_down, date_order
        self._notes = notes
        self._missing = {tidy(word).lower() for word in missing}
        self.offsets = np.cumsum([0, *(len(part.cells.lines) for part in parts)])
        more = len(parts) - 1
        self.source = parts[0].table.source + f" and {more:,} more" * bool(more)
        self.labels = functools.cache(self._labels)
        self.dates = functools.cache(self._dates)

    def __len__(self) -> int:
        return int(self.offsets[-1])

    def divide(self, column: Array) -> list[Array]:
        """A view for each file."""
        return np.split(column, self.offsets[1:-1])

    def values(self, column: int) -> Floats:
        each = [part.numbers[part.places[column]].values for part in self.parts]
        return each[0] if len(each) == 1 else np.concatenate(each)

    def place(self, row: int, column: int | None) -> str:
        number = int(np.searchsorted(self.offsets, row, "right")) - 1
        part = self.parts[number]
        line = int(part.cells.lines[row - self.offsets[number]])
        return part.table.place(line, None if column is None else part.places[column])

    def is_absent(self, text: str) -> bool:
        return is_missing(text) or text.lower() in self._missing

    def check_dates(self, field: Field, is_used: Array) -> None:
        column, texts = field.column, self.labels(Field("", field.column))
        pairs = zip(texts.distinct, self.dates(column, field.part == "year"), strict=True)
        is_bad = texts.spread([not date and not self.is_absent(text) for text, date in pairs])
        if (is_bad := is_bad & is_used).any():
            row, order = int(np.argmax(is_bad)), self.date_order
            raise ValueError(
                f"{self.place(row, column)}: {quote(texts.at(row))} is not a date "
                + (f"in the order of --dates {order}" if order else "such as 2024-01-31")
                + serial_hint(texts.at(row))
            )

    def check_numbers(self, columns: Iterable[int], is_used: Array) -> int:
        """Refuses the cells that could not be read, and counts the non-detects."""
        n_nondetects = 0
        for column in columns:
            symbols: dict[str, str] = {}
            for part, rows in zip(self.parts, self.divide(is_used), strict=True):
                n_nondetects += _check_cells(part, part.places[column], rows, symbols, self._notes)
        return n_nondetects

    def _labels(self, field: Field) -> Texts:
        if field.column is None:
            return Texts.stack(
                Texts.repeated(_from_path(p.table.source).get(field.name, ""), len(p.cells.lines))
                for p in self.parts
            )
        if field.part:
            days = self.dates(field.column, field.part == "year")
            distinct = [DATE_PARTS[field.part](found.day) if found else "" for found in days]
            return Texts.stack([Texts(distinct, self.labels(Field("", field.column)).codes)])
        own = (part.cells.texts[part.places[field.column]] for part in self.parts)
        return Texts.stack(map(self._filled, own))

    def _filled(self, texts: Texts) -> Texts:
        distinct = list(map(tidy, texts.distinct))
        repeats = [
            raw == MERGED or (self.fills_down and not text)
            for raw, text in zip(texts.distinct, distinct, strict=True)
        ]
        if not any(repeats):
            return Texts(distinct, texts.codes)
        rows = np.where(texts.spread(repeats), 0, np.arange(len(texts.codes)))
        return Texts(distinct, texts.codes[np.maximum.accumulate(rows)])

    def _dates(self, column: int, only_years: bool) -> list[Moment | None]:
        """For each distinct label."""
        texts, name = (
            self.labels(Field("", column)).distinct,
            self.parts[0].table.layout.name(column),
        )
        try:
            found = moments(texts, self.date_order, only_years)
        except ValueError as error:
            raise ValueError(f"{self.source}, column {quote(name)}: {error}") from None
        text, date = next(((t, d) for t, d in zip(texts, found, strict=True) if d), ("", None))
        if date and has_short_year(text):
            self._notes.append(
                f"Years in {quote(name)} have two digits: {quote(text)} was read as "
                f"{date.day.year if only_years else date.day}; see --dates."
            )
        return found


def _check_cells(
    part: Part, column: int, is_used: Array, symbols: dict[str, str], notes: list[str]
) -> int:
    """`symbols` has a cell for each of %, $ and the like that the column is known to use."""
    numbers, name = part.numbers[column], part.table.layout.name(column)
    if (cells := numbers.cells) is None:
        return 0

    def first(answers: Sequence[object]) -> int | None:
        found = cells.spread(answers) & is_used
        return int(np.argmax(found)) if found.any() else None

    def where(row: int) -> str:
        return f"{part.table.place(part.cells.lines[row], column)}: {quote(cells.at(row).strip())}"

    meanings = numbers.meanings
    if (row := first([bool(meaning.fault) for meaning in meanings])) is not None:
        raise ValueError(f"{where(row)} {_reason(part, column, cells, row)}")
    for symbol in dict.fromkeys(meaning.symbol for meaning in meanings if meaning.symbol):
        if (row := first([meaning.symbol == symbol for meaning in meanings])) is None:
            continue
        symbols.setdefault(symbol, cells.at(row).strip())
        other = next((cell for own, cell in symbols.items() if own != symbol), None)
        if other is not None:
            raise ValueError(f"{where(row)} has another unit than {quote(other)}; use one for all")
        if symbol in "%‰":
            is_bare = cells.spread([not m.symbol for m in meanings]) & (abs(numbers.values) > 0)
            if (is_bare := is_bare & is_used).any():
                line = part.cells.lines[np.argmax(is_bare)]
                raise ValueError(
                    f"{where(row)} has a {symbol} sign, but the value on line {line} has none, so "
                    "may be a fraction; write them all one way"
                )
            notes.append(f"{quote(name)} is in {symbol}, and so are its results.")
    if (row := first([meaning.is_bracketed for meaning in meanings])) is not None:
        notes.append(f"{where(row)} and other numbers in brackets were read as negative.")
    return int((cells.spread([meaning.is_nondetect for meaning in meanings]) & is_used).sum())


def _reason(part: Part, column: int, cells: Texts, row: int) -> str:
    numbers, cell = part.numbers[column], cells.at(row).strip()
    fault = numbers.meanings[int(cells.codes[row])].fault
    words = {text.strip() for text in cells.distinct if not is_missing(text.strip())}
    if cell == part.table.layout.names[column]:
        return "repeats the header; give each table as a file of its own"
    layout, line = part.table.layout, int(part.cells.lines[row])
    if row == 0 and fault.startswith("is not") and not np.isnan(numbers.values).all():
        own = dict(part.table.sample).get(line, [])
        others = [own[i].strip() for i in layout.numeric if i < len(own)]
        if others and not any(map(is_value, others)):
            height = len(layout.tiers[0]) if layout.tiers else 1
            flag = f"--header-rows {height + 1}" if layout.has_header else f"--header {line}"
            return f"{fault}. If this line names the columns, give {flag}"
    # Calling a word missing would drop a whole category.
    has_no_number = np.isnan(numbers.values).all() and not any(map(is_value, words))
    if fault.startswith("is not") and len(words) > 1 and has_no_number:
        return (
            "is not a number, and the column holds text; choose another, or code its categories "
            "as columns of 0 and 1"
        )
    is_last = part.cells.lines[row] in dict(part.cells.last_rows)
    if is_last and cell[:1].isalpha() and " " in cell and np.isnan(numbers.values[row:]).all():
        return f"is not a number; if it is a remark, give --footer {len(numbers.values) - row}"
    return fault
