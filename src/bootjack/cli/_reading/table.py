"""One file: its layout, and then the columns that are chosen from it."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from typing import BinaryIO, Self

from bootjack._engine.runtime.machine import available_cores
from bootjack.cli._reading import options as limits
from bootjack.cli._reading.body import Body
from bootjack.cli._reading.cells import Cells
from bootjack.cli._reading.decoding import Text, detect_encoding
from bootjack.cli._reading.delimited import read_rows
from bootjack.cli._reading.header.detection import detect_layout, is_comment, span
from bootjack.cli._reading.numbers import NumberReader, evident_mark
from bootjack.cli._reading.options import ReadOptions, Row, quote
from bootjack.cli._reading.packing import Kind, open_file
from bootjack.cli._reading.parquet import ParquetTable
from bootjack.cli._reading.workbook import read_sheet

_MOST_THREADS = 4  # beyond these, reading and decoding the text set the pace


@contextlib.contextmanager
def open_table(
    path: str, options: ReadOptions, wanted: Sequence[str], notes: list[str]
) -> Iterator["Table"]:
    """The path "-" is standard input. What the user should know is added to `notes`."""
    source = "standard input" if path == "-" else path
    try:
        with open_file(path, source, options.sheet) as (file, kind):
            yield Table(file, kind, source, options, wanted, notes)
    except OSError as error:
        raise ValueError(f"cannot read {source}: {error.strerror}") from None


class Table:
    def __init__(
        self,
        file: BinaryIO,
        kind: Kind,
        source: str,
        options: ReadOptions,
        wanted: Sequence[str],
        notes: list[str],
    ) -> None:
        self.source, self._options, self._notes = source, options, notes
        self._file, self._delimiter = file, None
        self._other_sheets = ""
        self.sample: list[Row] = []  # the first rows below the header
        self._parquet = ParquetTable(file, source) if kind is Kind.PARQUET else None
        if self._parquet:
            self.layout = self._parquet.layout
            return
        quoted: set[int] = set()
        if kind is Kind.TEXT:
            self._encoding = options.encoding or detect_encoding(file, source, notes)
            with Text(file, source, self._encoding) as text:
                self._delimiter, quoted, rows = read_rows(iter(text), source, options)
                sample = self._take_sample(rows)
        else:
            self._later_rows = read_sheet(file, kind, source, options, of_sheets := list[str]())
            sample = self._take_sample(self._later_rows)
            notes += of_sheets
            self._other_sheets = "".join(f". {note[:-1]}" for note in of_sheets)
        if not (filled := [row for row in sample if span(row[1])]):
            raise ValueError(f"{source} is empty{self._other_sheets}")
        try:
            self.layout = detect_layout(filled, wanted, options, self._delimiter, quoted)
        except ValueError as error:
            raise ValueError(f"{source}: {error}") from None
        self.sample = [row for row in sample if row[0] > self.layout.last_heading]
        self._note_layout()

    def find(self, choices: Sequence[str]) -> list[int]:
        try:
            return [column for choice in choices for column in self.layout.find(choice)]
        except ValueError as error:
            raise ValueError(f"{self.source}: {error}{self._other_sheets}") from None

    def counterpart(self, first: Self, column: int) -> int:
        """Of a column of the first of several files: by its name, or else by its place."""
        name, ours, theirs = first.layout.names[column], self.layout, first.layout
        if first is self or ours.names == theirs.names:
            return column
        if name and ours.has_header:
            # A name such as 3 must not be taken for a place.
            if name.isdecimal() and name not in ours.names:
                raise ValueError(f"{self.source}: there is no column {quote(name)}")
            return self.find([name])[0]
        is_alike = len(ours.names) == len(theirs.names) and ours.has_header == theirs.has_header
        if not is_alike or ours.names[column]:
            raise ValueError(
                f"{self.source} cannot be matched with {first.source}: the files need names for "
                "their columns, or else the same columns and no names"
            )
        return column

    def first_cells(self, column: int) -> list[str]:
        if self._parquet:
            return self._parquet.first_cells(column)
        return [cells[column].strip() for _, cells in self.sample[:20] if column < len(cells)]

    def place(self, line: int, column: int | None = None) -> str:
        where = f"{self.source}, {'row' if self._parquet else 'line'} {line}"
        if column is None:
            return where
        name = self.layout.names[column]
        return f"{where}, column {column + 1}" + f" ({quote(name)})" * bool(name)

    def read(self, numbers: Sequence[int], texts: Sequence[int]) -> tuple[Cells, NumberReader]:
        """The columns, and what turns the cells of `numbers` into values."""
        reader, footer = self._number_reader(numbers), self._options.footer or 0
        if self._parquet:
            if footer:
                raise ValueError(f"--footer does not apply to {self.source}, which is Parquet")
            for name in self._parquet.durations(numbers):
                self._notes.append(f"The durations in {quote(name)} were read as seconds.")
            return self._parquet.read(numbers, texts), reader
        body = Body(self.source, self.layout, self._delimiter, footer, reader, numbers, texts)
        if self._delimiter is None:
            body.add_rows(itertools.chain(self.sample, self._later_rows))
        elif self.sample:
            workers = min(self._options.workers or available_cores(), _MOST_THREADS)
            with Text(self._file, self.source, self._encoding) as text:
                body.add_text(text, self.sample[0][0], workers)
        return body.finish(self._notes), reader

    def _note_layout(self) -> None:
        source, layout = self.source, self.layout
        self._notes += [f"{source}: {remark}" for remark in layout.remarks]
        if not layout.has_header and self._options.header is None and len(layout.names) > 1:
            self._notes.append(
                f"{source}: found no header; if it has one, give its line as --header."
            )
        if titles := [row for row in layout.titles if not is_comment(row[1], None)]:
            line, text = titles[0][0], quote(" ".join(titles[0][1]).strip())
            more = f" and {len(titles) - 1:,} more" * (len(titles) > 1)
            self._notes.append(f"{source}: took line {line} ({text}){more} for a heading.")

    def _take_sample(self, rows: Iterator[Row]) -> list[Row]:
        sample, size = [], 0
        for line, cells in rows:
            if len(cells) > limits.MOST_COLUMNS:
                raise ValueError(f"{self.place(line)}: over {limits.MOST_COLUMNS:,} columns")
            sample.append((line, cells))
            size += sum(map(len, cells)) + len(cells)
            if len(sample) >= limits.SAMPLED_ROWS or (
                size > limits.SAMPLED_CHARACTERS and len(sample) > 3
            ):
                break
        return sample

    def _number_reader(self, chosen: Sequence[int]) -> NumberReader:
        def evidence(columns: Sequence[int]) -> str | None:
            rows = (cells for _, cells in self.sample)
            return evident_mark({c[i].strip() for c in rows for i in columns[:100] if i < len(c)})

        mark, likely = self._options.decimal, "" if self._delimiter == ";" else "."
        # A workbook's own numbers are no evidence about those that were typed in as text.
        if mark is None and self._delimiter is not None:
            mark = evidence(chosen)
            if mark is None and self._delimiter != ",":
                likely = evidence(self.layout.numeric) or likely
            if (mark or likely) == ",":
                self._notes.append(f"{self.source} was read with decimal commas.")
        return NumberReader(self._options, mark, likely, self._delimiter is None)
